//! Persistent maps.
//!
//! A small map is a *row* of keys and items, in the order in which they came, which is quick to search and to
//! extend. A larger one is a *branch*: a smaller map for each value of some bits of the key's hash, and then its
//! size. A row has an even number of words, and a branch an odd one.

use super::Heap;
use crate::hash::mix;
use crate::{MarkKind, Stop, Value};

/// A row with more pairs than this becomes a branch.
const LONGEST_ROW: usize = 8;
const BRANCH_BITS: u32 = 4;
const CHILDREN: usize = 1 << BRANCH_BITS;
/// The most words that a row's handle can count. Only keys that all have one hash come near it.
const MOST_ROW_WORDS: usize = (1 << 24) - 2;

/// Where a pair's key is on the heap. Its item is the next word.
#[derive(Clone, Copy)]
pub(crate) struct PairAddress(u32);

#[inline(always)]
fn map_at(start: usize, size: usize) -> Value {
    Value::mark_in_words(MarkKind::Map, start, size)
}

#[inline(always)]
fn is_branch(map: Value) -> bool {
    map.mark_size() % 2 == 1
}

fn pairs_of_row(row: Value) -> impl Iterator<Item = PairAddress> {
    row.words().step_by(2).map(|address| PairAddress(address as u32))
}

/// The way to a key through branches.
#[derive(Clone, Copy)]
struct Route {
    hash: u64,
    /// How many bits of the hash the branches above have used.
    used: u32,
}

impl Route {
    fn child(self) -> usize {
        (self.hash >> self.used) as usize % CHILDREN
    }

    fn deeper(self) -> Route {
        Route { used: self.used + BRANCH_BITS, ..self }
    }
}

impl Value {
    pub(crate) const EMPTY_MAP: Value = Value::mark_in_words(MarkKind::Map, 0, 0);
}

impl Heap {
    #[inline]
    pub(crate) fn map_size(&self, map: Value) -> usize {
        if is_branch(map) { self.field(map, CHILDREN).index() } else { map.mark_size() / 2 }
    }

    #[inline(always)]
    pub(crate) fn pair_at(&self, pair: PairAddress) -> [Value; 2] {
        [self.words[pair.0 as usize], self.words[pair.0 as usize + 1]]
    }

    #[inline(always)]
    pub(crate) fn look_up(&mut self, map: Value, key: Value) -> Option<Value> {
        if is_branch(map) || !key.is_exact() {
            return self.find_pair(map, key).map(|pair| self.pair_at(pair)[1]);
        }
        // An iterator's `find` is not inlined into a large generated function.
        let mut rest = &self.words[map.start()..map.start() + map.mark_size()];
        while let [found, item, after @ ..] = rest {
            if *found == key {
                return Some(*item);
            }
            rest = after;
        }
        None
    }

    #[inline(never)]
    pub(super) fn find_pair(&mut self, map: Value, key: Value) -> Option<PairAddress> {
        let row = self.row_for(map, key);
        self.find_in_row(row, key)
    }

    #[inline(always)]
    fn find_in_row(&mut self, row: Value, key: Value) -> Option<PairAddress> {
        let mut address = row.start();
        while address < row.start() + row.mark_size() {
            let found = self.words[address];
            if found == key || !key.is_exact() && self.equal(found, key) {
                return Some(PairAddress(address as u32));
            }
            address += 2;
        }
        None
    }

    #[inline]
    fn route(&mut self, key: Value) -> Route {
        Route { hash: mix(self.hash(key)), used: 0 }
    }

    /// The row that has a key, if any has.
    #[inline]
    fn row_for(&mut self, mut map: Value, key: Value) -> Value {
        if is_branch(map) {
            let mut route = self.route(key);
            while is_branch(map) {
                map = self.field(map, route.child());
                route = route.deeper();
            }
        }
        map
    }

    pub(super) fn pairs_with_hash_of(&mut self, map: Value, key: Value) -> Vec<PairAddress> {
        let hash = self.hash(key);
        let row = self.row_for(map, key);
        pairs_of_row(row).filter(|&pair| self.hash(self.pair_at(pair)[0]) == hash).collect()
    }

    /// All its pairs, in no order that means anything.
    pub(crate) fn pairs(&self, map: Value) -> Vec<PairAddress> {
        let mut pairs = Vec::with_capacity(self.map_size(map));
        let mut pending = vec![map];
        while let Some(part) = pending.pop() {
            if is_branch(part) {
                pending.extend(&self.parts(part)[..CHILDREN]);
            } else {
                pairs.extend(pairs_of_row(part));
            }
        }
        pairs
    }

    /// The map with a pair, in the place of any that has the same key.
    #[inline(always)]
    pub(crate) fn insert(&mut self, map: Value, key: Value, item: Value) -> Result<Value, Stop> {
        if is_branch(map) || map.mark_size() == 2 * LONGEST_ROW {
            return self.insert_in_large(map, key, item);
        }
        Ok(self.insert_in_row(map, key, item))
    }

    #[inline(always)]
    fn insert_in_row(&mut self, row: Value, key: Value, item: Value) -> Value {
        let size = row.mark_size();
        let words = row.start()..row.start() + size;
        if let Some(pair) = self.find_in_row(row, key) {
            let start = self.words.add_copy(words);
            self.words[start + (pair.0 as usize - row.start()) + 1] = item;
            return map_at(start, size);
        }
        let is_on_top = words.end == self.size();
        let start = if is_on_top { words.start } else { self.words.add_copy(words) };
        self.words.add(&[key, item]);
        map_at(start, size + 2)
    }

    #[inline(never)]
    fn insert_in_large(&mut self, map: Value, key: Value, item: Value) -> Result<Value, Stop> {
        let route = self.route(key);
        self.insert_along(route, map, [key, item])
    }

    /// It recurses only as often as a hash has groups of bits.
    fn insert_along(&mut self, route: Route, map: Value, pair: [Value; 2]) -> Result<Value, Stop> {
        if is_branch(map) {
            let child = self.insert_along(route.deeper(), self.field(map, route.child()), pair)?;
            return Ok(self.with_child(map, route.child(), child));
        } else if map.mark_size() >= MOST_ROW_WORDS {
            return Err(Stop::Memory);
        }
        let row = self.insert_in_row(map, pair[0], pair[1]);
        let can_branch = route.used < u64::BITS;
        Ok(if self.map_size(row) > LONGEST_ROW && can_branch { self.split(row, route.used) } else { row })
    }

    /// The branch with a row's pairs.
    fn split(&mut self, row: Value, used: u32) -> Value {
        let mut words = [Value::EMPTY_MAP; CHILDREN + 1];
        for pair in pairs_of_row(row) {
            let [key, item] = self.pair_at(pair);
            let child = Route { used, ..self.route(key) }.child();
            words[child] = self.insert_in_row(words[child], key, item);
        }
        words[CHILDREN] = Value::from_index(self.map_size(row));
        map_at(self.words.add(&words), words.len())
    }

    fn with_child(&mut self, branch: Value, place: usize, child: Value) -> Value {
        let size = self.map_size(branch) - self.map_size(self.field(branch, place)) + self.map_size(child);
        if size == 0 {
            return Value::EMPTY_MAP;
        }
        let start = self.words.add_copy(branch.words());
        self.words[start + place] = child;
        self.words[start + CHILDREN] = Value::from_index(size);
        map_at(start, CHILDREN + 1)
    }

    /// The map without any pair that has the key.
    pub(crate) fn remove(&mut self, map: Value, key: Value) -> Value {
        let Some(pair) = self.find_pair(map, key) else { return map };
        let route = self.route(key);
        self.remove_along(route, map, pair)
    }

    fn remove_along(&mut self, route: Route, map: Value, pair: PairAddress) -> Value {
        if is_branch(map) {
            let child = self.remove_along(route.deeper(), self.field(map, route.child()), pair);
            return self.with_child(map, route.child(), child);
        } else if self.map_size(map) == 1 {
            return Value::EMPTY_MAP;
        }
        let start = self.words.add_copy(map.start()..pair.0 as usize);
        self.words.add_copy(pair.0 as usize + 2..map.words().end);
        map_at(start, map.mark_size() - 2)
    }

    /// A sum over its pairs, so that neither their order nor the branches matter.
    pub(super) fn hash_of_map(&self, map: Value, hash_of: impl Fn(Value) -> Option<u64>) -> Option<u64> {
        let words = self.parts(map);
        if is_branch(map) {
            words[..CHILDREN].iter().try_fold(0u64, |sum, &child| Some(sum.wrapping_add(hash_of(child)?)))
        } else {
            let hash_of_pair = |pair: &[Value]| Some(mix(mix(hash_of(pair[0])?) ^ hash_of(pair[1])?));
            words.chunks(2).try_fold(0u64, |sum, pair| Some(sum.wrapping_add(hash_of_pair(pair)?)))
        }
    }

    /// A map's pairs in the order that was last given for it, if that is still known.
    pub(crate) fn listing(&self, map: Value) -> Option<&[PairAddress]> {
        self.listings.get(&self.old, map).map(Vec::as_slice)
    }

    pub(crate) fn keep_listing(&mut self, map: Value, pairs: Vec<PairAddress>) {
        let footprint = pairs.len() / 2 + size_of::<(Value, Vec<PairAddress>)>() / 8;
        self.listings.bound();
        self.listings.insert(&self.old, map, pairs, footprint);
    }
}
