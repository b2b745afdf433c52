//! `wgram expand`.

use std::io::Write;

use wgram_compiler::plan::Options;

use super::check::{errors, read};
use super::console::Console;
use super::options::Expand;
use super::report::Failure;

pub fn expand(options: &Expand, console: &mut Console) -> Result<(), Failure> {
    let mut loaded = read(&options.file)?;
    let rust = loaded.expand(&Options::default()).ok_or_else(|| errors(&loaded, |_| false))?;
    Ok(console.write_all(rust.as_bytes())?)
}
