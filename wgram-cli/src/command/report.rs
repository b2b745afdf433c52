//! What the command says when it fails.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io;

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;
use wgram_compiler::analysis::Automaton;
use wgram_compiler::grammar::{Parameter, VarId};
use wgram_reference::interpreter::{Asking, Interpreter, Limit, MOST_BYTES, MOST_MARKS, Stop, Unreadable};
use wgram_reference::words::Words;

use super::console::wants_colour;

/// The most characters of a notion, and of an excerpt on either side of its caret.
const NOTION_WIDTH: usize = 200;
const EXCERPT_WIDTH: usize = 50;
const MOST_EXPECTED: usize = 16;

#[derive(Clone, Copy)]
pub enum Status {
    /// Whoever reads the output has had enough.
    PipeClosed = 0,
    Failed = 1,
    Usage = 2,
    Limit = 3,
}

pub struct Failure {
    pub status: Status,
    /// All that goes to standard error.
    pub message: String,
}

impl Failure {
    pub fn new(status: Status, message: impl Display) -> Self {
        let style =
            if wants_colour(&io::stderr()) { AnsiColor::BrightRed.on_default().bold() } else { Style::new() };
        Failure { status, message: format!("{style}error{style:#}: {message}\n") }
    }

    pub fn quiet(status: Status) -> Self {
        Failure { status, message: String::new() }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::quiet(Status::PipeClosed),
            _ => Failure::new(Status::Usage, format!("cannot write the output: {error}")),
        }
    }
}

/// Says why a run of an entry stopped, in the grammar's own words.
pub struct Reporter<'a> {
    pub interpreter: &'a Interpreter<'a>,
    pub words: &'a Words<'a>,
    pub entry: usize,
}

impl Reporter<'_> {
    pub fn failure(&self, stop: Stop) -> Failure {
        let message = match stop {
            Stop::Argument(var, marks) => self.bad_argument(var, &marks),
            Stop::Unreadable(unreadable) => self.unreadable(&unreadable),
            Stop::BlindAlley(Some(asking)) => {
                format!("blind alley: no rule derives {}", self.asking(&asking))
            }
            Stop::BlindAlley(None) => "blind alley: a `not` does not hold".to_owned(),
            Stop::Reported(message) => message,
            Stop::Undetermined(var) => {
                format!("nothing determines `{}`, and it has too many values to try", self.name(var))
            }
            Stop::Limit(limit) => return Failure::new(Status::Limit, describe(limit)),
            // The console knows what went wrong with the output, and has the last word.
            Stop::Interrupted => return Failure::quiet(Status::PipeClosed),
        };
        Failure::new(Status::Failed, message)
    }

    fn name(&self, var: VarId) -> &str {
        &self.interpreter.grammar.variables[var].name
    }

    fn asking(&self, (call, values): &Asking) -> String {
        let place = &self.interpreter.grammar.calls[*call].place;
        format!("`{}`, asked at {place}", self.words.call(*call, values, NOTION_WIDTH))
    }

    fn bad_argument(&self, var: VarId, marks: &str) -> String {
        let meta = self.interpreter.grammar.meta_of(var);
        let (automaton, mut state) = (self.interpreter.analysis.automaton(meta), Automaton::START);
        let mut step = |mark| automaton.step(state, mark).map(|next| state = next);
        let stuck = marks.char_indices().find(|&(_, mark)| step(mark).is_none());
        let show = |marks| self.words.value(marks, EXCERPT_WIDTH);
        let reason = match stuck {
            Some((0, _)) => format!("none begins as `{}` does", show(marks)),
            Some((at, _)) => {
                format!("none goes on with `{}` after `{}`", show(&marks[at..]), show(&marks[..at]))
            }
            None if automaton.accepts(state) => format!("`{}` is not nested as one is", show(marks)),
            None => format!("`{}` ends too soon", show(marks)),
        };
        format!("the argument for `{}` is not one of its values: {reason}", self.name(var))
    }

    fn unreadable(&self, unreadable: &Unreadable) -> String {
        let Unreadable { parameter, text, at, expected, predicates, message } = unreadable;
        let name = match &self.interpreter.grammar.entries[self.entry].parameters[*parameter] {
            Parameter::Text(name) => name,
            Parameter::Notion(var) => self.name(*var),
        };
        let reason = match (message, predicates.last()) {
            (Some(message), _) => message.clone(),
            (None, Some(asking)) => format!("no rule derives {}", self.asking(asking)),
            (None, None) if expected.is_empty() => "no rule fits".to_owned(),
            (None, None) => format!("expected {}", list_expected(expected)),
        };
        let (line, column) = line_and_column(text, *at);
        format!("cannot read `{name}` at {line}:{column}: {reason}\n{}", excerpt(text, *at))
    }
}

fn describe(limit: Limit) -> String {
    match limit {
        Limit::Steps(steps) => format!("the run took more than {steps} steps (--max-steps)"),
        Limit::Depth(depth) => format!("more than {depth} members and choices are pending (--max-depth)"),
        Limit::Notion => format!("a notion grew past {} MiB", MOST_MARKS >> 20),
        Limit::Memory => format!("the run's notions and text take more than {} MiB", MOST_BYTES >> 20),
        Limit::Negation => {
            "recursion through `not`: a notion's derivation depends on its having none".to_owned()
        }
    }
}

/// As in `"(", "0" to "9" or the end`.
fn list_expected(expected: &BTreeSet<Option<String>>) -> String {
    let (ends, terminals) = (expected.contains(&None), Vec::from_iter(expected.iter().flatten()));
    let single = |text: &str| text.parse::<char>().ok().filter(|it| it.is_alphanumeric()).map(u32::from);
    let (letters, others): (Vec<_>, Vec<_>) = terminals.into_iter().partition(|it| single(it).is_some());
    let mut items: Vec<String> = others.iter().map(|it| format!("{it:?}")).collect();
    for run in letters.chunk_by(|a, b| single(a).map(|code| code + 1) == single(b)) {
        match run {
            [first, _, .., last] => items.push(format!("{first:?} to {last:?}")),
            _ => items.extend(run.iter().map(|it| format!("{it:?}"))),
        }
    }
    if items.len() > MOST_EXPECTED {
        let others = items.split_off(MOST_EXPECTED - 1).len();
        items.push(format!("{others} others"));
    }
    items.extend(ends.then(|| "the end".to_owned()));
    match items.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} or {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// Both count from 1, and columns count characters.
pub fn line_and_column(text: &str, at: usize) -> (usize, usize) {
    let line = text[..at].rsplit('\n').next().unwrap_or_default();
    (1 + text[..at].matches('\n').count(), 1 + line.chars().count())
}

/// The line around `at`, with a caret below that place.
fn excerpt(text: &str, at: usize) -> String {
    let printable = |mark: char| if mark.is_control() { ' ' } else { mark };
    let before = text[..at].chars().rev().take_while(|&mark| mark != '\n').take(EXCERPT_WIDTH);
    let before: String = Vec::from_iter(before).into_iter().rev().map(printable).collect();
    let after: String =
        text[at..].chars().take_while(|&mark| mark != '\n').take(EXCERPT_WIDTH).map(printable).collect();
    format!("{}\n  | {:2$}^", format!("  | {before}{after}").trim_end(), "", before.width())
}
