//! Lists: slices of the heap, and pairs of lists.
//!
//! Taking a slice apart at either end allocates nothing. Joining copies only a short stretch and otherwise
//! makes a pair, so a shared list grows cheaply at either end. A pair that must be entered deeply is
//! flattened, once, in place: that changes no value, and keeps every walk shallow.

use super::{Heap, MOST_WORDS, slow_path};
use crate::value::LONGEST_LIST;
use crate::{Stop, Value};

/// Lists up to this long are copied rather than paired.
const SHORT: usize = 16;
/// How many pairs a walk enters before it flattens.
const DEEP: usize = 12;
/// A name of up to this many small letters is packed in one word, a byte for each and one for its length.
const PACKED: usize = 7;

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

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn element(&mut self, list: Value, place: usize) -> Value {
        let mut slice = list;
        if list.is_pair() {
            // Code that is run from its front is nearly always a slice and then the rest.
            slice = self.field(list, 0);
            if slice.is_pair() || place >= slice.length() {
                slow_path();
                return self.element_of_pair(list, place);
            }
        }
        self.words[slice.start() + place]
    }

    #[inline(never)]
    fn element_of_pair(&mut self, list: Value, place: usize) -> Value {
        let (slice, start) = self.slice_around(list, place);
        self.words[slice.start() + place - start]
    }

    /// The slice of a list that has a given place, and the place of its first element.
    #[inline]
    pub(super) fn slice_around(&mut self, list: Value, place: usize) -> (Value, usize) {
        let mut part = list;
        let mut start = 0;
        for _ in 0..DEEP {
            if !part.is_pair() {
                return (part, start);
            }
            let [left, right] = self.fields(part);
            if place < start + left.length() {
                part = left;
            } else {
                part = right;
                start += left.length();
            }
        }
        (self.flatten(list), 0)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn slice(&mut self, list: Value, from: usize, to: usize) -> Value {
        if list.is_pair() {
            slow_path();
            self.slice_of_pair(list, from, to)
        } else {
            list.part(from, to)
        }
    }

    #[inline(never)]
    fn slice_of_pair(&mut self, list: Value, from: usize, to: usize) -> Value {
        let [left, right] = self.fields(list);
        let is_rest = to == list.length() && !left.is_pair() && from <= left.length();
        if !is_rest {
            return self.slice_within(list, from, to, DEEP);
        }
        self.pair_unless_empty(left.part(from, left.length()), right)
    }

    #[inline(always)]
    fn pair_unless_empty(&mut self, left: Value, right: Value) -> Value {
        match (left.length(), right.length()) {
            (0, _) => right,
            (_, 0) => left,
            _ => self.pair(left, right),
        }
    }

    #[inline(never)]
    fn slice_within(&mut self, list: Value, from: usize, to: usize, depth: usize) -> Value {
        if from == to {
            return Value::EMPTY;
        } else if to - from == list.length() {
            return list;
        } else if !list.is_pair() || depth == 0 || self.field(list, 1).length() == 0 {
            return self.flatten(list).part(from, to);
        }
        let [left, right] = self.fields(list);
        let middle = left.length();
        let left = self.slice_within(left, from.min(middle), to.min(middle), depth - 1);
        let right = self.slice_within(right, from.max(middle) - middle, to.max(middle) - middle, depth - 1);
        self.pair_unless_empty(left, right)
    }

    /// The list with one element changed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn replace(&mut self, list: Value, place: usize, element: Value) -> Value {
        if list.length() > 4 * SHORT {
            slow_path();
            return self.replace_in_long(list, place, element);
        }
        let flat = self.flatten(list);
        let copy = self.copy(flat);
        self.words[copy.start() + place] = element;
        copy
    }

    fn replace_in_long(&mut self, list: Value, place: usize, element: Value) -> Value {
        let before = self.slice(list, 0, place);
        let after = self.slice(list, place + 1, list.length());
        let element = self.list([element]);
        let start = self.join_unchecked(before, element);
        self.join_unchecked(start, after)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn join(&mut self, front: Value, back: Value) -> Result<Value, Stop> {
        if front.length() + back.length() > MOST_WORDS.min(LONGEST_LIST) {
            return Err(Stop::Memory);
        }
        if back.length() == 0 {
            return Ok(front);
        }
        Ok(self.join_unchecked(front, back))
    }

    /// `elements` and then `list`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn prepend<const N: usize>(&mut self, elements: [Value; N], list: Value) -> Result<Value, Stop> {
        self.prepend_all(&elements, list)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn prepend_all(&mut self, elements: &[Value], list: Value) -> Result<Value, Stop> {
        let length = elements.len() + list.length();
        let front = self.list_of(elements);
        if list.is_pair() || length > SHORT {
            slow_path();
            return self.join(front, list);
        }
        self.copy(list);
        Ok(Value::slice(front.start(), length))
    }

    /// `list` and then `elements`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn append<const N: usize>(&mut self, list: Value, elements: [Value; N]) -> Result<Value, Stop> {
        self.append_all(list, &elements)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn append_all(&mut self, list: Value, elements: &[Value]) -> Result<Value, Stop> {
        let length = list.length() + elements.len();
        let on_top = list.start() + list.length() == self.words.len();
        if list.is_pair() || !on_top && length > SHORT {
            slow_path();
            let back = self.list_of(elements);
            return self.join(list, back);
        }
        let front = if on_top { list } else { self.copy(list) };
        self.words.add(elements);
        Ok(Value::slice(front.start(), length))
    }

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
                return if rest.length() == 0 { first } else { self.pair(first, rest) };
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
        if front.is_pair() || back.is_pair() {
            return None;
        } else if front.start() + front.length() == back.start() {
            return Some(Value::slice(front.start(), length));
        } else if length > SHORT {
            return None;
        }
        let on_top = front.start() + front.length() == self.words.len();
        let start = if on_top { front.start() } else { self.copy(front).start() };
        self.copy(back);
        Some(Value::slice(start, length))
    }

    #[inline(always)]
    fn copy(&mut self, slice: Value) -> Value {
        let start = self.words.add_copy(slice.start()..slice.start() + slice.length());
        Value::slice(start, slice.length())
    }

    #[inline(always)]
    fn pair(&mut self, left: Value, right: Value) -> Value {
        Value::pair(self.node(0, [left, right]).start(), left.length() + right.length())
    }

    /// The same list as one slice.
    #[inline(always)]
    pub(crate) fn flatten(&mut self, list: Value) -> Value {
        if list.is_pair() {
            slow_path();
            self.flatten_pair(list)
        } else {
            list
        }
    }

    fn flatten_pair(&mut self, list: Value) -> Value {
        let [left, right] = self.fields(list);
        if right.length() == 0 {
            return left;
        }
        let flat = Value::slice(self.words.len(), list.length());
        let mut pending = vec![right, left];
        while let Some(part) = pending.pop() {
            if part.is_pair() {
                pending.extend(self.parts(part).iter().rev());
            } else {
                self.copy(part);
            }
        }
        self.overwrite(list.start(), flat);
        self.overwrite(list.start() + 1, Value::EMPTY);
        flat
    }

    /// A list of finite values, in one word if it fits, so that most names compare at once.
    #[inline]
    pub fn pack(&mut self, list: Value) -> Value {
        if list.length() > PACKED {
            return list;
        }
        let list = self.flatten(list);
        let mut word = 0;
        for letter in self.parts(list).iter().rev() {
            if letter.number() > 0xff {
                return list;
            }
            word = word << 8 | letter.number();
        }
        Value::small(word << 3 | list.length() as u64)
    }

    #[inline]
    pub fn unpack(&mut self, name: Value) -> Value {
        if !name.is_small() {
            return name;
        }
        let letters: [Value; PACKED] =
            std::array::from_fn(|place| Value::small(name.number() >> (3 + 8 * place) & 0xff));
        let start = self.words.add(&letters);
        let length = name.index() & PACKED;
        self.words.set_len(start + length);
        Value::slice(start, length)
    }

    /// A packed name with one more letter.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn extend_name(&mut self, name: Value, letter: Value) -> Result<Value, Stop> {
        let length = name.index() & PACKED;
        if name.is_small() && length < PACKED && letter.number() <= 0xff {
            return Ok(Value::small((name.number() | letter.number() << (3 + 8 * length)) + 1));
        }
        let front = self.unpack(name);
        let back = self.list([letter]);
        self.join(front, back)
    }
}
