//! Finding the entry that the command line names, and reading its arguments.

use std::io::{self, Read};

use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::{Entry, Grammar, Outcome, Parameter, Role, VarId};
use wgram_reference::interpreter::{Interpreter, Limit, Limits, MOST_MARKS, Observer, Run, Stop};
use wgram_reference::words::{Words, parse_marks};

use super::check::accept;
use super::options::Invocation;
use super::report::{Failure, Reporter, Status};

/// An entry that is ready to run.
pub struct Ready<'a> {
    pub interpreter: &'a Interpreter<'a>,
    pub words: &'a Words<'a>,
    pub entry: usize,
    arguments: Vec<String>,
    limits: Limits,
}

pub fn with_entry(
    invocation: &Invocation,
    work: impl FnOnce(&Ready) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let grammar = accept(&invocation.file)?;
    let entry = find(&grammar, invocation)?;
    let analysis = Analysis::new(&grammar);
    let (interpreter, words) = (&Interpreter::new(&analysis), &Words::new(&grammar));
    let mut ready =
        Ready { interpreter, words, entry, arguments: Vec::new(), limits: (&invocation.limits).into() };
    for (parameter, argument) in grammar.entries[entry].parameters.iter().zip(&invocation.arguments) {
        let text = fetch(argument)?;
        ready.arguments.push(match *parameter {
            Parameter::Text(_) => text,
            Parameter::Notion(var) => ready.marks(var, &text)?,
        });
    }
    work(&ready)
}

impl<'a> Ready<'a> {
    pub fn start<'o, O: Observer>(&self, observer: &'o mut O) -> Result<Run<'a, 'o, O>, Failure> {
        self.interpreter
            .run(self.entry, &self.arguments, self.limits, observer)
            .map_err(|stop| self.failure(stop))
    }

    pub fn failure(&self, stop: Stop) -> Failure {
        Reporter { interpreter: self.interpreter, words: self.words, entry: self.entry }.failure(stop)
    }

    pub fn returns_text(&self) -> bool {
        matches!(self.interpreter.grammar.entries[self.entry].result, Outcome::Text)
    }

    /// A tally may also be given as a number, unless its mark is a digit.
    fn marks(&self, var: VarId, text: &str) -> Result<String, Failure> {
        let tally = self.interpreter.languages.tally(self.interpreter.grammar.meta_of(var));
        let marks = match (tally.filter(|tally| !tally.mark.is_ascii_digit()), text.trim().parse::<u128>()) {
            (Some(tally), Ok(count)) => parse_marks(&format!("{:?}^{count}", tally.mark)),
            _ => parse_marks(text),
        };
        marks.ok_or_else(|| self.failure(Stop::Limit(Limit::Notion)))
    }
}

pub fn find(grammar: &Grammar, invocation: &Invocation) -> Result<usize, Failure> {
    let Invocation { file, entry: name, arguments, .. } = invocation;
    let usage = |message| Err(Failure::new(Status::Usage, message));
    let is_function = |entry: &&Entry| entry.role == Role::Function;
    let is_named = |entry| is_function(&entry) && entry.name == name.trim_start_matches("r#");
    let Some(index) = grammar.entries.iter().position(is_named) else {
        let entries: String = grammar
            .entries
            .iter()
            .filter(is_function)
            .map(|it| format!("\n  {}", signature(grammar, it)))
            .collect();
        return match entries.as_str() {
            "" => {
                usage(format!("{} has no entries; write one as `pub fn {name}(): member.`", file.display()))
            }
            _ => usage(format!("{} has no entry `{name}`; its entries are:{entries}", file.display())),
        };
    };
    let (entry, given) = (&grammar.entries[index], arguments.len());
    match entry.parameters.len() {
        1 if given != 1 => {
            usage(format!("`{}` takes 1 argument, but got {given}", signature(grammar, entry)))
        }
        wanted if given != wanted => {
            usage(format!("`{}` takes {wanted} arguments, but got {given}", signature(grammar, entry)))
        }
        _ if arguments.iter().filter(|&it| it == "-").count() > 1 => {
            usage("only one argument can be read from standard input".to_owned())
        }
        _ => Ok(index),
    }
}

fn signature(grammar: &Grammar, entry: &Entry) -> String {
    let name = |&var: &VarId| grammar.variables[var].name.as_str();
    let parameters = entry.parameters.iter().map(|parameter| match parameter {
        Parameter::Notion(var) => name(var),
        Parameter::Text(text) => text,
    });
    let result = match &entry.result {
        Outcome::Text => " -> String".to_owned(),
        Outcome::Notions(results) => match &results[..] {
            [] => String::new(),
            [result] => format!(" -> {}", name(result)),
            _ => format!(" -> ({})", Vec::from_iter(results.iter().map(name)).join(", ")),
        },
    };
    format!("{}({}){result}", entry.name, Vec::from_iter(parameters).join(", "))
}

pub fn fetch(argument: &str) -> Result<String, Failure> {
    let (name, source): (_, io::Result<Box<dyn Read>>) = match argument.strip_prefix('@') {
        Some(rest) if rest.starts_with('@') => return Ok(rest.to_owned()),
        Some(path) => (path, std::fs::File::open(path).map(|file| Box::new(file) as _)),
        None if argument == "-" => ("standard input", Ok(Box::new(io::stdin()))),
        None => return Ok(argument.to_owned()),
    };
    let unreadable = |reason: String| Failure::new(Status::Usage, format!("cannot read {name}: {reason}"));
    let mut bytes = Vec::new();
    match source.and_then(|source| source.take(MOST_MARKS as u64 + 1).read_to_end(&mut bytes)) {
        Ok(length) if length > MOST_MARKS => {
            Err(unreadable(format!("it is longer than {} MiB", MOST_MARKS >> 20)))
        }
        Ok(_) => wgram_compiler::source::decode(&bytes).map_err(|reason| unreadable(reason.to_string())),
        Err(reason) => Err(unreadable(reason.to_string())),
    }
}
