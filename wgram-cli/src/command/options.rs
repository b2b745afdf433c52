//! The options that several subcommands have.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use wgram_reference::interpreter::Limits;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Text,
    /// One object a line
    Json,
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
    pub max_steps: Option<u64>,
    /// Stop when so many members and choices are pending
    #[arg(long, value_name = "N")]
    pub max_depth: Option<usize>,
}

impl From<&LimitOptions> for Limits {
    fn from(options: &LimitOptions) -> Self {
        let usual = Limits::default();
        Limits {
            steps: options.max_steps.unwrap_or(usual.steps),
            depth: options.max_depth.unwrap_or(usual.depth),
        }
    }
}
