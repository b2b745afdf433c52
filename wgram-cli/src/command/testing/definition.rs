//! A grammar that is ready to be tested, and the entry that its programs are given to.

use std::path::Path;

use wgram_compiler::Loaded;
use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::{Entry, Grammar, Member, Parameter, Role, VarId};
use wgram_compiler::plan::Options;
use wgram_reference::interpreter::{Interpreter, Limits};
use wgram_runtime::ErrorKind;
use wgram_testing::random::{DEFAULT_SIZE, Settings, Source, Trouble};
use wgram_testing::runner::Runner;

use crate::command::check::{errors, read};
use crate::command::entry::fetch;
use crate::command::report::{Failure, Status};

/// A random program may well loop, so its run has a limit unless the command line gives one.
const DEFAULT_STEPS: u64 = 100_000;

#[derive(clap::Args)]
pub struct RandomOptions {
    /// Each seed gives other random sentences
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// About the most terminals and tokens in a random sentence
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SIZE)]
    pub size: usize,
}

pub struct Definition {
    pub loaded: Loaded,
    pub interpreter: wgram_interpreter::Interpreter,
}

impl RandomOptions {
    pub fn settings(&self) -> Settings {
        Settings { seed: self.seed, size: self.size, ..Settings::default() }
    }
}

impl Definition {
    pub fn load(file: &Path) -> Result<Self, Failure> {
        let mut loaded = read(file)?;
        let plan = loaded.plan(&Options::rule_by_rule());
        let (Some(plan), Some(grammar)) = (plan, loaded.accepted()) else {
            return Err(errors(&loaded, |_| false));
        };
        let interpreter = wgram_interpreter::Interpreter::counting(grammar, &plan);
        Ok(Definition { loaded, interpreter })
    }

    pub fn written(&self) -> &Grammar {
        self.loaded.grammar.as_ref().expect("it was accepted")
    }

    /// As the compiler has put it in order. Its entries are the written ones.
    pub fn running(&self) -> &Grammar {
        self.loaded.accepted().expect("it was accepted")
    }

    /// The entry with this name, or else the only one that reads. The first text that it reads is the program,
    /// and `others` are its other arguments.
    pub fn runner(
        &self,
        name: Option<&str>,
        others: &[String],
        limits: Limits,
    ) -> Result<Runner<'_>, Failure> {
        let (index, entry) = self.find(name)?;
        let parameter = program_parameter(entry).expect("the entry reads a text");
        let wanted = entry.parameters.len() - 1;
        if others.len() != wanted {
            let name = &entry.name;
            let given = others.len();
            let message = format!("`{name}` needs {wanted} `--with` besides the program, but got {given}");
            return Err(Failure::new(Status::Usage, message));
        }
        let mut texts = others.iter().map(|argument| fetch(argument)).collect::<Result<Vec<_>, _>>()?;
        texts.insert(parameter, String::new());
        let analysis = Analysis::new(self.written());
        let arguments = entry.parameters.iter().zip(texts).map(|(parameter, text)| match *parameter {
            Parameter::Notion(var) => marks(&analysis, var, text),
            Parameter::Text(_) => text,
        });
        let steps = if limits.steps == u64::MAX { DEFAULT_STEPS } else { limits.steps };
        let runner = Runner {
            interpreter: &self.interpreter,
            entry: (index, entry),
            arguments: arguments.collect(),
            parameter,
            limits: Limits { steps, ..limits },
        };
        match runner.run("").error.filter(|error| error.kind() == ErrorKind::Argument) {
            Some(error) => Err(Failure::new(Status::Failed, error)),
            None => Ok(runner),
        }
    }

    fn find(&self, name: Option<&str>) -> Result<(usize, &Entry), Failure> {
        let entries = self.written().entries.iter().enumerate();
        let readers = entries.filter(|(_, it)| it.role == Role::Function && program_parameter(it).is_some());
        let readers = Vec::from_iter(readers);
        let found = match name {
            Some(name) => readers.iter().find(|(_, entry)| entry.name == name.trim_start_matches("r#")),
            None => readers.first().filter(|_| readers.len() == 1),
        };
        found.copied().ok_or_else(|| {
            let names =
                Vec::from_iter(readers.iter().map(|(_, entry)| format!("`{}`", entry.name))).join(", ");
            let message = match name {
                _ if readers.is_empty() => "the grammar has no entry that reads a text".to_owned(),
                Some(name) => format!("`{name}` is no entry that reads a text; those are {names}"),
                None => format!("say with --entry which of these runs the programs: {names}"),
            };
            Failure::new(Status::Usage, message)
        })
    }

    /// Does some work with a source of the programs that a runner's entry reads.
    pub fn with_source<T>(
        &self,
        runner: &Runner,
        work: impl FnOnce(&Source) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let analysis = Analysis::new(self.written());
        let interpreter = Interpreter::new(&analysis);
        work(&Source::of_program(&interpreter, runner))
    }
}

/// A tally may also be given as a number, unless its mark is a digit.
fn marks(analysis: &Analysis, var: VarId, text: String) -> String {
    let tally = analysis.automaton(analysis.grammar.meta_of(var)).tally();
    match (tally.filter(|tally| !tally.mark.is_ascii_digit()), text.trim().parse::<u64>()) {
        (Some(tally), Ok(count)) => format!("{:?}^{count}", tally.mark),
        _ => text,
    }
}

fn program_parameter(entry: &Entry) -> Option<usize> {
    entry.members.iter().find_map(|member| match member {
        Member::Read { text, .. } => Some(*text),
        _ => None,
    })
}

/// `what` names the notion, or the entry.
pub fn failure(trouble: &Trouble, what: &str) -> Failure {
    Failure::new(if trouble.is_limit() { Status::Limit } else { Status::Failed }, trouble.describe(what))
}
