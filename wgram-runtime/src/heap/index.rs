//! An index for a list that is searched by key again and again without changing, such as a program's labels.

use super::Heap;
use crate::Value;
use crate::hash::Map;

/// A shorter list is quicker to scan.
const SHORTEST: usize = 8;
/// A list is indexed when it has been searched this many times in a row.
const SEARCHES: u32 = 8;
const NONE: u32 = u32::MAX;

/// The state of one keyed search in the grammar.
pub(super) struct Slot {
    pub list: Value,
    searches: u32,
    /// For each key that is a small value, the first place that has it.
    first: Map<Value, u32>,
    /// For each place, the next with the same key.
    next: Vec<u32>,
}

impl Slot {
    fn new(list: Value) -> Self {
        Slot { list, searches: 0, first: Map::default(), next: Vec::new() }
    }

    pub fn keep_if(&mut self, alive: impl Fn(Value) -> bool) {
        if self.searches < SEARCHES || !alive(self.list) {
            *self = Slot::new(Value::EMPTY);
        }
    }
}

/// The places of a list where an element may have a given key, in order.
pub struct Index {
    /// The slot to follow, if the list is indexed.
    slot: Option<usize>,
    place: usize,
    end: usize,
}

impl Heap {
    /// `key_of` gives an element's key, if it has the right shape to have one.
    #[inline(always)]
    pub fn places(
        &mut self,
        slot: usize,
        (list, key): (Value, Value),
        within: std::ops::Range<usize>,
        key_of: fn(&Heap, Value) -> Option<Value>,
    ) -> Index {
        let (place, end) = (within.start, within.end);
        if list.length() < SHORTEST || !key.is_small() || !self.is_indexed(slot, list, key_of) {
            return Index { slot: None, place, end };
        }
        let index = &self.indices[slot];
        let mut first = index.first.get(&key).map_or(NONE, |&first| first) as usize;
        while first < place {
            first = index.next[first] as usize;
        }
        Index { slot: Some(slot), place: first, end }
    }

    #[inline(always)]
    fn is_indexed(&mut self, slot: usize, list: Value, key_of: fn(&Heap, Value) -> Option<Value>) -> bool {
        match self.indices.get_mut(slot) {
            Some(index) if index.list != list => (index.list, index.searches) = (list, 0),
            Some(index) if index.searches == SEARCHES => return true,
            Some(index) if index.searches + 1 < SEARCHES => index.searches += 1,
            _ => self.make_index(slot, list, key_of),
        }
        false
    }

    #[cold]
    fn make_index(&mut self, slot: usize, list: Value, key_of: fn(&Heap, Value) -> Option<Value>) {
        if self.indices.len() <= slot {
            return self.indices.resize_with(slot + 1, || Slot::new(Value::EMPTY));
        }
        let flat = self.flatten(list);
        let mut index = Slot { searches: SEARCHES, next: vec![NONE; list.length()], ..Slot::new(list) };
        for (place, &element) in self.parts(flat).iter().enumerate().rev() {
            if let Some(key) = key_of(self, element).filter(|key| key.is_small()) {
                index.next[place] = index.first.insert(key, place as u32).unwrap_or(NONE);
            }
        }
        self.indices[slot] = index;
    }
}

impl Index {
    #[inline(always)]
    pub fn next(&mut self, heap: &Heap) -> Option<usize> {
        let place = Some(self.place).filter(|&place| place < self.end)?;
        self.place = self.slot.map_or(place + 1, |slot| heap.indices[slot].next[place] as usize);
        Some(place)
    }
}
