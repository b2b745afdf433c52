//! Where values live: one vector of words, which only grows between collections.
//!
//! Values are plain copies, so nothing is counted, cloned or dropped, and no walk over a value uses the
//! native stack.

mod collect;
mod compare;
mod index;
mod list;
mod words;

use crate::hash::Map;
use crate::{Stop, Value};

pub use index::Search;

/// The most words that a run may keep: 1 GiB.
pub(crate) const MOST_WORDS: usize = 1 << 27;

#[derive(Default)]
pub struct Heap {
    words: words::Words,
    /// Structural hashes, until the next collection.
    hashes: Map<Value, u64>,
    /// One for each keyed search in the grammar, until the next collection.
    indices: Vec<index::Slot>,
}

impl Heap {
    #[inline(always)]
    pub(crate) fn size(&self) -> usize {
        self.words.len()
    }

    #[inline(always)]
    pub fn node<const N: usize>(&mut self, variant: u16, fields: [Value; N]) -> Value {
        Value::node(variant, self.words.add(&fields), N)
    }

    #[inline]
    pub fn node_of(&mut self, variant: u16, fields: &[Value]) -> Value {
        let start = if fields.is_empty() { 0 } else { self.words.add(fields) };
        Value::node(variant, start, fields.len())
    }

    #[inline(always)]
    pub fn fields<const N: usize>(&self, node: Value) -> [Value; N] {
        let fields = &self.words[node.start()..node.start() + N];
        std::array::from_fn(|index| fields[index])
    }

    #[inline(always)]
    pub fn field(&self, node: Value, index: usize) -> Value {
        self.words[node.start() + index]
    }

    /// The fields of a node, the elements of a slice, or the halves of a pair.
    #[inline(always)]
    pub fn parts(&self, value: Value) -> &[Value] {
        &self.words[value.words()]
    }

    /// The length of a tally.
    #[inline(always)]
    pub fn count(&self, tally: Value) -> u64 {
        if tally.is_small() { tally.number() } else { self.large_count(tally) }
    }

    #[cold]
    fn large_count(&self, tally: Value) -> u64 {
        self.words[tally.start()].number() | 1 << 63
    }

    /// A tally. Generated code sums in 128 bits, so only a result can be too large.
    #[inline(always)]
    pub fn tally(&mut self, count: u128) -> Result<Value, Stop> {
        if count < 1 << 63 { Ok(Value::small(count as u64)) } else { self.large_tally(count) }
    }

    #[cold]
    fn large_tally(&mut self, count: u128) -> Result<Value, Stop> {
        let count = u64::try_from(count).map_err(|_| Stop::Tally)?;
        Ok(self.node(0, [Value::small(count)]))
    }
}

/// The quotient and remainder, without a 128-bit division where it is not needed.
#[inline(always)]
pub fn divide(dividend: u128, divisor: u64) -> (u128, u64) {
    match u64::try_from(dividend) {
        Ok(dividend) => ((dividend / divisor).into(), dividend % divisor),
        Err(_) => (dividend / u128::from(divisor), (dividend % u128::from(divisor)) as u64),
    }
}
