//! A run in the interpreter of blocks.

use std::io::{self, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use wgram_compiler::grammar::{Grammar, MarkClass, Outcome};
use wgram_interpreter::Interpreter;
use wgram_reference::interpreter::Observer;
use wgram_reference::words::{Words, parse_marks};
use wgram_runtime::{Machine, Notion};

use super::Arguments;
use crate::command::console::Console;
use crate::command::planned::Planned;
use crate::command::report::{Failure, Status};

/// How many steps come between looks at the clock.
const STEPS_BETWEEN_REPORTS: u64 = 1 << 16;
/// The words of a longer notion are left as the runtime parts them.
const LONGEST_REWORDED: usize = 1 << 20;

/// The console, which the run writes to and which also shows its progress.
struct Shared<'c>(Mutex<&'c mut Console>);

impl<'c> Shared<'c> {
    fn lock(&self) -> MutexGuard<'_, &'c mut Console> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for &Shared<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.lock().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.lock().flush()
    }
}

pub fn run(options: &Arguments, planned: &Planned, console: &mut Console) -> Result<(), Failure> {
    let grammar = planned.grammar();
    let interpreter = Interpreter::new(grammar, &planned.plan);
    let console = Shared(Mutex::new(console));
    let reported = AtomicU64::new(0);
    let code = |machine: &mut Machine<'_>, label| {
        if machine.steps() >= reported.load(Ordering::Relaxed) + STEPS_BETWEEN_REPORTS {
            reported.store(machine.steps(), Ordering::Relaxed);
            if !console.lock().carry_on(machine.steps()) {
                return Err(machine.refuse(""));
            }
        }
        interpreter.code()(machine, label)
    };
    // The console knows what went wrong with the output, and has the last word.
    let failure = |error| {
        if console.lock().is_broken() { Failure::quiet(Status::PipeClosed) } else { Failure::from(error) }
    };
    let run = planned.start(&interpreter, &code)?;
    let is_text = matches!(grammar.entries[planned.entry].result, Outcome::Text);
    if options.streams(is_text) {
        return run.write_to(&console).map_err(failure);
    }
    let words = Words::new(grammar);
    for found in run.all().take(if options.all { usize::MAX } else { 1 }) {
        let (text, notions) = found.map_err(failure)?.into_parts();
        let result = if is_text {
            vec![text]
        } else {
            notions.iter().map(|it| in_words(it, grammar, &words)).collect()
        };
        console.lock().write_all(options.line(&result).as_bytes())?;
    }
    Ok(())
}

/// A notion with its blanks where the other subcommands put them, which is by the words of the whole grammar.
fn in_words(notion: &Notion, grammar: &Grammar, words: &Words) -> String {
    let shown = notion.to_string();
    let has_rust_marks = grammar.metanotions.values().any(|it| matches!(it.class, Some(MarkClass::Rust(_))));
    let is_plain = !has_rust_marks && shown.len() <= LONGEST_REWORDED;
    is_plain.then(|| parse_marks(&shown)).flatten().map_or(shown, |marks| words.notion(&marks))
}
