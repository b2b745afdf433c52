//! Finding keys and answers by their contents.

use crate::hash::{Map, mix};
use crate::{Heap, Value};

/// Items by hash. It holds no values, so the collector need not know of it, and whoever looks must compare.
///
/// An item whose hash is taken is under the next number that is free.
pub struct Index<T>(Map<u64, T>);

/// Those items that may have a hash. It does not borrow the index, as comparing them needs the whole machine.
pub struct Candidates(u64);

impl<T> Default for Index<T> {
    fn default() -> Self {
        Index(Map::default())
    }
}

impl<T: Copy> Index<T> {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn insert(&mut self, mut hash: u64, item: T) {
        while self.0.contains_key(&hash) {
            hash = hash.wrapping_add(1);
        }
        self.0.insert(hash, item);
    }

    pub fn candidates(&self, hash: u64) -> Candidates {
        Candidates(hash)
    }
}

impl Candidates {
    pub fn next<T: Copy>(&mut self, index: &Index<T>) -> Option<T> {
        let item = *index.0.get(&self.0)?;
        self.0 = self.0.wrapping_add(1);
        Some(item)
    }
}

/// The fields of a key or an answer, but for those that have a bit in `idle`.
fn telling_fields(row: Value, idle: u64) -> impl Iterator<Item = usize> {
    (0..row.length()).filter(move |&field| field >= u64::BITS as usize || idle >> field & 1 == 0)
}

/// The hash of a key or an answer, leaving out its `idle` fields.
pub fn hash(heap: &mut Heap, seed: u64, row: Value, idle: u64) -> u64 {
    telling_fields(row, idle).fold(seed, |hash, field| mix(mix(hash) ^ heap.hash(heap.field(row, field))))
}

/// Whether two of those are equal, leaving out their `idle` fields. Keys of two procedures differ in the first
/// field, so values of two forms are never compared.
pub fn are_alike(heap: &mut Heap, one: Value, other: Value, idle: u64) -> bool {
    one.length() == other.length()
        && telling_fields(one, idle).all(|field| heap.equal(heap.field(one, field), heap.field(other, field)))
}
