//! The store: words of the heap that change in place, and the trail by which a blind alley changes them back.
//!
//! A change is put on the trail only if its word is older than the latest choice. Going back to that choice
//! leaves nothing that refers to a newer word.

use super::Machine;
use crate::Value;
use crate::hash::Set;
use crate::value::Stored;

#[derive(Default)]
pub(super) struct Store {
    /// For each change, a slice of just its word, and what that held. So both are roots.
    pub trail: Vec<[Value; 2]>,
    /// How many cells and arrays have been made.
    made: u32,
}

impl Machine<'_> {
    /// A new cell or array with these words.
    #[inline(always)]
    pub(crate) fn add_to_store<const N: usize>(&mut self, what: Stored, words: [Value; N]) -> Value {
        self.store.made = self.store.made.wrapping_add(1);
        Value::stored(what, self.heap.list(words).start(), self.store.made)
    }

    /// Changes a word of a cell or an array.
    #[inline(always)]
    pub(crate) fn assign(&mut self, address: usize, value: Value) {
        if self.choices.last().is_some_and(|choice| address < choice.heap as usize) {
            self.trail(address);
        }
        self.heap.overwrite(address, value);
    }

    #[inline(never)]
    fn trail(&mut self, address: usize) {
        self.store.trail.push([Value::slice(address, 1), self.heap.word(address)]);
    }

    /// Undoes the changes after the first `kept`.
    #[cold]
    pub(super) fn undo_changes(&mut self, kept: usize) {
        for [word, held] in self.store.trail.drain(kept..).rev() {
            self.heap.overwrite(word.start(), held);
        }
    }

    /// Keeps, for each choice, only the first change since then to each word that is older than it.
    ///
    /// The rest are of choices that have been cut, or of a loop that runs while one stands.
    pub(super) fn tidy_trail(&mut self) {
        let trail = &mut self.store.trail;
        if trail.is_empty() {
            return;
        }
        let mut seen = Set::default();
        let mut kept = 0;
        for place in 0..self.choices.len() {
            let end = self.choices.get(place + 1).map_or(trail.len(), |next| next.trail as usize);
            let choice = &mut self.choices[place];
            let start = std::mem::replace(&mut choice.trail, kept as u32) as usize;
            for change in start..end {
                let address = trail[change][0].start();
                if address < choice.heap as usize && seen.insert((place, address)) {
                    trail[kept] = trail[change];
                    kept += 1;
                }
            }
        }
        trail.truncate(kept);
    }
}
