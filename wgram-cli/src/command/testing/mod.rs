//! The subcommands that test a definition.

mod generate;

use super::console::Console;
use super::report::Failure;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Lists the sentences of a notion, short ones first
    #[command(after_help = "\
Examples:
  wgram generate abc.wg 'ii sentence'
  wgram generate abc.wg 'N sentence' --count 4")]
    Generate(generate::Arguments),
}

impl Command {
    pub fn run(&self, console: &mut Console) -> Result<(), Failure> {
        match self {
            Command::Generate(options) => generate::generate(options, console),
        }
    }
}
