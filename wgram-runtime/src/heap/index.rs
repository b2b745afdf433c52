//! Searching a list by key, with an index if the list is searched again and again without changing, as a
//! program is for its labels.

use std::ops::Range;

use super::Heap;
use crate::Value;

/// A list up to this long is quicker to scan.
const SHORT: usize = 16;
/// A list is indexed when it has been searched this many times in a row.
const SEARCHES: u32 = 8;
const NONE: u32 = u32::MAX;

/// The state of one keyed search in the grammar.
pub(super) struct Slot {
    pub list: Value,
    searches: u32,
    /// The hash of each key and the first place that has it, with open addressing. Its size is a power of two.
    first: Vec<(u64, u32)>,
    /// For each place, the next whose key has the same hash.
    next: Vec<u32>,
}

impl Slot {
    fn new(list: Value) -> Self {
        Slot { list, searches: 0, first: Vec::new(), next: Vec::new() }
    }

    /// Where a hash is in `first`, or would be.
    #[inline(always)]
    fn bucket(&self, hash: u64) -> usize {
        let mut bucket = (hash.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize;
        loop {
            bucket &= self.first.len() - 1;
            if self.first[bucket].0 == hash || self.first[bucket].1 == NONE {
                return bucket;
            }
            bucket += 1;
        }
    }

    #[inline(always)]
    fn first(&self, hash: u64) -> usize {
        self.first[self.bucket(hash)].1 as usize
    }

    pub fn clear(&mut self) {
        *self = Slot::new(Value::EMPTY);
    }

    /// In words.
    pub fn footprint(&self) -> usize {
        2 * self.first.len() + self.next.len() / 2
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
            for (place, &element) in heap.words[self.list.start()..][..self.list.length()].iter().enumerate()
            {
                if (self.key_of)(heap, element) == Some(self.key) && found.replace((place, element)).is_some()
                {
                    return Err(Several);
                }
            }
            return Ok(found.filter(|(place, _)| within.contains(place)));
        }
        if let Some(index) = heap.index(self.slot, self.list).filter(|_| self.key.is_small()) {
            let place = index.first(self.key.number());
            if within.contains(&place) && index.next[place] == NONE {
                let element = heap.element(self.list, place);
                return Ok(((self.key_of)(heap, element) == Some(self.key)).then_some((place, element)));
            }
        }
        match Self::first_in_long(heap, self.slot, self.list, self.key, self.key_of, within.clone()) {
            Some((place, _)) if self.next(heap, place, within.end).is_some() => Err(Several),
            found => Ok(found),
        }
    }

    #[inline(always)]
    fn is_short(self) -> bool {
        self.key.is_small() && !self.list.is_pair() && self.list.length() <= SHORT
    }

    #[inline(always)]
    fn scan(self, heap: &Heap, slice: Value, within: Range<usize>) -> Option<Placed> {
        let elements = &heap.words[slice.start()..slice.start() + slice.length()];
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
        // Generated code tests only for a small key, which is quicker. A name as a text is as good.
        if key.is_exact() && !list.is_pair() && list.length() <= SHORT {
            return search.scan(heap, list, within);
        }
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
        let mut place = index.first(hash);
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
        self.indices.get(slot).filter(|index| index.list == list && index.searches == SEARCHES)
    }

    /// Counts a search of a list that has no index, and says whether it has one now.
    fn note_search(
        &mut self,
        slot: usize,
        list: Value,
        key_of: &dyn Fn(&Heap, Value) -> Option<Value>,
    ) -> bool {
        if self.indices.len() <= slot {
            self.indices.resize_with(slot + 1, || Slot::new(Value::EMPTY));
        }
        let index = &mut self.indices[slot];
        index.searches = if index.list == list { index.searches + 1 } else { 0 };
        index.list = list;
        if index.searches < SEARCHES || list.length() <= SHORT {
            index.searches %= SEARCHES;
            return false;
        }
        let flat = self.flatten(list);
        let mut index = Slot { searches: SEARCHES, next: vec![NONE; list.length()], ..Slot::new(list) };
        index.first = vec![(0, NONE); (2 * list.length()).next_power_of_two()];
        for place in (0..list.length()).rev() {
            if let Some(key) = key_of(self, self.field(flat, place)) {
                let hash = self.hash(key);
                let bucket = index.bucket(hash);
                index.next[place] = index.first[bucket].1;
                index.first[bucket] = (hash, place as u32);
            }
        }
        self.indices[slot] = index;
        true
    }
}
