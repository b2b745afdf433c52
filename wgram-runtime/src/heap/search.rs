//! Searching a list by key.
//!
//! Generated code has in place either a look in an index or the scan of a short list. All else is a call.

use std::ops::Range;

use super::Heap;
use super::index::Placed;
use crate::Value;
use crate::hint::slow_path;

/// A list up to this long is quicker to scan, unless its keys stay.
const SHORT: usize = 16;
/// A list is indexed when its scans have cost about as much as that will. For a short one, most of that is allocation.
const SEARCHES_OF_LONG: u32 = 8;
const SEARCHES_OF_SHORT: u32 = 32;

/// From a node to a part of it: the variant that it must be, if there are several, and the field.
pub type Step = (Option<u16>, usize);

/// More than one element has the key.
pub struct Several;

/// A way of searching lists by key. In each method, a range may go past the end of the list.
#[derive(Clone, Copy)]
pub struct Search<'p> {
    pub slot: usize,
    /// From an element to its key.
    pub path: &'p [Step],
    pub method: Method,
    /// The field to give in the place of an element. It is the same for all the searches of one slot.
    pub item: Option<usize>,
}

/// What generated code tries in place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// Scanning a short slice.
    Scan,
    /// Following the links of a short stack.
    Links,
    /// The same, if they are bindings.
    Bindings,
    /// A look in an index, since the next list to be searched is likely to have the same keys.
    Index,
    /// The same, for the search of a [`Jump`](super::Jump).
    Label,
}

/// One search. A call is passed its parts, or it would have to be in memory on the short path too.
#[derive(Clone, Copy)]
struct Query<'s> {
    search: &'s Search<'s>,
    list: Value,
    key: Value,
}

/// What a call gives if it finds nothing, or too much. An `Option` would come back through memory.
const NOTHING: Placed = (0, Value::NONE);
const SEVERAL: Placed = (1, Value::NONE);

#[inline(always)]
fn if_any(found: Placed) -> Option<Placed> {
    (found.1 != Value::NONE).then_some(found)
}

/// The same places, in what is left of a list once some elements are `passed`.
#[inline(always)]
fn after(passed: usize, places: Range<usize>) -> Range<usize> {
    places.start.saturating_sub(passed)..places.end.saturating_sub(passed)
}

/// An element's key, if it has the right shape to have one.
#[inline(always)]
pub(super) fn key_of(heap: &Heap, element: Value, path: &[Step]) -> Option<Value> {
    let mut part = element;
    for &(variant, field) in path {
        if variant.is_some_and(|variant| !part.is_variant(variant)) {
            return None;
        }
        part = heap.field(part, field);
    }
    Some(part)
}

/// What a search gives for an element.
#[inline(always)]
pub(super) fn given(heap: &Heap, element: Value, item: Option<usize>) -> Value {
    item.map_or(element, |field| heap.field(element, field))
}

impl Search<'_> {
    #[inline(always)]
    fn give(&self, heap: &Heap, place: usize, element: Value) -> Placed {
        (place, given(heap, element, self.item))
    }

    #[inline(always)]
    fn keys_stay(&self) -> bool {
        matches!(self.method, Method::Index | Method::Label)
    }

    #[inline(always)]
    fn follows_links(&self) -> bool {
        matches!(self.method, Method::Links | Method::Bindings)
    }

    /// The first element and the rest, if the list starts with the kind of link that is expected.
    #[inline(always)]
    fn unlink(&self, heap: &Heap, list: Value) -> Option<(Value, Value)> {
        match self.method {
            Method::Links if list.is_link() => Some(heap.fields(list).into()),
            Method::Bindings if list.is_binding() => Some((list.bound_element(), heap.field(list, 2))),
            _ => None,
        }
    }

    /// The first element `within` that has the key.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn first(&self, heap: &mut Heap, list: Value, key: Value, within: Range<usize>) -> Option<Placed> {
        if let Some(found) = self.glance(heap, list, key, within.clone()) {
            return found;
        }
        slow_path();
        if_any(self.first_slowly(heap, list, key, within))
    }

    /// What [`first`](Self::first) gives, if finding that out takes no call.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn glance(
        &self,
        heap: &mut Heap,
        list: Value,
        key: Value,
        within: Range<usize>,
    ) -> Option<Option<Placed>> {
        let query = Query { search: self, list, key };
        match query.look_up(heap) {
            Some(found) => Some(within.contains(&found.0).then_some(found)),
            None => query.scan_short(heap, within),
        }
    }

    /// The first such element in the rest of a range, which begins just after one that was found.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next(&self, heap: &mut Heap, list: Value, key: Value, rest: Range<usize>) -> Option<Placed> {
        if_any(self.next_slowly(heap, list, key, rest))
    }

    /// The element `within` that has the key, if there are not several.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn only(
        &self,
        heap: &mut Heap,
        list: Value,
        key: Value,
        within: Range<usize>,
    ) -> Result<Option<Placed>, Several> {
        if let Some(found) = (Query { search: self, list, key }).look_up(heap) {
            return Ok(within.contains(&found.0).then_some(found));
        } else if self.keys_stay() {
            slow_path();
        }
        match self.only_slowly(heap, list, key, within) {
            SEVERAL => Err(Several),
            found => Ok(if_any(found)),
        }
    }

    #[inline(never)]
    fn first_slowly(&self, heap: &mut Heap, list: Value, key: Value, within: Range<usize>) -> Placed {
        let query = Query { search: self, list, key };
        let end = within.end.min(list.length());
        if let Some(found) = query.look_in_buckets(heap, &within) {
            return found;
        } else if query.must_follow_links(heap) {
            return query.follow_links(heap, within.start..end);
        }
        let candidate = query.first_candidate(heap, within.start..end);
        query.confirm(heap, candidate, end).unwrap_or(NOTHING)
    }

    #[inline(never)]
    fn next_slowly(&self, heap: &mut Heap, list: Value, key: Value, rest: Range<usize>) -> Placed {
        let query = Query { search: self, list, key };
        let end = rest.end.min(list.length());
        if query.must_follow_links(heap) {
            return query.follow_links(heap, rest.start..end);
        }
        let candidate = query.next_candidate(heap, rest.start - 1, end);
        query.confirm(heap, candidate, end).unwrap_or(NOTHING)
    }

    #[inline(never)]
    fn only_slowly(&self, heap: &mut Heap, list: Value, key: Value, within: Range<usize>) -> Placed {
        let query = Query { search: self, list, key };
        if let Some(found) = query.look_in_buckets(heap, &within) {
            return found;
        }
        let Some(found) = self.first(heap, list, key, within.clone()) else { return NOTHING };
        let rest = found.0 + 1..within.end;
        let second = query.scan_short(heap, rest.clone()).unwrap_or_else(|| self.next(heap, list, key, rest));
        if second.is_some() { SEVERAL } else { found }
    }
}

impl Query<'_> {
    #[inline(always)]
    fn look_up(self, heap: &mut Heap) -> Option<Placed> {
        if !self.search.keys_stay() {
            return None;
        }
        let index = &mut heap.indices.get_mut(self.search.slot)?.front;
        if index.list != self.list {
            slow_path();
            return None;
        }
        if self.search.method == Method::Label { index.sole(self.key) } else { index.pigeonholed(self.key) }
    }

    /// A second look, for a key that has no pigeonhole.
    #[inline(always)]
    fn look_in_buckets(self, heap: &mut Heap, within: &Range<usize>) -> Option<Placed> {
        let index = &heap.indices.get_mut(self.search.slot)?.front;
        let found = index.sole(self.key).filter(|_| index.list == self.list)?;
        Some(if within.contains(&found.0) { found } else { NOTHING })
    }

    /// What the search finds, unless the list is too long, or is not stored as expected.
    #[inline(always)]
    fn scan_short(self, heap: &Heap, within: Range<usize>) -> Option<Option<Placed>> {
        if self.search.keys_stay() {
            return None;
        } else if self.search.method == Method::Scan && self.list.length() == 0 {
            // Most scopes declare nothing.
            return Some(None);
        }
        let mut rest = self.list;
        let passed = |rest: Value| self.list.length().saturating_sub(rest.length());
        let follows_links = self.search.follows_links() && within.start == 0;
        // The innermost name is the likeliest, and the same word is the same key whether or not that is exact.
        if follows_links && let Some((element, later)) = self.search.unlink(heap, rest) {
            rest = later;
            if key_of(heap, element, self.search.path) == Some(self.key) {
                return Some((within.end > 0).then(|| self.search.give(heap, 0, element)));
            }
        }
        if !self.key.is_exact() {
            slow_path();
            return None;
        }
        if follows_links && rest.length() < SHORT {
            while let Some((element, later)) = self.search.unlink(heap, rest) {
                if key_of(heap, element, self.search.path) == Some(self.key) {
                    let found = self.search.give(heap, passed(rest), element);
                    return Some((found.0 < within.end).then_some(found));
                }
                rest = later;
            }
        }
        if self.search.follows_links() {
            // Most names are bound by one of the links.
            slow_path();
        }
        if !rest.is_slice_of_at_most(SHORT) {
            slow_path();
            return None;
        }
        let passed = passed(rest);
        let found = self.scan(heap, rest, after(passed, within));
        Some(found.map(|(place, element)| self.search.give(heap, passed + place, element)))
    }

    /// Going by places would flatten the links, and so copy a long environment for each call that adds to it.
    #[inline]
    fn must_follow_links(self, heap: &mut Heap) -> bool {
        self.list.is_linked() && !self.has_index(heap)
    }

    /// Searches the links at the list's front, and then what they lead to, which may have an index.
    fn follow_links(self, heap: &mut Heap, within: Range<usize>) -> Placed {
        let (mut rest, mut passed) = (self.list, 0);
        while rest.is_linked() {
            let element;
            (element, rest) = heap.unlink(rest);
            if within.contains(&passed) && self.has_key(heap, element) {
                return self.search.give(heap, passed, element);
            }
            passed += 1;
        }
        let found = if_any(self.search.first_slowly(heap, rest, self.key, after(passed, within)));
        found.map_or(NOTHING, |(place, given)| (passed + place, given))
    }

    #[inline(always)]
    fn has_key(self, heap: &mut Heap, element: Value) -> bool {
        key_of(heap, element, self.search.path).is_some_and(|key| heap.equal(key, self.key))
    }

    /// The key must be exact.
    #[inline(always)]
    fn scan(self, heap: &Heap, slice: Value, within: Range<usize>) -> Option<Placed> {
        let elements = heap.elements(slice);
        let mut place = within.start;
        // An iterator's `find` is not inlined into a large generated function.
        while place < within.end.min(elements.len()) {
            if key_of(heap, elements[place], self.search.path) == Some(self.key) {
                return Some((place, elements[place]));
            }
            place += 1;
        }
        None
    }

    /// From a place whose element may have the key, to the first that has it.
    #[inline]
    fn confirm(self, heap: &mut Heap, mut candidate: Option<usize>, end: usize) -> Option<Placed> {
        while let Some(place) = candidate {
            let element = heap.element(self.list, place);
            if self.has_key(heap, element) {
                return Some(self.search.give(heap, place, element));
            }
            candidate = self.next_candidate(heap, place, end);
        }
        None
    }

    #[inline]
    fn first_candidate(self, heap: &mut Heap, within: Range<usize>) -> Option<usize> {
        if within.is_empty() || !self.has_index(heap) {
            return self.scan_long(heap, within);
        }
        let hash = heap.hash_of_key(self.key);
        let index = &heap.indices.get_or_add(self.search.slot).front;
        let mut place = index.first(hash);
        while place < within.start {
            place = index.next(place);
        }
        Some(place).filter(|&place| place < within.end)
    }

    /// Whether the list has the index at the front of the slot, which it is given if that is due.
    #[inline]
    fn has_index(self, heap: &mut Heap) -> bool {
        let slot = heap.indices.get_or_add(self.search.slot);
        if slot.find(self.list).is_some() {
            return true;
        }
        let searches = match self.list.length() {
            0..=SHORT if !self.search.keys_stay() => return false,
            0..=SHORT => SEARCHES_OF_SHORT,
            _ => SEARCHES_OF_LONG,
        };
        let is_due = slot.count(self.list) > searches;
        if is_due {
            heap.make_index(self.search, self.list);
        }
        is_due
    }

    #[inline]
    fn next_candidate(self, heap: &mut Heap, found: usize, end: usize) -> Option<usize> {
        match heap.indices.get_mut(self.search.slot).and_then(|slot| slot.find(self.list)) {
            Some(index) => Some(index.next(found)).filter(|&next| next < end),
            None => self.scan_long(heap, found + 1..end),
        }
    }

    fn scan_long(self, heap: &mut Heap, mut within: Range<usize>) -> Option<usize> {
        if !self.key.is_exact() {
            return within.next();
        }
        while !within.is_empty() {
            let (slice, start) = heap.slice_around(self.list, within.start);
            let part = within.start - start..within.end - start;
            // Nearly every key is a field of its element, and a path of known length makes a tighter loop.
            let found = match *self.search.path {
                [step] => Query { search: &Search { path: &[step], ..*self.search }, ..self }
                    .scan(heap, slice, part),
                _ => self.scan(heap, slice, part),
            };
            if let Some((place, _)) = found {
                return Some(start + place);
            }
            within.start = start + slice.length();
        }
        None
    }
}
