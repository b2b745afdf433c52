//! Making one list from others.
//!
//! Joining copies only a short stretch and otherwise makes a pair, so a shared list grows cheaply at either end.
//! Generated code has in place only the copy of one chunk. All else is a call.

use super::words::CHUNK;
use super::{Heap, MOST_WORDS};
use crate::hint::slow_path;
use crate::{Stop, Value};

/// Lists up to this long are copied rather than paired.
pub(super) const SHORT: usize = 16;

impl Heap {
    /// The list with one element changed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn replace(&mut self, list: Value, place: usize, element: Value) -> Value {
        if let Some(length) = list.length_if_slice_of_at_most(CHUNK)
            && let Some((copy, words)) = self.words.add_draft(list.start(), 0, length, 0)
        {
            words[place % CHUNK] = element;
            return copy;
        }
        slow_path();
        self.replace_in_long(list, place, element)
    }

    #[inline(never)]
    fn replace_in_long(&mut self, list: Value, place: usize, element: Value) -> Value {
        if list.length() <= 4 * SHORT {
            let flat = self.flatten(list);
            let copy = self.copy(flat);
            self.words[copy.start() + place] = element;
            return copy;
        }
        let before = self.slice(list, 0, place);
        let after = self.slice(list, place + 1, list.length());
        let element = self.list([element]);
        let start = self.join_unchecked(before, element);
        self.join_unchecked(start, after)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn join(&mut self, front: Value, back: Value) -> Result<Value, Stop> {
        if front.length() + back.length() > MOST_WORDS {
            return Err(Stop::Memory);
        }
        Ok(self.join_unchecked(front, back))
    }

    /// `elements` and then `list`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn prepend(&mut self, elements: &[Value], list: Value) -> Result<Value, Stop> {
        if let Some(length) = list.length_if_slice_of_at_most(CHUNK)
            && let Some((longer, words)) = self.words.add_draft(list.start(), elements.len(), length, 0)
        {
            words[..elements.len()].copy_from_slice(elements);
            return Ok(longer);
        }
        slow_path();
        let front = self.list_of(elements);
        self.join(front, list)
    }

    /// `list` and then `elements`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn append(&mut self, list: Value, elements: &[Value]) -> Result<Value, Stop> {
        if list.is_flat() && self.is_on_top(list) {
            self.words.add(elements);
            return Ok(list.lengthened(elements.len()));
        } else if let Some(length) = list.length_if_slice_of_at_most(CHUNK)
            && let Some((longer, words)) = self.words.add_draft(list.start(), 0, length, elements.len())
        {
            words[length..][..elements.len()].copy_from_slice(elements);
            return Ok(longer);
        }
        slow_path();
        let back = self.list_of(elements);
        self.join(list, back)
    }

    #[inline(never)]
    fn join_unchecked(&mut self, front: Value, back: Value) -> Value {
        if front.length() == 0 {
            return back;
        } else if back.length() == 0 {
            return front;
        } else if let Some(joined) = self.join_slices(front, back) {
            return joined;
        }
        if back.is_pair() {
            let [first, rest] = self.fields(back);
            if let Some(first) = self.join_slices(front, first) {
                return self.pair_unless_empty(first, rest);
            }
        } else if front.is_pair() {
            let [rest, last] = self.fields(front);
            if let Some(last) = self.join_slices(last, back) {
                return self.pair(rest, last);
            }
        }
        self.pair(front, back)
    }

    /// Two slices as one, if they are neighbours or short.
    #[inline(always)]
    fn join_slices(&mut self, front: Value, back: Value) -> Option<Value> {
        let length = front.length() + back.length();
        if !front.is_flat() || !back.is_flat() {
            return None;
        } else if front.start() + front.length() == back.start() {
            return Some(Value::slice(front.start(), length));
        } else if length > SHORT {
            return None;
        }
        let start = if self.is_on_top(front) { front.start() } else { self.copy(front).start() };
        self.copy(back);
        Some(Value::slice(start, length))
    }

    /// Whether a slice can grow in place.
    #[inline(always)]
    fn is_on_top(&self, slice: Value) -> bool {
        slice.start() + slice.length() == self.words.len()
    }

    #[inline(always)]
    pub(super) fn copy(&mut self, slice: Value) -> Value {
        let start = self.words.add_copy(slice.start()..slice.start() + slice.length());
        Value::slice(start, slice.length())
    }

    #[inline(always)]
    pub(super) fn pair_unless_empty(&mut self, left: Value, right: Value) -> Value {
        match (left.length(), right.length()) {
            (0, _) => right,
            (_, 0) => left,
            _ => self.pair(left, right),
        }
    }

    #[inline(always)]
    fn pair(&mut self, left: Value, right: Value) -> Value {
        Value::pair(self.words.add(&[left, right]), left.length() + right.length())
    }
}
