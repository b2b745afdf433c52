//! `wgram expand`.

use std::io::Write;
use std::path::PathBuf;

use wgram_compiler::plan::Options;

use super::check::{errors, read};
use super::console::Console;
use super::report::Failure;

#[derive(clap::Args)]
pub struct Arguments {
    /// The grammar
    pub file: PathBuf,
}

pub fn expand(options: &Arguments, console: &mut Console) -> Result<(), Failure> {
    let mut loaded = read(&options.file)?;
    let rust = loaded.expand(&Options::default()).ok_or_else(|| errors(&loaded, |_| false))?;
    Ok(console.write_all(rust.as_bytes())?)
}
