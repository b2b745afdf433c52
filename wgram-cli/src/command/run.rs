//! `wgram run`.

use serde_json::json;
use wgram_reference::interpreter::{Observer, Stop};

use super::console::Console;
use super::entry::with_entry;
use super::options::{Format, Invocation};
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
}

/// Prints a text as it is written, when that is the whole of the output.
struct Printer<'c> {
    console: &'c mut Console,
    streams: bool,
}

impl Observer for Printer<'_> {
    fn take_settled(&mut self, text: &str) -> bool {
        if self.streams {
            self.console.print(text);
        }
        self.streams
    }

    fn carry_on(&mut self, steps: u64) -> bool {
        self.console.carry_on(steps)
    }
}

pub fn run(options: &Arguments, console: &mut Console) -> Result<(), Failure> {
    with_entry(&options.invocation, |ready| {
        let is_text = ready.returns_text();
        let streams = is_text && options.format == Format::Text && !options.all;
        let mut printer = Printer { console, streams };
        let mut run = ready.start(&mut printer)?;
        while let Some(found) = run.next() {
            let derivation = match found {
                Ok(derivation) => derivation,
                Err(stop) => {
                    if streams && matches!(stop, Stop::Reported(_) | Stop::Limit(_)) {
                        let so_far = run.text_so_far().to_owned();
                        run.observer.console.print(&so_far);
                    }
                    return Err(ready.failure(stop));
                }
            };
            let mut result = ready.interpreter.result(ready.entry, &derivation);
            if !is_text {
                result = result.iter().map(|marks| ready.words.notion(marks)).collect();
            }
            let mut output = match options.format {
                Format::Text => result.join(", "),
                Format::Json => json!({ "result": result }).to_string(),
            };
            let is_nothing = result.is_empty() && output.is_empty();
            if !(streams || is_nothing || output.ends_with('\n')) {
                output.push('\n');
            }
            run.observer.console.print(&output);
            if !options.all {
                break;
            }
            if !run.observer.carry_on(run.steps) {
                return Err(ready.failure(Stop::Interrupted));
            }
        }
        Ok(())
    })
}
