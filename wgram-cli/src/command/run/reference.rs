//! A run in the reference interpreter.

use wgram_reference::interpreter::{Observer, Stop};

use super::Arguments;
use crate::command::console::Console;
use crate::command::entry::with_entry;
use crate::command::report::Failure;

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
        let streams = options.streams(is_text);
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
            run.observer.console.print(&if streams { result.concat() } else { options.line(&result) });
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
