//! `wgram run`.

mod blocks;
mod reference;

use serde_json::json;

use super::console::Console;
use super::options::{Format, Invocation};
use super::planned::Planned;
use super::report::Failure;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    pub invocation: Invocation,
    /// Go on after the first derivation
    #[arg(long)]
    pub all: bool,
    /// How to print each result
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
    /// Use the reference interpreter, which follows the manual literally and is far slower
    #[arg(long)]
    pub reference: bool,
}

pub fn run(options: &Arguments, console: &mut Console) -> Result<(), Failure> {
    if options.reference {
        return reference::run(options, console);
    }
    match Planned::new(&options.invocation, &Default::default())? {
        Ok(planned) => blocks::run(options, &planned, console),
        // The reference interpreter specialises nothing, so no grammar is too large for it.
        Err(_too_large) => reference::run(options, console),
    }
}

impl Arguments {
    /// Whether a text is printed as it is written, which it is when that is the whole of the output.
    fn streams(&self, is_text: bool) -> bool {
        is_text && self.format == Format::Text && !self.all
    }

    /// What is printed for a result that is not streamed: its text, or its notions.
    fn line(&self, result: &[String]) -> String {
        let mut line = match self.format {
            Format::Text => result.join(", "),
            Format::Json => json!({ "result": result }).to_string(),
        };
        let is_nothing = result.is_empty() && line.is_empty();
        if !is_nothing && !line.ends_with('\n') {
            line.push('\n');
        }
        line
    }
}
