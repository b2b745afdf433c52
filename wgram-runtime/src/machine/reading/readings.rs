//! The distinct readings of a text.

use crate::machine::tables::index::Index;
use crate::{Heap, Value};

#[derive(Default)]
pub struct Readings {
    /// In the form of a table's answers.
    pub all: Vec<Value>,
    /// The places of the first so many.
    seen: Index<usize>,
}

impl Readings {
    pub fn add(&mut self, heap: &mut Heap, reading: Value) {
        // The usual text has one reading, which is never hashed.
        if self.all.is_empty() || !self.contains(heap, reading) {
            self.all.push(reading);
        }
    }

    fn contains(&mut self, heap: &mut Heap, reading: Value) -> bool {
        for place in self.seen.len()..self.all.len() {
            self.seen.insert(heap.hash(self.all[place]), place);
        }
        let mut candidates = self.seen.candidates(heap.hash(reading));
        std::iter::from_fn(|| candidates.next(&self.seen)).any(|place| heap.equal(self.all[place], reading))
    }
}
