//! Running an entry on many programs, in the interpreter of the intermediate form.

use std::collections::BTreeMap;
use std::io;

use wgram_compiler::grammar::{Entry, Outcome};
use wgram_interpreter::Interpreter;
use wgram_reference::interpreter::Limits;
use wgram_runtime::{Argument, Error, ErrorKind, Io};

use crate::coverage::Alternative;

/// An entry with all its arguments but the program.
pub struct Runner<'a> {
    /// It must be a counting one, if the runs are to steer an [`Explorer`](crate::random::Explorer).
    pub interpreter: &'a Interpreter,
    pub entry: (usize, &'a Entry),
    /// By parameter. The program's is empty.
    pub arguments: Vec<String>,
    /// The parameter that takes the program.
    pub parameter: usize,
    pub limits: Limits,
}

/// What a run did.
pub struct Ran {
    /// As `wgram run` prints it.
    pub output: String,
    pub error: Option<Error>,
    /// How often each alternative was entered, whether or not that led anywhere.
    pub uses: BTreeMap<Alternative, u64>,
    is_unreadable: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Succeeded,
    /// The program is no sentence.
    Unreadable,
    Failed,
    Limit,
}

impl Ran {
    pub fn ending(&self) -> Ending {
        match &self.error {
            None => Ending::Succeeded,
            Some(_) if self.is_unreadable => Ending::Unreadable,
            Some(error) if error.is_limit() => Ending::Limit,
            Some(_) => Ending::Failed,
        }
    }
}

impl Runner<'_> {
    pub fn arguments_with(&self, program: &str) -> Vec<String> {
        let mut arguments = self.arguments.clone();
        arguments[self.parameter] = program.to_owned();
        arguments
    }

    pub fn run(&self, program: &str) -> Ran {
        let (output, error) = run(self.interpreter, self.entry, &self.arguments_with(program), self.limits);
        let is_about_program = |error: &Error| {
            error.kind() == ErrorKind::Syntax && error.argument_index().is_none_or(|it| it == self.parameter)
        };
        let tallies = self.interpreter.take_profile().into_iter();
        let uses = tallies.filter(|(_, tally)| tally.uses > 0).map(|(source, tally)| (source, tally.uses));
        Ran {
            output,
            is_unreadable: error.as_ref().is_some_and(is_about_program),
            error,
            uses: uses.collect(),
        }
    }
}

/// The first result as `wgram run` prints it, or the text up to an error. So that a run can be repeated,
/// `std::io` has no input, and its clock stands at 0.
pub fn run(
    interpreter: &Interpreter,
    (index, entry): (usize, &Entry),
    arguments: &[String],
    limits: Limits,
) -> (String, Option<Error>) {
    let arguments = Vec::from_iter(arguments.iter().map(|it| Argument::Written(it)));
    let run = interpreter.run(index, &arguments).max_steps(limits.steps).max_depth(limits.depth);
    let run = run.io(Io::new(io::empty(), io::sink()).clock(|| 0.0));
    match &entry.result {
        Outcome::Text => {
            let mut output = Vec::new();
            let error = run.write_to(&mut output).err();
            (String::from_utf8_lossy(&output).into_owned(), error)
        }
        Outcome::Notions(results) => match run.first() {
            Ok(_) if results.is_empty() => (String::new(), None),
            Ok(found) => {
                let notions = Vec::from_iter(found.into_parts().1.iter().map(ToString::to_string));
                (notions.join(", ") + "\n", None)
            }
            Err(error) => (String::new(), Some(error)),
        },
    }
}
