//! Where values live: one vector of words, which only grows between collections.
//!
//! Values are plain copies, so nothing is counted, cloned or dropped, and no walk over a value uses the
//! native stack. What Rust must drop is kept apart, in `foreign`, and the collector drops it.

mod batch;
mod clock;
mod collect;
mod compare;
mod foreign;
mod generations;
mod index;
mod joins;
mod jumps;
mod links;
mod list;
mod maps;
mod marks;
mod names;
mod numbers;
mod plain_blocks;
mod relinks;
mod search;
mod sightings;
mod spellings;
mod tallies;
#[cfg(test)]
mod tests;
mod texts;
mod words;

use crate::Value;

pub(crate) use collect::Scope;
pub use jumps::Jump;
pub(crate) use numbers::MOST_BITS;
pub use search::{Method, Search, Step};
pub use tallies::divide;
pub(crate) use texts::LONGEST_TEXT;

/// The most words that a run may keep: 1 GiB.
pub(crate) const MOST_WORDS: usize = 1 << 27;

#[derive(Default)]
pub struct Heap {
    words: words::Words,
    old: generations::Old,
    foreign: foreign::Table,
    /// Structural hashes.
    hashes: generations::Cache<u64>,
    /// For each map that has been listed, where its pairs are, in order.
    listings: generations::Cache<Vec<maps::PairAddress>>,
    indices: index::Slots,
    relinks: relinks::Relinks,
    sightings: sightings::Sightings,
    spellings: spellings::Spellings,
}

impl Heap {
    #[inline(always)]
    pub(crate) fn size(&self) -> usize {
        self.words.len()
    }

    /// The count of steps, which is kept with the words so that their growing can make it ring.
    #[inline(always)]
    pub(crate) fn clock(&mut self) -> &mut clock::Clock {
        &mut self.words.clock
    }

    #[inline(always)]
    pub(crate) fn steps(&self) -> u64 {
        self.words.clock.steps()
    }

    /// Lets the heap grow to this size before that rings the clock.
    pub(crate) fn expect_at_most(&mut self, size: usize) {
        self.words.keep_room_for(size);
    }

    /// The memory that it takes, in words, with what is kept apart.
    pub(crate) fn footprint(&self) -> usize {
        self.size() + self.foreign.footprint() + self.indices.footprint()
    }

    /// Adds `length` words alike, as a slice.
    #[inline(always)]
    pub(crate) fn repeat(&mut self, element: Value, length: usize) -> Value {
        Value::slice(self.words.add_repeated(element, length), length)
    }

    /// A copy of a slice, with zeros after it to make up `length`.
    pub(crate) fn extended(&mut self, slice: Value, length: usize) -> Value {
        let start = self.words.add_copy(slice.words());
        self.repeat(Value::ZERO, length - slice.length());
        Value::slice(start, length)
    }

    #[inline(always)]
    pub(crate) fn word(&self, address: usize) -> Value {
        self.words[address]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn node<const N: usize>(&mut self, variant: u16, fields: [Value; N]) -> Value {
        Value::node(variant, self.words.add(&fields), N)
    }

    #[inline]
    pub fn node_of(&mut self, variant: u16, fields: &[Value]) -> Value {
        let start = if fields.is_empty() { 0 } else { self.words.add(fields) };
        Value::node(variant, start, fields.len())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn fields<const N: usize>(&self, node: Value) -> [Value; N] {
        let fields = &self.words[node.start()..node.start() + N];
        std::array::from_fn(|index| fields[index])
    }

    /// The same, for a number of fields that is known only at run time.
    #[inline(always)]
    pub fn fields_of(&self, node: Value) -> &[Value] {
        &self.words[node.start()..node.start() + node.size()]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn field(&self, node: Value, index: usize) -> Value {
        self.words[node.start() + index]
    }

    /// The fields of a node, the elements of a slice, or the two words of a link or a pair.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn parts(&self, value: Value) -> &[Value] {
        &self.words[value.words()]
    }
}
