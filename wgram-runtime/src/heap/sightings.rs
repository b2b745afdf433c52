//! Searching a text for a word's landmarks. Many heads look for the same word, so the last text's searches are kept.

use std::ops::Range;

use super::Heap;
use crate::Value;
use crate::definition::{Landmark, Landmarks};

/// Any more would take longer to look through than a text does.
const MOST_SIGHTINGS: usize = 24;
/// How many runs are compared at once. Their bytes fill a vector register.
const LANES: usize = 16;
/// How many runs are searched at a time. A search that ends early must not take time in the text's length.
const STRIDE: usize = 512;

/// Where a word may start, in the part of a text that has been searched.
struct Sighting {
    landmarks: Landmarks,
    searched: Range<usize>,
    /// From the left, each run with its [`follower_at`].
    places: Vec<(usize, u64)>,
}

/// A byte for each run of a stretch, so that several are compared at once.
#[derive(Default)]
struct Sketch {
    start: usize,
    bytes: Vec<u8>,
}

#[derive(Default)]
pub(super) struct Sightings {
    text: Option<Value>,
    sketch: Sketch,
    /// The last word that was found to be nowhere in the text.
    absent: Option<Landmarks>,
    /// Only so many are of this text. The others are kept for their memory.
    used: usize,
    all: Vec<Sighting>,
}

impl Heap {
    /// Whether a word is known to be nowhere in a text. Neighbouring heads often look for the same word in vain.
    #[inline(always)]
    pub(crate) fn lacks(&self, text: Value, landmarks: &Landmarks) -> bool {
        self.sightings.absent.as_ref() == Some(landmarks) && self.sightings.text == Some(text)
    }

    /// The first run of `text`, from a given one on, at which a word may start that has one of its `followers` after it.
    #[inline]
    pub(crate) fn sight(
        &mut self,
        text: Value,
        landmarks: &Landmarks,
        followers: u64,
        from: usize,
    ) -> Option<usize> {
        let sightings = &mut self.sightings;
        if sightings.text.replace(text) != Some(text) {
            (sightings.used, sightings.absent) = (0, None);
            sightings.sketch.bytes.clear();
        }
        let place = sightings.place_of(landmarks, from);
        let sighting = &mut sightings.all[place];
        let mut passed = if from == 0 { 0 } else { sighting.places.partition_point(|&(run, _)| run < from) };
        loop {
            if let Some(&(run, _)) = sighting.places[passed..].iter().find(|(_, next)| next & !followers == 0)
            {
                return Some(run);
            } else if sighting.searched.end >= text.length() {
                if sighting.searched.start == 0 && sighting.places.is_empty() {
                    sightings.absent = Some(*landmarks);
                }
                return None;
            }
            passed = sighting.places.len();
            sighting.search_on(&self.words[text.start()..][..text.length()], &mut sightings.sketch);
        }
    }
}

impl Sightings {
    /// After a collection, the same handle may be another text.
    pub fn forget(&mut self) {
        self.text = None;
    }

    /// Which sighting of a word has searched a run, or is to search it next.
    #[inline(always)]
    fn place_of(&mut self, landmarks: &Landmarks, run: usize) -> usize {
        let serves = |it: &Sighting| {
            it.landmarks == *landmarks && (it.searched.start..=it.searched.end).contains(&run)
        };
        self.all[..self.used].iter().position(serves).unwrap_or_else(|| self.begin(landmarks, run))
    }

    #[inline(never)]
    fn begin(&mut self, landmarks: &Landmarks, run: usize) -> usize {
        self.used = MOST_SIGHTINGS.min(self.used + 1);
        match self.all.get_mut(self.used - 1) {
            Some(spare) => {
                (spare.landmarks, spare.searched) = (*landmarks, run..run);
                spare.places.clear();
            }
            None => self.all.push(Sighting { landmarks: *landmarks, searched: run..run, places: Vec::new() }),
        }
        self.used - 1
    }
}

impl Sighting {
    #[inline(never)]
    fn search_on(&mut self, runs: &[Value], sketch: &mut Sketch) {
        let start = self.searched.end;
        let length = STRIDE.min(runs.len() - start).next_multiple_of(LANES);
        self.searched.end += length;
        let rarest = self.landmarks.rarest;
        let [near, far] = rarest.map(|it| it.runs_before);
        let [one, other] = rarest.map(|it| byte_of(it.run));
        let bytes = sketch.stretch(runs, start..start + near.max(far) + length);
        let [ones, others] = [near, far].map(|distance| bytes[distance..][..length].as_chunks::<LANES>().0);
        for (chunk, (ones, others)) in ones.iter().zip(others).enumerate() {
            // With no early exit, this is a few vector instructions.
            let hits: [bool; LANES] =
                std::array::from_fn(|lane| (ones[lane] == one) & (others[lane] == other));
            if hits.iter().fold(false, |any, hit| any | hit) {
                self.confirm(runs, start + LANES * chunk, &hits);
            }
        }
    }

    #[inline(never)]
    fn confirm(&mut self, runs: &[Value], start: usize, hits: &[bool; LANES]) {
        let mut hits = u128::from_le_bytes(hits.map(u8::from));
        while hits != 0 {
            let run = start + hits.trailing_zeros() as usize / 8;
            hits &= hits - 1;
            self.places.extend(follower_at(&self.landmarks, runs, run).map(|follower| (run, follower)));
        }
    }
}

/// If a word may start at a run, the bit of the character that then comes after it, by its code modulo 64.
/// There is no bit if the text ends there, or goes on with a run that is a node.
#[inline(always)]
fn follower_at(landmarks: &Landmarks, runs: &[Value], start: usize) -> Option<u64> {
    let [last, rest @ ..] = runs.get(start + landmarks.last.runs_before..)? else { return None };
    if last.is_small() && byte_of(*last) != byte_of(landmarks.last.run) {
        return None;
    }
    let next = if *last == landmarks.last.run { rest.first() } else { Some(last) };
    let follower = next.filter(|next| next.is_small()).map_or(0, |next| 1 << (next.number() % 64));
    let is_there = |landmark: &Landmark| runs[start + landmark.runs_before] == landmark.run;
    landmarks.rarest.iter().all(is_there).then_some(follower)
}

impl Sketch {
    /// The bytes of some runs. Beyond the text's end they are zero.
    #[inline(always)]
    fn stretch(&mut self, runs: &[Value], wanted: Range<usize>) -> &[u8] {
        if !(self.start..=self.start + self.bytes.len()).contains(&wanted.start) {
            self.start = wanted.start;
            self.bytes.clear();
        }
        let covered = self.start + self.bytes.len();
        if covered < wanted.end {
            // The next word to be sought may have its landmarks a little further in.
            let end = wanted.end + LANES;
            let fresh = runs.get(covered..runs.len().min(end)).unwrap_or_default();
            self.bytes.extend(fresh.iter().copied().map(byte_of));
            self.bytes.resize(end - self.start, 0);
        }
        &self.bytes[wanted.start - self.start..]
    }
}

/// Runs of one mark have the same byte, unless one is a node.
#[inline(always)]
fn byte_of(run: Value) -> u8 {
    run.bits() as u8
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::{Heap, Landmark, Landmarks, MOST_SIGHTINGS, STRIDE, Value, follower_at};
    use crate::heap::Scope;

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
                let distances = [rng.usize(1..3), rng.choice([1, 70]).unwrap()];
                let rarest =
                    distances.map(|runs_before| Landmark { run: rng.choice(runs).unwrap(), runs_before });
                let landmarks = Landmarks { rarest, last: Landmark { run: runs[1], runs_before: 71 } };
                let followers = rng.u64(..8);
                let fits = |&run: &usize| {
                    follower_at(&landmarks, &model, run).is_some_and(|it| it & !followers == 0)
                };
                let (from, most) = (rng.usize(0..=length), rng.choice([1, 5, usize::MAX]).unwrap());
                assert!(!heap.lacks(text, &landmarks) || !(0..length).any(|run| fits(&run)));
                let first = heap.sight(text, &landmarks, followers, from);
                let found =
                    std::iter::successors(first, |run| heap.sight(text, &landmarks, followers, run + 1));
                assert_eq!(
                    Vec::from_iter(found.take(most)),
                    Vec::from_iter((from..length).filter(fits).take(most))
                );
            }
        }
    }

    #[test]
    fn what_follows_a_word_is_the_rest_of_its_last_run_or_the_next() {
        let [a, b, longer_b, c] = [1, 2, 2 + 256, 3].map(Value::small);
        let landmarks = Landmarks {
            rarest: [Landmark { run: a, runs_before: 1 }; 2],
            last: Landmark { run: b, runs_before: 2 },
        };
        assert_eq!(follower_at(&landmarks, &[c, a, b, c], 0), Some(1 << 3));
        assert_eq!(follower_at(&landmarks, &[c, a, longer_b, c], 0), Some(1 << 2));
        assert_eq!(follower_at(&landmarks, &[c, a, b], 0), Some(0));
        assert_eq!(follower_at(&landmarks, &[c, a], 0), None);
        assert_eq!(follower_at(&landmarks, &[c, a, c, c], 0), None);
    }
}
