//! The heap's storage: a vector with spare words at its end.
//!
//! In a large generated function, rustc stops inlining `Vec`'s ways to extend, and calls `memcpy` for a few
//! words. Writing over spare words takes neither.

use std::ops::{Index, IndexMut, Range};
use std::slice::SliceIndex;

use super::clock::Clock;
use crate::Value;
use crate::hint::slow_path;

/// Copying just this many words takes no call, so it is quicker than copying fewer.
pub(super) const CHUNK: usize = 8;
/// How many spare words are made at a time.
const SPARE: usize = 512;

#[derive(Default)]
pub(super) struct Words {
    all: Vec<Value>,
    /// As narrow as a value's handle, so rustc sees that sums of it cannot overflow.
    used: u32,
    pub clock: Clock,
}

impl Words {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn len(&self) -> usize {
        self.used as usize
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set_len(&mut self, length: usize) {
        self.used = length as u32;
    }

    /// Adds the values at the end, and says where they start.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn add(&mut self, values: &[Value]) -> usize {
        let start = self.len();
        self.add_blank(values.len()).copy_from_slice(values);
        start
    }

    /// Adds words whose contents mean nothing yet.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn add_blank(&mut self, length: usize) -> &mut [Value] {
        let start = self.len();
        let end = start + length;
        self.set_len(end);
        if end <= self.all.len() {
            return &mut self.all[start..end];
        }
        self.grow(end);
        &mut self[start..end]
    }

    /// Adds a copy of at most a chunk, with some words `before` and `after` it that are yet to be filled in. It gives
    /// the slice of all those, and their words. If too few are spare, it leaves growing to a slower path.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn add_draft(
        &mut self,
        from: usize,
        before: usize,
        length: usize,
        after: usize,
    ) -> Option<(Value, &mut [Value])> {
        let start = self.len();
        let all = self.all.get_mut(..start + before + CHUNK + after)?;
        // No slice starts beyond the words in use. Saying so spares a second check.
        let source = &all[from.min(start)..][..CHUNK];
        let chunk: [Value; CHUNK] = std::array::from_fn(|place| source[place]);
        let room = &mut all[start..];
        room[before..before + CHUNK].copy_from_slice(&chunk);
        self.used = (start + before + length + after) as u32;
        Some((Value::slice(start, before + length + after), room))
    }

    /// Gives up the spare words beyond `size`.
    pub fn keep_room_for(&mut self, size: usize) {
        self.all.truncate(size.max(self.len()));
    }

    /// Adds words alike at the end, and says where they start.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn add_repeated(&mut self, value: Value, length: usize) -> usize {
        if length > CHUNK {
            return self.add_many(value, length);
        }
        let start = self.add(&[value; CHUNK]);
        self.set_len(start + length);
        start
    }

    #[inline(never)]
    fn add_many(&mut self, value: Value, length: usize) -> usize {
        let start = self.len();
        self.add_blank(length).fill(value);
        start
    }

    /// Adds a copy of some words at the end, and says where it starts.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn add_copy(&mut self, words: Range<usize>) -> usize {
        let start = self.len();
        let length = words.end - words.start;
        if length <= CHUNK {
            self.copy_to_end::<CHUNK>(words.start);
        } else {
            slow_path();
            self.add_long_copy(words);
        }
        self.set_len(start + length);
        start
    }

    /// Copies `N` words into the spare ones.
    #[inline(always)]
    fn copy_to_end<const N: usize>(&mut self, from: usize) {
        let end = self.len();
        self.make_room(end + N);
        let mut chunk = [Value::ZERO; N];
        chunk.copy_from_slice(&self[from..from + N]);
        self[end..end + N].copy_from_slice(&chunk);
    }

    #[inline(never)]
    fn add_long_copy(&mut self, words: Range<usize>) {
        if words.len() <= 2 * CHUNK {
            return self.copy_to_end::<{ 2 * CHUNK }>(words.start);
        }
        let start = self.len();
        self.make_room(start + words.len());
        self.all.copy_within(words, start);
    }

    #[inline(always)]
    fn make_room(&mut self, end: usize) {
        if end > self.all.len() {
            self.grow(end);
        }
    }

    /// One step may allocate any amount, so the next must look at whether a collection is due.
    #[cold]
    fn grow(&mut self, end: usize) {
        self.all.resize(end + SPARE, Value::ZERO);
        self.clock.ring();
    }
}

impl<I: SliceIndex<[Value]>> Index<I> for Words {
    type Output = I::Output;

    #[inline(always)]
    fn index(&self, index: I) -> &I::Output {
        self.all.get(index).unwrap_or_else(|| outside())
    }
}

impl<I: SliceIndex<[Value]>> IndexMut<I> for Words {
    #[inline(always)]
    fn index_mut(&mut self, index: I) -> &mut I::Output {
        self.all.get_mut(index).unwrap_or_else(|| outside())
    }
}

/// It takes no arguments, so that all the checks in a generated function share one call.
#[cold]
#[inline(never)]
fn outside() -> ! {
    unreachable!("a value refers to words outside the heap")
}
