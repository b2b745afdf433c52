//! The subcommands that test a definition.

mod compare;
mod coverage;
mod definition;
mod generate;
mod test;
mod text;

use super::console::Console;
use super::report::Failure;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Lists the sentences of a notion, short ones first or at random
    #[command(after_help = "\
Examples:
  wgram generate abc.wg 'ii sentence'
  wgram generate abc.wg 'N sentence' --count 4
  wgram generate --random --seed 7 --count 200 wren.wg program
  wgram generate --random --entry run lox.wg")]
    Generate(generate::Arguments),
    /// Runs a grammar's tests, and finds the alternatives that they leave unused
    #[command(after_help = "\
Examples:
  wgram test calc.wg
  wgram test --coverage calc.wg --programs samples
  wgram test --lcov lcov.info --random 1000 --entry run lox.wg")]
    Test(test::Arguments),
    /// Gives random programs to an entry and to another command, and shrinks one on which they differ
    #[command(after_help = "\
Examples:
  wgram compare calc.wg evaluate -- bc
  wgram compare --count 10000 --keep-going lox.wg run -- ./clox {}

The entry's runs are limited to 100000 steps, unless --max-steps says otherwise.")]
    Compare(compare::Arguments),
}

impl Command {
    pub fn run(&self, console: &mut Console) -> Result<(), Failure> {
        match self {
            Command::Generate(options) => generate::generate(options, console),
            Command::Test(options) => test::test(options, console),
            Command::Compare(options) => compare::compare(options, console),
        }
    }
}
