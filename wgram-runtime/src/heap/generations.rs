//! What sets old words apart: those that have lived through a collection, and so lie at the start of the heap.
//!
//! A value refers only to what was made before it, so a collection of the young need not look at the old. The
//! exceptions are words that are overwritten, in a cell, an array or a flattened list. Those are remembered.

use super::{Heap, Scope};
use crate::Value;
use crate::hash::Map;

/// A cache is emptied when it holds this many words.
const MOST_CACHED: usize = 1 << 23;

#[derive(Default)]
pub(super) struct Old {
    /// How many words are old.
    pub end: usize,
    /// The old words that may refer to something young, each once.
    pub remembered: Vec<u32>,
    /// A bit for each old word, which says whether it is one of those.
    is_remembered: Vec<u64>,
}

impl Old {
    #[inline(never)]
    fn remember(&mut self, address: usize) {
        let bits = &mut self.is_remembered[address / 64];
        let bit = 1 << (address % 64);
        if *bits & bit == 0 {
            *bits |= bit;
            self.remembered.push(address as u32);
        }
    }

    pub fn forget(&mut self) {
        for address in self.remembered.drain(..) {
            self.is_remembered[address as usize / 64] = 0;
        }
    }

    /// Makes all words before `end` old.
    pub fn promote(&mut self, end: usize) {
        self.forget();
        self.end = end;
        self.is_remembered.resize(end.div_ceil(64), 0);
    }

    #[inline]
    pub fn has(&self, value: Value) -> bool {
        value.words().end <= self.end
    }
}

impl Heap {
    #[inline(always)]
    pub(crate) fn is_old(&self, address: usize) -> bool {
        address < self.old.end
    }

    /// Changes a word that may be old.
    #[inline(always)]
    pub(crate) fn overwrite(&mut self, address: usize, value: Value) {
        self.words[address] = value;
        if !value.is_small() && self.is_old(address) {
            self.old.remember(address);
        }
    }
}

/// Something that is known of values, and is forgotten when they may move.
///
/// Forgetting it for old values at each collection would make the work on them grow with the rest of the run.
#[derive(Default)]
pub(super) struct Cache<T> {
    young: Generation<T>,
    old: Generation<T>,
}

#[derive(Default)]
struct Generation<T> {
    known: Map<Value, T>,
    /// In words.
    footprint: usize,
}

impl<T: Default> Cache<T> {
    #[inline]
    pub fn get(&self, old: &Old, value: Value) -> Option<&T> {
        if old.has(value) { self.old.known.get(&value) } else { self.young.known.get(&value) }
    }

    pub fn insert(&mut self, old: &Old, value: Value, fact: T, footprint: usize) {
        let generation = if old.has(value) { &mut self.old } else { &mut self.young };
        generation.known.insert(value, fact);
        generation.footprint += footprint;
    }

    /// Makes room for more, by forgetting all if need be.
    #[inline]
    pub fn bound(&mut self) {
        if self.young.footprint + self.old.footprint > MOST_CACHED {
            self.forget(Scope::All);
        }
    }

    pub fn forget(&mut self, scope: Scope) {
        self.young.forget();
        if scope == Scope::All {
            self.old.forget();
        }
    }
}

impl<T> Generation<T> {
    fn forget(&mut self) {
        // Clearing takes time in the table's capacity, so that must not stay at its peak.
        let used = self.known.len();
        self.known.clear();
        self.known.shrink_to(2 * used);
        self.footprint = 0;
    }
}
