//! Lists, and taking them apart. A list is a slice of the heap, a link, a binding, or a pair of lists.
//!
//! Taking a slice apart at either end, or a link at its front, allocates nothing. A list that must be entered deeply
//! is flattened, once, in place: that changes no value, and keeps every walk shallow.

use super::Heap;
use crate::Value;
use crate::hint::slow_path;

/// How many links and pairs a walk enters before it flattens.
const DEEP: usize = 12;

impl Heap {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn list<const N: usize>(&mut self, elements: [Value; N]) -> Value {
        Value::slice(self.words.add(&elements), N)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn list_of(&mut self, elements: &[Value]) -> Value {
        Value::slice(self.words.add(elements), elements.len())
    }

    /// The words of a value that is known to be a slice, as every text is.
    #[inline(always)]
    pub(crate) fn elements(&self, slice: Value) -> &[Value] {
        &self.words[slice.start()..slice.start() + slice.length()]
    }

    /// The two lists that make up one that is no slice. A link's first word never changes, so it can be a slice.
    #[inline(always)]
    fn halves(&mut self, list: Value) -> [Value; 2] {
        if list.is_pair() {
            return self.fields(list);
        }
        let (element, rest) = self.unlink(list);
        [if list.is_link() { Value::slice(list.start(), 1) } else { self.list([element]) }, rest]
    }

    /// The second of those lists.
    #[inline(always)]
    pub(super) fn back_half(&self, list: Value) -> Value {
        self.word(list.words().end - 1)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn first(&mut self, list: Value) -> Value {
        self.element(list, 0)
    }

    /// All but the first element.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn rest(&mut self, list: Value) -> Value {
        if list.is_flat() {
            return list.trimmed(1, 0);
        }
        slow_path();
        self.slice_of_joined(list, 1, list.length())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn element(&mut self, list: Value, place: usize) -> Value {
        if list.is_flat() {
            return self.field(list, place);
        }
        slow_path();
        self.element_within(list, place)
    }

    #[inline(never)]
    fn element_within(&mut self, list: Value, place: usize) -> Value {
        let (slice, start) = self.slice_around(list, place);
        self.field(slice, place - start)
    }

    /// The slice of a list that has a given place, and the place of its first element.
    #[inline]
    pub(super) fn slice_around(&mut self, list: Value, place: usize) -> (Value, usize) {
        let mut part = list;
        let mut start = 0;
        for _ in 0..DEEP {
            if part.is_flat() {
                return (part, start);
            }
            let [left, right] = self.halves(part);
            if place < start + left.length() {
                part = left;
            } else {
                part = right;
                start += left.length();
            }
        }
        (self.flatten(list), 0)
    }

    /// All but the first `front` elements and the last `back`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn trim(&mut self, list: Value, front: usize, back: usize) -> Value {
        if list.is_flat() {
            return list.trimmed(front, back);
        }
        slow_path();
        self.slice_of_joined(list, front, list.length() - back)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn slice(&mut self, list: Value, from: usize, to: usize) -> Value {
        self.trim(list, from, list.length() - to)
    }

    #[inline(never)]
    fn slice_of_joined(&mut self, list: Value, from: usize, to: usize) -> Value {
        let [left, right] = self.halves(list);
        let is_rest = to == list.length() && left.is_flat() && from <= left.length();
        if !is_rest {
            return self.slice_within(list, from, to, DEEP);
        }
        self.pair_unless_empty(left.part(from, left.length()), right)
    }

    #[inline(never)]
    fn slice_within(&mut self, list: Value, from: usize, to: usize, depth: usize) -> Value {
        if from == to {
            return Value::EMPTY;
        } else if to - from == list.length() {
            return list;
        } else if list.is_flat() || depth == 0 || self.back_half(list).length() == 0 {
            return self.flatten(list).part(from, to);
        }
        let [left, right] = self.halves(list);
        let middle = left.length();
        let left = self.slice_within(left, from.min(middle), to.min(middle), depth - 1);
        let right = self.slice_within(right, from.max(middle) - middle, to.max(middle) - middle, depth - 1);
        self.pair_unless_empty(left, right)
    }

    /// The same list as one slice. Any other value is left as it is.
    #[inline(always)]
    pub(crate) fn flatten(&mut self, list: Value) -> Value {
        if list.is_joined() {
            slow_path();
            self.flatten_joined(list)
        } else {
            list
        }
    }

    fn flatten_joined(&mut self, list: Value) -> Value {
        if self.back_half(list).length() == 0 {
            return self.halves(list)[0];
        }
        let flat = Value::slice(self.words.len(), list.length());
        let mut pending = vec![list];
        while let Some(part) = pending.pop() {
            if part.is_flat() {
                self.copy(part);
            } else if part.is_linked() {
                let (element, rest) = self.unlink(part);
                self.words.add(&[element]);
                pending.push(rest);
            } else {
                pending.extend(self.fields::<2>(part).into_iter().rev());
            }
        }
        if list.is_linked() {
            self.overwrite(list.words().end - 1, flat.part(1, flat.length()));
        } else {
            self.overwrite(list.start(), flat);
            self.overwrite(list.start() + 1, Value::EMPTY);
        }
        flat
    }
}
