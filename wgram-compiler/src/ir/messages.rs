//! What run-time errors say, each stored once.

use std::hash::Hash;

use crate::forms::FormId;
use crate::hash::Map;
use crate::index::{Id, Table, id};
use crate::source::Place;

id! {
    /// A notion that may turn out to be a blind alley.
    AlleyId
}
id! {
    /// A member, as a message cites it.
    AskerId
}
id! {
    /// What reading can go on with at some point.
    ExpectationId
}

#[derive(Default)]
pub struct Messages {
    pub alleys: Numbered<AlleyId, Alley>,
    pub askers: Numbered<AskerId, Asker>,
    /// What reading can go on with at some point.
    pub expectations: Numbered<ExpectationId, Vec<String>>,
}

/// A notion that may turn out to be a blind alley.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Alley {
    pub blanks: Vec<Blank>,
    /// Whether a rule derived it, but with a result that does not fit.
    pub misfit: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Blank {
    Words(String),
    /// One of the values that are noted with it.
    Value(usize, FormId),
    /// A node that was never made, whose fields are noted from `start` and before `end`.
    Node {
        start: usize,
        end: usize,
        tag: u16,
        form: FormId,
    },
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Asker {
    pub rule: String,
    pub place: Place,
}

/// Distinct items, each with its index.
pub struct Numbered<I, T> {
    pub all: Table<I, T>,
    numbers: Map<T, I>,
}

impl<I, T> Default for Numbered<I, T> {
    fn default() -> Self {
        Numbered { all: Table::default(), numbers: Map::default() }
    }
}

impl<I: Id, T: Clone + Eq + Hash> Numbered<I, T> {
    pub fn number(&mut self, item: T) -> I {
        *self.numbers.entry(item).or_insert_with_key(|item| self.all.push(item.clone()))
    }
}

impl Messages {
    pub fn alley(&mut self, alley: Alley) -> AlleyId {
        self.alleys.number(alley)
    }

    pub fn asker(&mut self, asker: Asker) -> AskerId {
        self.askers.number(asker)
    }

    pub fn expectation(&mut self, items: Vec<String>) -> ExpectationId {
        self.expectations.number(items)
    }
}
