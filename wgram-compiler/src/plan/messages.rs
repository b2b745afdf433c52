//! What run-time errors say, each stored once.

use std::hash::Hash;

use super::forms::FormId;
use crate::hash::Map;
use crate::source::Place;

#[derive(Default)]
pub struct Messages {
    pub alleys: Numbered<Alley>,
    pub askers: Numbered<Asker>,
    /// What reading can go on with at some point.
    pub expectations: Numbered<Vec<String>>,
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
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Asker {
    pub rule: String,
    pub place: Place,
}

pub struct Numbered<T> {
    pub all: Vec<T>,
    numbers: Map<T, usize>,
}

impl<T> Default for Numbered<T> {
    fn default() -> Self {
        Numbered { all: Vec::new(), numbers: Map::default() }
    }
}

impl<T: Clone + Eq + Hash> Numbered<T> {
    pub fn number(&mut self, item: T) -> usize {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.all.push(item.clone());
            self.all.len() - 1
        })
    }
}

impl Messages {
    pub fn alley(&mut self, alley: Alley) -> usize {
        self.alleys.number(alley)
    }

    pub fn asker(&mut self, asker: Asker) -> usize {
        self.askers.number(asker)
    }

    pub fn expectation(&mut self, items: Vec<String>) -> usize {
        self.expectations.number(items)
    }
}
