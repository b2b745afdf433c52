//! Lox, from Robert Nystrom's *Crafting Interpreters*. The interpreter is `lox.wg`.
//!
//! ```text
//! cargo run --release --example lox -- examples/lox/samples/shapes.lox
//! ```
//!
//! As in the book, a static error gives the exit status 65, and an error while running gives 70.

#[cfg(test)]
mod tests;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use wgram::{ErrorKind, Io};

wgram::wgrammar! { mod lox = "lox.wg"; }

/// Why a program did not run to its end.
#[derive(Debug, PartialEq)]
struct Fault {
    status: u8,
    message: String,
}

/// Statuses, from `sysexits.h`.
const USAGE: u8 = 64;
const STATIC_ERROR: u8 = 65;
const RUNTIME_ERROR: u8 = 70;
const IO_ERROR: u8 = 74;

fn interpret(source: &str, output: impl Write) -> Result<(), Fault> {
    lox::check(source).first().map_err(|error| {
        let line = error.line().map(|line| format!("[line {line}] ")).unwrap_or_default();
        Fault { status: STATIC_ERROR, message: format!("{line}Error: {}", error.message()) }
    })?;
    lox::run(source).io(Io::standard()).write_to(output).map_err(|error| {
        let line = error.line().map(|line| format!("\n[line {line}]")).unwrap_or_default();
        let status = if error.kind() == ErrorKind::Io { IO_ERROR } else { RUNTIME_ERROR };
        Fault { status, message: format!("{}{line}", error.message()) }
    })
}

fn command() -> Result<(), Fault> {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [path] = &arguments[..] else {
        return Err(Fault { status: USAGE, message: "Usage: lox FILE".to_owned() });
    };
    let source = std::fs::read_to_string(path)
        .map_err(|error| Fault { status: IO_ERROR, message: format!("{}: {error}", path.display()) })?;
    interpret(&source, io::stdout().lock())
}

fn main() -> ExitCode {
    let Err(Fault { status, message }) = command() else { return ExitCode::SUCCESS };
    // If standard error is closed, the status is all that is left to say.
    let _ = writeln!(io::stderr(), "{message}");
    ExitCode::from(status)
}
