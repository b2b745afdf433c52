//! The subcommands that help to write a definition, and to publish it.

mod doc;
mod format;
mod saved;

use std::io::{self, BufReader, Write};
use std::path::PathBuf;

use wgram_lsp::Ending;

use super::console::Console;
use super::report::{Failure, Status};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Lays out grammar files in the standard style
    #[command(after_help = "Examples:\n  wgram fmt abc.wg\n  wgram fmt --check .\n  wgram fmt - < abc.wg")]
    Fmt(format::Format),
    /// Prints a definition as one HTML page, with numbered rules and cross-references
    #[command(after_help = "Example:\n  wgram doc abc.wg > abc.html")]
    Doc {
        /// The grammar
        file: PathBuf,
    },
    /// Serves an editor, by the Language Server Protocol on standard input and output
    Lsp {
        /// Changes nothing: some editors always pass it
        #[arg(long)]
        stdio: bool,
        /// Changes nothing either: the server ends when its input does
        #[arg(long = "clientProcessId", value_name = "PID")]
        client: Option<u32>,
    },
    /// Prints a script that lets a shell complete this command
    #[command(after_help = "Example:\n  source <(wgram completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    /// `line` describes the whole command line.
    pub fn run(&self, mut line: clap::Command, console: &mut Console) -> Result<(), Failure> {
        match self {
            Command::Fmt(options) => format::format(options, console),
            Command::Doc { file } => doc::doc(file, console),
            Command::Lsp { .. } => serve(console),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(*shell, &mut line, "wgram", &mut script);
                Ok(console.write_all(&script)?)
            }
        }
    }
}

fn serve(console: &mut Console) -> Result<(), Failure> {
    match wgram_lsp::serve(BufReader::new(io::stdin()), console, wgram_lsp::user_cache())? {
        Ending::Orderly => Ok(()),
        Ending::Abrupt => Err(Failure::quiet(Status::Failed)),
    }
}
