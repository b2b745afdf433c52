//! The garbage collector: mark each word in use, then slide those words down.
//!
//! Sliding keeps overlapping slices overlapping, and frees the part of a list that has been consumed.

use super::Heap;
use crate::Value;

impl Heap {
    /// `roots` is called twice, and must show its argument the same values each time.
    pub(crate) fn collect(&mut self, mut roots: impl FnMut(&mut dyn FnMut(&mut [Value]))) {
        self.hashes.clear();
        let mut marks = vec![0u64; self.words.len() / 64 + 1];
        let mut pending = Vec::new();
        let words = &mut self.words[..];
        let mut mark = |values: &mut [Value]| {
            for root in values.iter_mut().filter(|root| !root.is_small()) {
                *root = unpaired(words, *root);
                pending.push(*root);
                while let Some(value) = pending.pop() {
                    mark_words(&mut marks, value, |word| {
                        if !words[word].is_small() {
                            words[word] = unpaired(words, words[word]);
                            pending.push(words[word]);
                        }
                    });
                }
            }
        };
        roots(&mut mark);
        for slot in &mut self.indices {
            slot.list = unpaired(&self.words[..], slot.list);
            slot.keep_if(|list| is_marked(&marks, list));
        }

        let mut kept = 0;
        let before = marks.iter().map(|bits| (kept, kept += bits.count_ones()).0).collect::<Vec<u32>>();
        let moved = |value: Value| match value.words() {
            _ if value.is_small() => value,
            words if words.is_empty() => value.moved_to(0),
            words => {
                let (block, bit) = (words.start / 64, words.start % 64);
                value.moved_to((before[block] + (marks[block] & ((1 << bit) - 1)).count_ones()) as usize)
            }
        };
        let mut next = 0;
        for (block, &bits) in marks.iter().enumerate() {
            for word in ones(block, bits) {
                self.words[next] = moved(self.words[word]);
                next += 1;
            }
        }
        self.words.set_len(next);
        roots(&mut |values| values.iter_mut().for_each(|value| *value = moved(*value)));
        self.indices.iter_mut().for_each(|slot| slot.list = moved(slot.list));
    }
}

/// A pair that has been flattened can be its slice from now on.
#[inline]
fn unpaired(words: &[Value], value: Value) -> Value {
    if value.is_pair() && words[value.start() + 1].length() == 0 { words[value.start()] } else { value }
}

/// Marks the words of `value`, and shows `found` those that were not marked.
#[inline]
fn mark_words(marks: &mut [u64], value: Value, mut found: impl FnMut(usize)) {
    let mut words = value.words();
    while !words.is_empty() {
        let (block, bit) = (words.start / 64, words.start % 64);
        let count = words.len().min(64 - bit);
        let fresh = u64::MAX >> (64 - count) << bit & !marks[block];
        marks[block] |= fresh;
        ones(block, fresh).for_each(&mut found);
        words.start += count;
    }
}

fn is_marked(marks: &[u64], value: Value) -> bool {
    value.words().all(|word| marks[word / 64] >> (word % 64) & 1 == 1)
}

#[inline]
fn ones(block: usize, mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(block * 64 + bit)
    })
}
