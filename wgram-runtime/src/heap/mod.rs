//! Where values live: one vector of words, which only grows between collections.
//!
//! Values are plain copies, so nothing is counted, cloned or dropped, and no walk over a value uses the
//! native stack. What Rust must drop is kept apart, in `foreign`, and the collector drops it.

mod collect;
mod compare;
mod foreign;
mod generations;
mod index;
mod list;
mod maps;
mod marks;
mod numbers;
mod texts;
mod words;

use crate::{MarkKind, Stop, Value};

pub(crate) use collect::Scope;
pub use index::Search;
pub(crate) use numbers::MOST_BITS;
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
    /// One for each keyed search in the grammar.
    indices: Vec<index::Slot>,
    /// Whether a parse was given up for lack of memory, so that its failure says nothing of its text.
    pub(crate) parse_was_given_up: bool,
}

impl Heap {
    #[inline(always)]
    pub(crate) fn size(&self) -> usize {
        self.words.len()
    }

    /// The memory that it takes, in words, with what is kept apart.
    pub(crate) fn footprint(&self) -> usize {
        let indices: usize = self.indices.iter().map(index::Slot::footprint).sum();
        self.size() + self.foreign.footprint() + indices
    }

    /// To be asked before the result of a parse is relied on.
    pub(crate) fn check_parses(&mut self) -> Result<(), Stop> {
        if std::mem::take(&mut self.parse_was_given_up) { Err(Stop::Memory) } else { Ok(()) }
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn field(&self, node: Value, index: usize) -> Value {
        self.words[node.start() + index]
    }

    /// The fields of a node, the elements of a slice, or the halves of a pair.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn parts(&self, value: Value) -> &[Value] {
        &self.words[value.words()]
    }

    /// The length of a tally.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn count(&self, tally: Value) -> u64 {
        if tally.is_small() { tally.number() } else { self.large_count(tally) }
    }

    #[cold]
    fn large_count(&self, tally: Value) -> u64 {
        self.words[tally.start()].number() | 1 << 63
    }

    /// A tally. Generated code sums in 128 bits, so only a result can be too large.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn tally(&mut self, count: u128) -> Result<Value, Stop> {
        if count < 1 << 63 { Ok(Value::small(count as u64)) } else { self.large_tally(count) }
    }

    #[cold]
    fn large_tally(&mut self, count: u128) -> Result<Value, Stop> {
        let count = u64::try_from(count).map_err(|_| Stop::Tally)?;
        // It has the case of a small one, so that a tree can hold any tally bare.
        Ok(self.node(MarkKind::Real.case(), [Value::small(count)]))
    }
}

/// The quotient and remainder, without a 128-bit division where it is not needed.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn divide(dividend: u128, divisor: u64) -> (u128, u64) {
    match u64::try_from(dividend) {
        Ok(dividend) => ((dividend / divisor).into(), dividend % divisor),
        Err(_) => (dividend / u128::from(divisor), (dividend % u128::from(divisor)) as u64),
    }
}
