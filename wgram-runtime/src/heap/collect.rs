//! The garbage collector: mark each word in use, then slide those words down.
//!
//! Sliding keeps words in order of age. So overlapping slices stay overlapping, the part of a list that has
//! been consumed is freed, and the young generation is simply the end of the heap.

use std::ops::Range;

use super::Heap;
use super::foreign::Table;
use super::plain_blocks::{is_only_numbers, move_stretches};
use crate::Value;

/// Which words a collection may free.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    /// Those made since the last collection.
    Young,
    All,
}

impl Heap {
    /// `roots` is called twice, and must show its argument the same values each time.
    pub(crate) fn collect(
        &mut self,
        scope: Scope,
        mut roots: impl FnMut(&mut dyn FnMut(&mut [Value])),
    ) -> Relocation {
        self.hashes.forget(scope);
        self.listings.forget(scope);
        self.relinks.forget();
        self.sightings.forget();
        self.spellings.forget(scope);
        if scope == Scope::All {
            self.old.promote(0);
            self.foreign.unmark_all();
        }
        // An index holds its list's elements, so goes if they may move. Making it again costs no more than that.
        self.indices.retain(|list| self.old.has(list));
        let size = self.size();
        let mut marker = Marker {
            marks: Marks::new(self.old.end..size),
            words: &mut self.words[..size],
            foreign: &mut self.foreign,
            cursor: usize::MAX,
            late: Vec::new(),
        };
        roots(&mut |values| {
            for root in values.iter_mut().filter(|root| !root.is_small()) {
                *root = marker.mark_in_place_of(*root);
            }
        });
        for &address in &self.old.remembered {
            marker.mark_from(address as usize);
        }
        marker.finish();

        let relocation = Relocation::new(marker.marks);
        self.slide(&relocation);
        roots(&mut |values| values.iter_mut().for_each(|value| *value = relocation.value(*value)));
        self.foreign.sweep(scope);
        relocation
    }

    fn slide(&mut self, relocation: &Relocation) {
        let Marks { base, ref blocks } = relocation.marks;
        let mut next = base;
        for (block, &bits) in blocks.iter().enumerate().filter(|(_, bits)| **bits != 0) {
            let start = base + 64 * block;
            if is_only_numbers(&self.words[start..], bits) {
                next = move_stretches(&mut self.words[..], start, bits, next);
                continue;
            }
            for offset in ones(block, bits) {
                self.words[next] = relocation.value(self.words[base + offset]);
                next += 1;
            }
        }
        self.words.set_len(next);
        for &address in &self.old.remembered {
            self.words[address as usize] = relocation.value(self.words[address as usize]);
        }
        self.old.promote(next);
    }
}

/// A bit for each word that the collection may free.
struct Marks {
    /// The first such word.
    base: usize,
    blocks: Vec<u64>,
}

impl Marks {
    fn new(words: Range<usize>) -> Self {
        Marks { base: words.start, blocks: vec![0; words.len() / 64 + 1] }
    }

    /// The bits of a value's words. A slice that was extended in place may have only its end here.
    #[inline]
    fn offsets(&self, value: Value) -> Range<usize> {
        let words = value.words();
        words.start.saturating_sub(self.base)..words.end.saturating_sub(self.base)
    }

    /// A pair that has been flattened can be its slice from now on, if all that refer to it will be seen.
    #[inline]
    fn unpaired(&self, words: &[Value], value: Value) -> Value {
        let is_flattened =
            value.is_pair() && value.start() >= self.base && words[value.start() + 1].length() == 0;
        if is_flattened { words[value.start()] } else { value }
    }
}

/// Marks by going down the heap once, since a word nearly always refers to older ones. That reads memory in
/// order, where following references would miss the cache at each.
struct Marker<'h> {
    marks: Marks,
    words: &'h mut [Value],
    foreign: &'h mut Table,
    /// The block of marks in hand. Those above it have been passed.
    cursor: usize,
    /// The words that were marked after their block was passed.
    late: Vec<u32>,
}

impl Marker<'_> {
    /// Marks all that the marked words can reach.
    fn finish(&mut self) {
        self.cursor = self.marks.blocks.len();
        // Most of the young are garbage, so most blocks have no mark.
        while let Some(block) = self.marks.blocks[..self.cursor].iter().rposition(|&bits| bits != 0) {
            self.cursor = block;
            if is_only_numbers(&self.words[self.marks.base + 64 * block..], self.marks.blocks[block]) {
                continue;
            }
            let mut done = 0;
            while let Some(bit) = (self.marks.blocks[block] & !done).checked_ilog2() {
                done |= 1 << bit;
                self.mark_from(self.marks.base + 64 * block + bit as usize);
                if !self.late.is_empty() {
                    self.catch_up();
                }
            }
        }
    }

    #[inline(never)]
    fn catch_up(&mut self) {
        while let Some(address) = self.late.pop() {
            self.mark_from(address as usize);
        }
    }

    #[inline(always)]
    fn mark_from(&mut self, address: usize) {
        let value = self.words[address];
        if value.is_pair() {
            self.words[address] = self.mark_in_place_of(value);
        } else if !value.is_small() {
            self.mark(value);
        }
    }

    /// Marks a value that is not small, and gives what is to stand in its place.
    #[inline(never)]
    fn mark_in_place_of(&mut self, value: Value) -> Value {
        let value = self.marks.unpaired(self.words, value);
        self.mark(value);
        value
    }

    /// Marks a value's own words.
    #[inline(always)]
    fn mark(&mut self, value: Value) {
        if value.is_tagged_mark() && value.is_foreign() {
            return self.foreign.mark(value);
        }
        let mut offsets = self.marks.offsets(value);
        while !offsets.is_empty() {
            let block = offsets.start / 64;
            let bit = offsets.start % 64;
            let count = offsets.len().min(64 - bit);
            let bits = u64::MAX >> (64 - count) << bit;
            if block > self.cursor {
                self.note_late(block, bits);
            }
            self.marks.blocks[block] |= bits;
            offsets.start += count;
        }
    }

    #[inline(never)]
    fn note_late(&mut self, block: usize, bits: u64) {
        let fresh = ones(block, bits & !self.marks.blocks[block]);
        self.late.extend(fresh.map(|offset| (self.marks.base + offset) as u32));
    }
}

/// Where a collection has put the words that it kept.
pub(crate) struct Relocation {
    marks: Marks,
    /// For each block of marks, where its first word that is kept goes.
    starts: Vec<u32>,
}

impl Relocation {
    fn new(marks: Marks) -> Self {
        let mut starts = vec![0; marks.blocks.len()];
        let mut next = marks.base as u32;
        for (start, &bits) in starts.iter_mut().zip(&marks.blocks) {
            *start = next;
            if bits != 0 {
                next += bits.count_ones();
            }
        }
        Relocation { marks, starts }
    }

    /// How many words are kept before an address, which is where its own word goes.
    #[inline]
    pub fn address(&self, address: usize) -> usize {
        let Some(offset) = address.checked_sub(self.marks.base) else { return address };
        let before = self.marks.blocks[offset / 64] & ((1 << (offset % 64)) - 1);
        (self.starts[offset / 64] + before.count_ones()) as usize
    }

    #[inline]
    fn value(&self, value: Value) -> Value {
        if value.is_small() {
            value
        } else if !value.words().is_empty() {
            value.moved_to(self.address(value.start()))
        } else if value.is_tagged_mark() {
            value
        } else {
            // An empty list may begin anywhere, but not past the end of the heap.
            value.moved_to(0)
        }
    }
}

#[inline]
fn ones(block: usize, mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(block * 64 + bit)
    })
}
