//! `wgram doc`.

use std::io::Write;
use std::path::Path;

use wgram_compiler::diagnostic::{Check, Diagnostic};

use crate::command::check::{errors, read};
use crate::command::console::Console;
use crate::command::report::Failure;

pub fn doc(file: &Path, console: &mut Console) -> Result<(), Failure> {
    let mut loaded = read(file)?;
    loaded.check();
    let refusal = errors(&loaded, only_stops_running);
    let page = refusal.message.is_empty().then(|| wgram_doc::page(&loaded)).flatten().ok_or(refusal)?;
    Ok(console.write_all(page.as_bytes())?)
}

/// A definition may be sound, and worth reading, although nothing can run it.
fn only_stops_running(fault: &Diagnostic) -> bool {
    matches!(fault.check, Check::FreeMetanotions | Check::UndeterminedMetanotions)
}
