//! The command line.

use clap::Parser;

use super::{check, editing, expand, explain, profile, run, testing, trace, tree};

/// Checks, runs, traces and explains van Wijngaarden grammars.
#[derive(Parser)]
#[command(
    name = "wgram",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  wgram check abc.wg
  wgram run abc.wg count aabbcc
  wgram tree --svg abc.wg write ii > tree.svg
  wgram generate abc.wg 'N sentence' --count 4

Exit status:
  0  success
  1  no derivation, an `error`, a bad argument or a refused grammar
  2  wrong usage, or a file that cannot be read or written
  3  a limit was reached"
)]
pub enum Command {
    /// Reports every fault in a grammar
    #[command(after_help = "Examples:\n  wgram check abc.wg\n  wgram check --format json abc.wg")]
    Check(check::Arguments),
    /// Prints the Rust that a grammar compiles to
    #[command(
        after_help = "Examples:\n  wgram expand abc.wg > src/abc.rs\n  wgram expand --ir --after guards abc.wg"
    )]
    Expand(expand::Arguments),
    /// Says how each member is compiled, and why it may be slow
    #[command(after_help = "Examples:\n  wgram explain abc.wg\n  wgram explain --slow goto.wg")]
    Explain(explain::Arguments),
    /// Runs an entry at once, with no Rust build
    #[command(after_help = "\
Examples:
  wgram run abc.wg write iii
  wgram run goto.wg run @program.goto - < numbers.txt
  wgram run --all --format json sums.wg split iii
  wgram run calc.wg evaluate -- '-1 + 2'")]
    Run(run::Arguments),
    /// Runs an entry, and lists the rules by their share of the work
    #[command(after_help = "Example:\n  wgram profile --top 10 goto.wg run @program.goto ''")]
    Profile(profile::Arguments),
    /// Runs an entry, and shows each rule used and each blind alley
    #[command(after_help = "\
Examples:
  wgram trace abc.wg write ii
  wgram trace --depth 2 abc.wg count aabbcc
  wgram trace --rule 'run goto' --rule 41 goto.wg run @program.goto ''")]
    Trace(trace::Arguments),
    /// Draws the first derivation of an entry
    #[command(after_help = "\
Examples:
  wgram tree abc.wg write ii
  wgram tree --svg --fold predicates,tokens goto.wg run @program.goto '' > tree.svg")]
    Tree(tree::Arguments),
    #[command(flatten)]
    Testing(testing::Command),
    #[command(flatten)]
    Editing(editing::Command),
}
