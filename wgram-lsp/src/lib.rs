//! The language server behind `wgram lsp`. None of this is a stable interface.
//!
//! One thread reads messages, and the caller's keeps the state and writes. Each edit makes a new `Workspace`,
//! which never changes, so checks and requests work on one in other threads and never hold up the next edit.

mod capabilities;
mod features;
mod inclusions;
mod library;
mod paths;
mod pool;
mod publisher;
mod resolved;
mod server;
mod text;
mod transport;
mod unit;
mod workspace;

use std::io::{self, BufRead, Write};
use std::path::PathBuf;

/// How a session ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The client asked the server to shut down.
    Orderly,
    /// It left without asking.
    Abrupt,
}

/// Serves one client until it leaves. Copies of the library's modules go in `cache`, for the editor to show.
pub fn serve(
    input: impl BufRead + Send + 'static,
    output: &mut impl Write,
    cache: PathBuf,
) -> io::Result<Ending> {
    server::run(input, output, library::Library::new(&cache))
}

/// The folder where this user's programs keep what they can make again.
pub fn user_cache() -> PathBuf {
    let folder = |variable| std::env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let cache = folder("XDG_CACHE_HOME").or_else(|| folder("LOCALAPPDATA"));
    cache.or_else(|| Some(folder("HOME")?.join(".cache"))).unwrap_or_else(std::env::temp_dir).join("wgram")
}
