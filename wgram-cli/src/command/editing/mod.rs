//! The subcommands that help to write a definition.

use std::io::Write;

use super::console::Console;
use super::report::Failure;

#[derive(clap::Subcommand)]
pub enum Command {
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
        match *self {
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut line, "wgram", &mut script);
                Ok(console.write_all(&script)?)
            }
        }
    }
}
