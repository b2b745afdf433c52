//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, ValueEnum};
use wgram_cli::interpreter::Limits;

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
    Check(Check),
    /// Prints the Rust that a grammar compiles to
    #[command(after_help = "Example:\n  wgram expand abc.wg > src/abc.rs")]
    Expand(Expand),
    /// Says how each member is compiled, and why it may be slow
    #[command(after_help = "Examples:\n  wgram explain abc.wg\n  wgram explain --slow goto.wg")]
    Explain(Explain),
    /// Runs an entry at once, with no Rust build
    #[command(after_help = "\
Examples:
  wgram run abc.wg write iii
  wgram run goto.wg run @program.goto - < numbers.txt
  wgram run --all --format json sums.wg split iii
  wgram run calc.wg evaluate -- '-1 + 2'")]
    Run(Run),
    /// Runs an entry, and shows each rule used and each blind alley
    #[command(after_help = "\
Examples:
  wgram trace abc.wg write ii
  wgram trace --depth 2 abc.wg count aabbcc
  wgram trace --rule 'run goto' --rule 41 goto.wg run @program.goto ''")]
    Trace(Trace),
    /// Draws the first derivation of an entry
    #[command(after_help = "\
Examples:
  wgram tree abc.wg write ii
  wgram tree --svg --fold predicates,tokens goto.wg run @program.goto '' > tree.svg")]
    Tree(Tree),
    /// Lists the sentences of a notion, short ones first
    #[command(after_help = "\
Examples:
  wgram generate abc.wg 'ii sentence'
  wgram generate abc.wg 'N sentence' --count 4")]
    Generate(Generate),
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Text,
    /// One object a line
    Json,
}

#[derive(Args)]
pub struct Check {
    /// The grammar
    pub file: PathBuf,
    /// How to print each fault
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
}

#[derive(Args)]
pub struct Expand {
    /// The grammar
    pub file: PathBuf,
}

#[derive(Args)]
pub struct Explain {
    /// The grammar
    pub file: PathBuf,
    /// Show only the members that are matched as text or may leave a choice
    #[arg(long)]
    pub slow: bool,
}

/// An entry and its arguments.
#[derive(Args)]
pub struct Invocation {
    /// The grammar
    pub file: PathBuf,
    /// The name of a `pub fn` in it
    pub entry: String,
    /// One for each parameter. `@path` reads a file, `-` reads standard input, and `@@` stands for `@`
    #[arg(value_name = "ARG")]
    pub arguments: Vec<String>,
    #[command(flatten)]
    pub limits: LimitOptions,
}

#[derive(Args)]
pub struct LimitOptions {
    /// Stop after so many uses of rules
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Stop when so many members and choices are pending
    #[arg(long, value_name = "N", default_value_t = Limits::default().depth)]
    max_depth: usize,
}

impl From<&LimitOptions> for Limits {
    fn from(options: &LimitOptions) -> Self {
        Limits { steps: options.max_steps.unwrap_or(Limits::default().steps), depth: options.max_depth }
    }
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub invocation: Invocation,
    /// Go on after the first derivation
    #[arg(long)]
    pub all: bool,
    /// How to print each result
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
}

#[derive(Args)]
pub struct Trace {
    #[command(flatten)]
    pub invocation: Invocation,
    /// Go on after the first derivation
    #[arg(long)]
    pub all: bool,
    /// Leave out what is more than so many rules deep
    #[arg(long, value_name = "N")]
    pub depth: Option<usize>,
    /// Show only the rules whose head has these words, or that begin on this LINE or FILE:LINE
    #[arg(long = "rule", value_name = "RULE")]
    pub rules: Vec<String>,
    /// Shorten notions to so many characters
    #[arg(long, value_name = "N", default_value_t = 60)]
    pub width: usize,
}

#[derive(Args)]
pub struct Tree {
    #[command(flatten)]
    pub invocation: Invocation,
    /// Print a picture instead of text
    #[arg(long)]
    pub svg: bool,
    /// What to fold away
    #[arg(long, value_enum, value_delimiter = ',', value_name = "WHAT")]
    pub fold: Vec<Fold>,
    /// Leave out what is more than so many levels deep
    #[arg(long, value_name = "N")]
    pub depth: Option<usize>,
    /// Shorten notions to so many characters
    #[arg(long, value_name = "N", default_value_t = 80)]
    pub width: usize,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Fold {
    /// Members that can reach no terminal
    Predicates,
    /// The insides of `#[token]` rules
    Tokens,
}

#[derive(Args)]
pub struct Generate {
    /// The grammar
    pub file: PathBuf,
    /// A notion. Each metanotion in it takes all its values
    pub notion: String,
    /// Stop after so many sentences
    #[arg(long, value_name = "N")]
    pub count: Option<usize>,
    /// How to print each sentence
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
    #[command(flatten)]
    pub limits: LimitOptions,
}
