//! Searching a list by key, with an index if the list is searched again and again without changing, as a
//! program is for its labels.

use std::ops::Range;

use super::{Heap, slow_path};
use crate::Value;

/// A list up to this long is quicker to scan.
const SHORT: usize = 16;
/// A list is indexed when it has been searched this many times in a row.
const SEARCHES: u32 = 8;
const NONE: u32 = u32::MAX;

/// Stands for a list where there is none.
const NO_LIST: Value = Value::leaf(0);

/// The state of one keyed search in the grammar.
pub(super) struct Slot {
    /// The list that has the index.
    pub list: Value,
    /// With open addressing. Their number is a power of two.
    buckets: Vec<Bucket>,
    /// For each place, the next whose key has the same hash.
    next: Vec<u32>,
    /// The last list to be searched without an index, and how many times in a row. It is only compared, so
    /// a collection need not move it.
    candidate: Value,
    searches: u32,
}

/// The first element whose key has a given hash.
#[derive(Clone, Copy)]
struct Bucket {
    hash: u64,
    element: Value,
    place: u32,
    /// Whether its key is small, and so is told by the hash, and no other element has that hash.
    is_alone: bool,
}

impl Bucket {
    const EMPTY: Bucket = Bucket { hash: 0, element: Value::ZERO, place: NONE, is_alone: false };
}

impl Slot {
    fn new() -> Self {
        Slot { list: NO_LIST, buckets: Vec::new(), next: Vec::new(), candidate: NO_LIST, searches: 0 }
    }

    /// Which bucket has a hash, or would have.
    #[inline(always)]
    fn probe(&self, hash: u64) -> usize {
        let mut index = (hash.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize;
        loop {
            index &= self.buckets.len() - 1;
            if self.buckets[index].hash == hash || self.buckets[index].place == NONE {
                return index;
            }
            index += 1;
        }
    }

    #[inline(always)]
    fn bucket(&self, hash: u64) -> &Bucket {
        &self.buckets[self.probe(hash)]
    }

    /// Drops the index.
    pub fn clear(&mut self) {
        *self = Slot { candidate: self.candidate, searches: self.searches, ..Slot::new() };
    }

    /// In words.
    pub fn footprint(&self) -> usize {
        (size_of_val(&self.buckets[..]) + size_of_val(&self.next[..])) / 8
    }
}

/// An element of a list, after its place.
type Placed = (usize, Value);

/// More than one element has the key.
pub struct Several;

/// A search for the elements with a given key.
#[derive(Clone, Copy)]
pub struct Search<K> {
    pub slot: usize,
    pub list: Value,
    pub key: Value,
    /// Gives an element's key, if it has the right shape to have one.
    pub key_of: K,
}

impl<K: Fn(&Heap, Value) -> Option<Value> + Copy> Search<K> {
    /// The first element `within` that has the key.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn first(self, heap: &mut Heap, within: Range<usize>) -> Option<Placed> {
        if self.is_short() {
            return self.scan(heap, self.list, within);
        }
        slow_path();
        Self::first_in_long(heap, self.slot, self.list, self.key, self.key_of, within)
    }

    /// The next such element after one that was found.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next(self, heap: &mut Heap, found: usize, end: usize) -> Option<Placed> {
        if self.is_short() {
            return self.scan(heap, self.list, found + 1..end);
        }
        let candidate = self.next_candidate(heap, found, end);
        self.confirm(heap, candidate, end)
    }

    /// The element `within` that has the key, if there are not several.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn only(self, heap: &mut Heap, within: Range<usize>) -> Result<Option<Placed>, Several> {
        if self.is_short() {
            let mut found = None;
            for (place, &element) in heap.elements(self.list).iter().enumerate() {
                if (self.key_of)(heap, element) == Some(self.key) {
                    if found.is_some() {
                        return Err(Several);
                    }
                    found = Some((place, element));
                }
            }
            return Ok(found.filter(|(place, _)| within.contains(place)));
        } else if self.key.is_small()
            && let Some(index) = heap.index(self.slot, self.list)
            && let Bucket { is_alone: true, place, element, .. } = *index.bucket(self.key.number())
        {
            return Ok(within.contains(&(place as usize)).then_some((place as usize, element)));
        }
        slow_path();
        Self::only_in_long(heap, self.slot, self.list, self.key, self.key_of, within)
    }

    #[inline(never)]
    fn only_in_long(
        heap: &mut Heap,
        slot: usize,
        list: Value,
        key: Value,
        key_of: K,
        within: Range<usize>,
    ) -> Result<Option<Placed>, Several> {
        let search = Search { slot, list, key, key_of };
        match Self::first_in_long(heap, slot, list, key, key_of, within.clone()) {
            Some((place, _)) if search.next(heap, place, within.end).is_some() => Err(Several),
            found => Ok(found),
        }
    }

    #[inline(always)]
    fn is_short(self) -> bool {
        self.list.is_slice_of_at_most(SHORT) && self.key.is_exact()
    }

    #[inline(always)]
    fn scan(self, heap: &Heap, slice: Value, within: Range<usize>) -> Option<Placed> {
        let elements = &heap.words[slice.start()..slice.start() + within.end];
        // An iterator's `find` is not inlined into a large generated function.
        for place in within {
            let element = elements[place];
            if (self.key_of)(heap, element) == Some(self.key) {
                return Some((place, element));
            }
        }
        None
    }

    /// It takes the search in parts, so that callers need not put it in memory on their short path.
    #[inline(never)]
    fn first_in_long(
        heap: &mut Heap,
        slot: usize,
        list: Value,
        key: Value,
        key_of: K,
        within: Range<usize>,
    ) -> Option<Placed> {
        let search = Search { slot, list, key, key_of };
        let end = within.end;
        let candidate = search.first_candidate(heap, within);
        search.confirm(heap, candidate, end)
    }

    /// From a place whose element may have the key, to the first that has it.
    #[inline]
    fn confirm(self, heap: &mut Heap, mut candidate: Option<usize>, end: usize) -> Option<Placed> {
        while let Some(place) = candidate {
            let element = heap.element(self.list, place);
            if (self.key_of)(heap, element).is_some_and(|key| heap.equal(key, self.key)) {
                return Some((place, element));
            }
            candidate = self.next_candidate(heap, place, end);
        }
        None
    }

    #[inline]
    fn first_candidate(self, heap: &mut Heap, within: Range<usize>) -> Option<usize> {
        if heap.index(self.slot, self.list).is_none() && !heap.note_search(self.slot, self.list, &self.key_of)
        {
            return self.scan_long(heap, within);
        }
        let hash = heap.hash(self.key);
        let index = &heap.indices[self.slot];
        let mut place = index.bucket(hash).place as usize;
        while place < within.start {
            place = index.next[place] as usize;
        }
        Some(place).filter(|&place| place < within.end)
    }

    #[inline]
    fn next_candidate(self, heap: &mut Heap, found: usize, end: usize) -> Option<usize> {
        match heap.index(self.slot, self.list) {
            Some(index) => Some(index.next[found] as usize).filter(|&next| next < end),
            None => self.scan_long(heap, found + 1..end),
        }
    }

    #[inline(never)]
    fn scan_long(self, heap: &mut Heap, mut within: Range<usize>) -> Option<usize> {
        if !self.key.is_exact() {
            return within.next();
        }
        while !within.is_empty() {
            let (slice, start) = heap.slice_around(self.list, within.start);
            let end = within.end.min(start + slice.length());
            if let Some((place, _)) = self.scan(heap, slice, within.start - start..end - start) {
                return Some(start + place);
            }
            within.start = end;
        }
        None
    }
}

impl Heap {
    #[inline(always)]
    fn index(&self, slot: usize, list: Value) -> Option<&Slot> {
        self.indices.get(slot).filter(|index| index.list == list)
    }

    /// Counts a search of a list that has no index, and says whether it has one now.
    fn note_search(
        &mut self,
        slot: usize,
        list: Value,
        key_of: &dyn Fn(&Heap, Value) -> Option<Value>,
    ) -> bool {
        if self.indices.len() <= slot {
            self.indices.resize_with(slot + 1, Slot::new);
        }
        let state = &mut self.indices[slot];
        state.searches = if state.candidate == list { state.searches + 1 } else { 0 };
        state.candidate = list;
        if state.searches < SEARCHES || list.length() <= SHORT {
            state.searches %= SEARCHES;
            return false;
        }
        self.indices[slot] = self.make_index(list, key_of);
        true
    }

    fn make_index(&mut self, list: Value, key_of: &dyn Fn(&Heap, Value) -> Option<Value>) -> Slot {
        let flat = self.flatten(list);
        let buckets = vec![Bucket::EMPTY; (2 * list.length()).next_power_of_two()];
        let mut index = Slot { list, buckets, next: vec![NONE; list.length()], ..Slot::new() };
        for place in (0..list.length()).rev() {
            let element = self.field(flat, place);
            let Some(key) = key_of(self, element) else { continue };
            let hash = self.hash(key);
            let probe = index.probe(hash);
            let later = index.buckets[probe].place;
            index.next[place] = later;
            let is_alone = key.is_small() && later == NONE;
            index.buckets[probe] = Bucket { hash, element, place: place as u32, is_alone };
        }
        index
    }
}
