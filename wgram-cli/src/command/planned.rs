//! An entry of a grammar that has been through the back end, with its arguments.

use std::error::Error as _;
use std::io;

use wgram_compiler::Loaded;
use wgram_compiler::diagnostic::Check;
use wgram_compiler::forms::Shape;
use wgram_compiler::grammar::Grammar;
use wgram_compiler::plan::{Options, Plan};
use wgram_interpreter::Interpreter;
use wgram_runtime::{Argument, Code, Error, ErrorKind, Found, Io, Run};

use super::check::{errors, read};
use super::entry::{fetch, find};
use super::options::{Invocation, LimitOptions};
use super::report::{Failure, Status};

pub struct Planned<'a> {
    loaded: Loaded,
    pub plan: Plan,
    pub entry: usize,
    arguments: Vec<String>,
    limits: &'a LimitOptions,
}

impl<'a> Planned<'a> {
    /// The inner error is for a grammar that is sound, but too large to specialise.
    pub fn new(invocation: &'a Invocation, options: &Options) -> Result<Result<Self, Failure>, Failure> {
        let mut loaded = read(&invocation.file)?;
        let Some(plan) = loaded.plan(options) else {
            let refusal = errors(&loaded, |_| false);
            let is_only_too_large =
                errors(&loaded, |found| found.check == Check::TooLarge).message.is_empty();
            return if is_only_too_large && loaded.grammar.is_some() {
                Ok(Err(refusal))
            } else {
                Err(refusal)
            };
        };
        let entry = find(accepted(&loaded), invocation)?;
        let arguments =
            invocation.arguments.iter().map(|argument| fetch(argument)).collect::<Result<_, _>>()?;
        Ok(Ok(Planned { loaded, plan, entry, arguments, limits: &invocation.limits }))
    }

    pub fn grammar(&self) -> &Grammar {
        accepted(&self.loaded)
    }

    pub fn start<'r>(&'r self, interpreter: &Interpreter, code: Code<'r>) -> Result<Run<'r, Found>, Failure> {
        let program = &self.plan.program;
        let forms = &program.entries[self.entry].parameters;
        let numbers = self.arguments.iter().zip(forms).map(|(text, form)| {
            // A tally may also be given as a number, unless its mark is a digit.
            let is_tally =
                |form| matches!(program.forms[form].shape, Shape::Tally(it) if !it.mark.is_ascii_digit());
            match text.trim().parse::<u128>() {
                Ok(count) if form.is_some_and(is_tally) => {
                    u64::try_from(count).map(Argument::Count).map_err(|_| {
                        Failure::new(
                            Status::Limit,
                            format!("an argument is past a tally's limit of {}", u64::MAX),
                        )
                    })
                }
                _ => Ok(Argument::Written(text)),
            }
        });
        let arguments: Vec<Argument> = numbers.collect::<Result<_, _>>()?;
        let mut run = interpreter.run_by(code, self.entry, &arguments).io(Io::standard());
        if let Some(steps) = self.limits.max_steps {
            // The runtime counts the entry too, which is no rule.
            run = run.max_steps(steps.saturating_add(1));
        }
        if let Some(depth) = self.limits.max_depth {
            run = run.max_depth(depth);
        }
        Ok(run)
    }
}

fn accepted(loaded: &Loaded) -> &Grammar {
    loaded.accepted().expect("a grammar that has a plan has no error")
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let cause = error.source().and_then(|source| source.downcast_ref::<io::Error>());
        match error.kind() {
            ErrorKind::Limit => Failure::new(Status::Limit, error),
            ErrorKind::Io if cause.is_some_and(|it| it.kind() == io::ErrorKind::BrokenPipe) => {
                Failure::quiet(Status::PipeClosed)
            }
            ErrorKind::Io => Failure::new(Status::Usage, error),
            _ => Failure::new(Status::Failed, error),
        }
    }
}
