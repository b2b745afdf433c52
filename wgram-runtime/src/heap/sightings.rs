//! Searching a text for a word's landmarks. Many heads look for the same word, so the last text's searches are kept.

use super::Heap;
use crate::Value;

/// Any more would take longer to look through than a text does.
const MOST_SIGHTINGS: usize = 24;
/// How many runs are searched at once, with a bit for each.
const BLOCK: usize = 64;
/// How far a sketch goes beyond what is needed. A search that ends early must not take time in the text's length.
const STRIDE: usize = 512;

/// Two runs of a word, each with how many runs of the word come before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Sought {
    pub runs: [Value; 2],
    pub distances: [u32; 2],
}

/// Some runs of a text that are close together, from the left.
#[derive(Clone, Copy, Default)]
pub(crate) struct Places {
    /// The run that the lowest bit stands for.
    start: usize,
    bits: u64,
}

impl Places {
    #[inline(always)]
    pub fn take_first(&mut self) -> Option<usize> {
        let first = (self.bits != 0).then(|| self.start + self.bits.trailing_zeros() as usize)?;
        self.bits &= self.bits - 1;
        Some(first)
    }

    /// The first run of the next block.
    pub fn end(self) -> usize {
        self.start + BLOCK
    }
}

/// Where a word may start, in some neighbouring blocks.
struct Sighting {
    sought: Sought,
    first_block: usize,
    blocks: Vec<u64>,
}

/// A byte for each run of a stretch, so that one instruction compares many.
#[derive(Default)]
struct Sketch {
    start: usize,
    bytes: Vec<u8>,
}

#[derive(Default)]
pub(super) struct Sightings {
    text: Option<Value>,
    sketch: Sketch,
    /// Only so many are of this text. The others are kept for their memory.
    used: usize,
    all: Vec<Sighting>,
}

impl Heap {
    /// The first runs of `text`, from a given one on, at which the word may start, up to the end of their block.
    #[inline]
    pub(crate) fn sight(&mut self, text: Value, sought: Sought, from: usize) -> Option<Places> {
        let sightings = &mut self.sightings;
        if sightings.text.replace(text) != Some(text) {
            sightings.used = 0;
            sightings.sketch.bytes.clear();
        }
        let place = sightings.place_of(sought, from / BLOCK);
        let sighting = &mut sightings.all[place];
        let mut wanted = u64::MAX << (from % BLOCK);
        for block in from / BLOCK..text.length().div_ceil(BLOCK) {
            let bits = match sighting.blocks.get(block - sighting.first_block) {
                Some(&bits) => bits,
                None => sighting.search_next_block(&self.words[text.words()], &mut sightings.sketch),
            };
            if bits & wanted != 0 {
                return Some(Places { start: block * BLOCK, bits: bits & wanted });
            }
            wanted = u64::MAX;
        }
        None
    }
}

impl Sightings {
    /// After a collection, the same handle may be another text.
    pub fn forget(&mut self) {
        self.text = None;
    }

    /// Which sighting of a word has a block, or has it next.
    #[inline(always)]
    fn place_of(&mut self, sought: Sought, block: usize) -> usize {
        let serves = |it: &Sighting| {
            it.sought == sought && (it.first_block..=it.first_block + it.blocks.len()).contains(&block)
        };
        self.all[..self.used].iter().position(serves).unwrap_or_else(|| self.begin(sought, block))
    }

    #[inline(never)]
    fn begin(&mut self, sought: Sought, first_block: usize) -> usize {
        self.used = MOST_SIGHTINGS.min(self.used + 1);
        match self.all.get_mut(self.used - 1) {
            Some(spare) => {
                (spare.sought, spare.first_block) = (sought, first_block);
                spare.blocks.clear();
            }
            None => self.all.push(Sighting { sought, first_block, blocks: Vec::new() }),
        }
        self.used - 1
    }
}

impl Sighting {
    #[inline(never)]
    fn search_next_block(&mut self, runs: &[Value], sketch: &mut Sketch) -> u64 {
        let start = (self.first_block + self.blocks.len()) * BLOCK;
        let [near, far] = self.sought.distances.map(|distance| distance as usize);
        let bytes = sketch.stretch(runs, start, near.max(far) + BLOCK);
        let mut likely = Places {
            start,
            bits: where_both(
                [&bytes[near..][..BLOCK], &bytes[far..][..BLOCK]],
                self.sought.runs.map(byte_of),
            ),
        };
        let mut bits = 0;
        while let Some(run) = likely.take_first() {
            let found = [near, far].map(|distance| runs.get(run + distance).copied());
            bits |= u64::from(found == self.sought.runs.map(Some)) << (run - start);
        }
        self.blocks.push(bits);
        bits
    }
}

impl Sketch {
    /// The bytes of `length` runs. Beyond the text's end they are zero.
    #[inline(always)]
    fn stretch(&mut self, runs: &[Value], start: usize, length: usize) -> &[u8] {
        if start < self.start || start + length > self.start + self.bytes.len() {
            self.cover(runs, start, start + length);
        }
        &self.bytes[start - self.start..][..length]
    }

    #[inline(never)]
    fn cover(&mut self, runs: &[Value], start: usize, end: usize) {
        if !(self.start..=self.start + self.bytes.len()).contains(&start) {
            self.start = start;
            self.bytes.clear();
        }
        let fresh = runs.get(self.start + self.bytes.len()..runs.len().min(end + STRIDE)).unwrap_or_default();
        self.bytes.extend(fresh.iter().copied().map(byte_of));
        self.bytes.resize(self.bytes.len().max(end - self.start), 0);
    }
}

/// Runs that are alike have the same byte.
#[inline(always)]
fn byte_of(run: Value) -> u8 {
    run.number() as u8
}

/// A bit for each place at which both blocks have the byte that is wanted of them.
#[inline(always)]
fn where_both([one, other]: [&[u8]; 2], wanted: [u8; 2]) -> u64 {
    /// A product with this has the lowest bit of each byte in its highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let hits: [u8; BLOCK] =
        std::array::from_fn(|place| u8::from((one[place] == wanted[0]) & (other[place] == wanted[1])));
    if hits.iter().fold(0, |any, hit| any | hit) == 0 {
        return 0;
    }
    let eights = hits.as_chunks().0.iter().rev();
    eights.fold(0, |bits, &eight| bits << 8 | u64::from_le_bytes(eight).wrapping_mul(GATHER) >> 56)
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::{Heap, MOST_SIGHTINGS, STRIDE, Sought, Value};
    use crate::heap::Scope;

    fn all_places(heap: &mut Heap, text: Value, sought: Sought, mut from: usize, most: usize) -> Vec<usize> {
        let mut all = Vec::new();
        while let Some(mut places) = heap.sight(text, sought, from).filter(|_| all.len() < most) {
            all.extend(std::iter::from_fn(|| places.take_first()));
            from = places.end();
        }
        all.truncate(most);
        all
    }

    #[test]
    fn a_kept_search_gives_what_a_fresh_one_would() {
        // Some have the same byte, and one has that of what lies beyond a text.
        let runs = [0, 1, 2, 257, 258].map(Value::small);
        let mut rng = Rng::with_seed(1);
        let mut heap = Heap::default();
        for _ in 0..60 {
            // The next text takes the handle of the last one, whenever they are equally long.
            heap.collect(Scope::All, |_| {});
            let length = rng.choice([0, 63, 64, 4 * STRIDE + 1]).unwrap();
            let model = Vec::from_iter((0..length).map(|_| rng.choice(runs).unwrap()));
            let text = heap.list_of(&model);
            for _ in 0..4 * MOST_SIGHTINGS {
                let distances = [rng.u32(1..3), rng.choice([1, 70]).unwrap()];
                let sought = Sought { runs: [(); 2].map(|()| rng.choice(runs).unwrap()), distances };
                let fits = |&run: &usize| {
                    distances.map(|it| model.get(run + it as usize).copied()) == sought.runs.map(Some)
                };
                let (from, most) = (rng.usize(0..=length), rng.choice([1, 5, usize::MAX]).unwrap());
                let expected = Vec::from_iter((from..length).filter(fits).take(most));
                assert_eq!(all_places(&mut heap, text, sought, from, most), expected);
            }
        }
    }
}
