//! The reference interpreter: the language's definition, run on plain strings.
//!
//! It shares the grammar's analysis with the compiler, since lining up is part of the definition, but nothing
//! of the plan or the runtime. Read `ways` and `meaning` first; the rest serves them.

mod events;
mod failure;
mod languages;
pub mod library;
mod list;
mod marks;
mod matching;
mod meaning;
mod rust;
pub mod rust_marks;
mod search;
mod skipping;
mod state;
mod tables;
mod terminals;
mod ways;

use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::{Grammar, Member, Outcome, Owner, Parameter, VarId};
use wgram_compiler::modes::{Direction, Modes};

pub use events::{Event, Observer, Scene, Trail};
pub use failure::{Asking, Unreadable};
pub use languages::Languages;
pub use list::List;
pub use marks::bytes_held;
pub use marks::{Marks, Values};
pub use matching::Matches;
pub use rust::{Answer, Primitive};
pub use search::{Derivation, Leeway, Run};
use state::{Context, State, Task};
pub use ways::{Question, Way};

/// The most bytes in one notion.
pub const MOST_MARKS: usize = 256 << 20;
/// The most bytes in all the notions and texts of a run.
pub const MOST_BYTES: usize = 1 << 30;

pub struct Interpreter<'a> {
    pub grammar: &'a Grammar,
    pub analysis: &'a Analysis<'a>,
    pub modes: Modes,
    pub languages: Languages<'a>,
}

#[derive(Clone, Copy)]
pub struct Limits {
    pub steps: u64,
    /// How many tasks and choices may be pending.
    pub depth: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Limits { steps: u64::MAX, depth: 2_000_000 }
    }
}

/// Why a run gives no result, or no more.
pub enum Stop {
    /// The marks given for a parameter are no value of its metanotion.
    Argument(VarId, Marks),
    Unreadable(Box<Unreadable>),
    /// The deepest member that no rule derived, unless only a `not` failed.
    BlindAlley(Option<Asking>),
    Reported(String),
    Limit(Limit),
    /// A metanotion has too many values to try. The checks refuse a grammar whose entries can come to this.
    Undetermined(VarId),
    /// By the observer.
    Interrupted,
}

#[derive(Clone, Copy)]
pub enum Limit {
    Steps(u64),
    Depth(usize),
    Notion,
    Memory,
    /// A notion's derivation depends on its having none.
    Negation,
}

impl<'a> Interpreter<'a> {
    pub fn new(analysis: &'a Analysis<'a>) -> Self {
        let modes = Modes::new(analysis);
        let languages = Languages::new(analysis);
        Interpreter { grammar: analysis.grammar, analysis, modes, languages }
    }

    /// Runs an entry. Each argument is a text, or marks with nothing between them.
    pub fn run<'o, O: Observer>(
        &'a self,
        entry: usize,
        arguments: &[String],
        limits: Limits,
        observer: &'o mut O,
    ) -> Result<Run<'a, 'o, O>, Stop> {
        let owner = Owner::Entry(entry);
        let entry = &self.grammar.entries[entry];
        let mut start = State::default();
        for (parameter, argument) in entry.parameters.iter().zip(arguments) {
            if let Parameter::Notion(var) = *parameter {
                let value = Marks::from(argument.clone());
                if !self.languages.contains(self.grammar.meta_of(var), &value) {
                    return Err(Stop::Argument(var, value));
                }
                start.values = start.values.with(var, value);
            }
        }
        if let Outcome::Notions(results) = &entry.result {
            start = start.trying(results.iter().copied());
        }
        let start = start.first(Task::Members(&entry.members, Context::writing(owner)));
        let texts = arguments.iter().map(|text| terminals::as_read(self.grammar, text)).collect();
        Ok(Run::new(self, start, texts, limits, observer))
    }

    /// Derives some members of `owner`, writing.
    pub fn derive<'o, O: Observer>(
        &'a self,
        (members, owner): (&'a [Member], Owner),
        values: Values,
        limits: Limits,
        observer: &'o mut O,
    ) -> Run<'a, 'o, O> {
        let start =
            State { values, ..State::default() }.first(Task::Members(members, Context::writing(owner)));
        Run::new(self, start, Vec::new(), limits, observer)
    }

    /// Derives some members of `owner`, reading the whole of `text`. `direction` is `Read`, or `Token` inside one.
    pub fn read<'o, O: Observer>(
        &'a self,
        (members, owner): (&'a [Member], Owner),
        values: Values,
        (text, direction): (&str, Direction),
        limits: Limits,
        observer: &'o mut O,
    ) -> Run<'a, 'o, O> {
        let context = Context::reading(owner, direction, 0);
        let start = State { values, ..State::default() }.first(Task::EndOfText(context));
        Run::new(
            self,
            start.first(Task::Members(members, context)),
            vec![terminals::as_read(self.grammar, text)],
            limits,
            observer,
        )
    }

    /// What an entry returns for a derivation: its text, its notions, or nothing.
    pub fn result(&self, entry: usize, derivation: &Derivation) -> Vec<String> {
        match &self.grammar.entries[entry].result {
            Outcome::Text => vec![derivation.text.clone()],
            Outcome::Notions(results) => {
                results.iter().filter_map(|&var| Some(derivation.values.get(var)?.to_string())).collect()
            }
        }
    }
}
