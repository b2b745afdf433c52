//! Searching a program for a label, to go on from there.

use std::ops::Range;

use super::Heap;
use super::index::{Labels, Placed};
use super::search::{Search, Several};
use crate::Value;
use crate::hint::slow_path;

/// A search that also gives the elements after each that it finds. Its methods are otherwise those of [`Search`].
#[derive(Clone, Copy)]
pub struct Jump<'s>(pub &'s Search<'s>);

/// A label's place, what the search gives for it, and the rest of the list.
type Landing = (usize, Value, Value);

impl Jump<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn first(self, heap: &mut Heap, list: Value, key: Value, within: Range<usize>) -> Option<Landing> {
        if let Some(found) = self.glance(heap, list, key, within.clone()) {
            return found;
        }
        let found = self.0.first(heap, list, key, within)?;
        Some(self.land(heap, list, found))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn glance(
        self,
        heap: &mut Heap,
        list: Value,
        key: Value,
        within: Range<usize>,
    ) -> Option<Option<Landing>> {
        let (given, rest) = self.labels(heap, list)?.expected(key)?;
        let place = list.length().saturating_sub(rest.length() + 1);
        Some(within.contains(&place).then_some((place, given, rest)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next(self, heap: &mut Heap, list: Value, key: Value, rest: Range<usize>) -> Option<Landing> {
        let found = self.0.next(heap, list, key, rest)?;
        Some(self.land(heap, list, found))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn only(
        self,
        heap: &mut Heap,
        list: Value,
        key: Value,
        within: Range<usize>,
    ) -> Result<Option<Landing>, Several> {
        if let Some(found) = self.glance(heap, list, key, within.clone()) {
            return Ok(found);
        }
        Ok(self.0.only(heap, list, key, within)?.map(|found| self.land(heap, list, found)))
    }

    #[inline(always)]
    fn labels(self, heap: &mut Heap, list: Value) -> Option<&mut Labels> {
        let index = &mut heap.indices.get_mut(self.0.slot)?.front;
        if index.list != list {
            slow_path();
            return None;
        }
        Some(&mut index.labels)
    }

    #[inline(always)]
    fn land(self, heap: &mut Heap, list: Value, (place, given): Placed) -> Landing {
        let known = self.labels(heap, list).and_then(|labels| labels.arrive(place));
        (place, given, known.unwrap_or_else(|| heap.trim(list, place + 1, 0)))
    }
}
