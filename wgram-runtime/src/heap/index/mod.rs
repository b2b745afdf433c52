//! Indices of the lists that are searched again and again: a program for its labels, or a store for its variables.

mod labels;
mod pigeonholes;
mod slots;

use super::Heap;
use super::search::{Method, Search, given, key_of};
use crate::Value;
use crate::hint::slow_path;
pub(super) use labels::Labels;
use pigeonholes::Pigeonholes;
pub(super) use slots::Slots;

/// With few keys there is room to spare, and it is worth trying for a bucket of its own for each.
const FEW_KEYS: usize = 64;
/// Odd, with their bits well mixed. The first spreads neighbouring numbers best.
const MULTIPLIERS: [u64; 6] = [
    0x9e37_79b9_7f4a_7c15,
    0xbf58_476d_1ce4_e5b9,
    0x94d0_49bb_1331_11eb,
    0x2545_f491_4f6c_dd1d,
    0xd6e8_feb8_6659_fd93,
    0xff51_afd7_ed55_8ccd,
];
const NOWHERE: u32 = u32::MAX;

/// An element of a list, or its item, after its place.
pub(super) type Placed = (usize, Value);

/// It is dropped whenever its list may move, so it can hold words and hash them.
pub struct Index {
    pub list: Value,
    /// Only searches by [`Method::Index`] look there, so no other makes them.
    pigeonholes: Option<Box<Pigeonholes>>,
    /// Likewise for [`Method::Label`].
    pub(super) labels: Labels,
    spread: Spread,
    /// With open addressing. Their number is a power of two.
    buckets: Vec<Bucket>,
    /// One for each place.
    entries: Vec<Entry>,
}

/// How a hash gives a bucket.
#[derive(Clone, Copy)]
struct Spread {
    multiplier: u64,
    shift: u32,
}

/// The first element whose key has a given hash.
#[derive(Clone, Copy)]
struct Bucket {
    /// The key, if its word tells it, no other element has that hash, and it has no pigeonhole.
    sole_key: Value,
    /// What a search gives for it.
    given: Value,
    hash: u64,
    place: u32,
}

#[derive(Clone, Copy)]
struct Entry {
    bucket: u32,
    /// The next place whose key has the same hash.
    next: u32,
}

impl Spread {
    #[inline(always)]
    fn home(self, hash: u64) -> usize {
        (hash.wrapping_mul(self.multiplier) >> self.shift) as usize
    }

    /// The one with the fewest hashes that find their bucket taken, since those take the slow path.
    fn best(hashes: &[(usize, u64)], buckets: usize) -> Spread {
        let shift = u64::BITS - buckets.ilog2();
        let mut best = (usize::MAX, Spread { multiplier: MULTIPLIERS[0], shift });
        for multiplier in MULTIPLIERS {
            let spread = Spread { multiplier, shift };
            let mut taken = vec![false; buckets];
            let clashes =
                hashes.iter().filter(|it| std::mem::replace(&mut taken[spread.home(it.1)], true)).count();
            if clashes < best.0 {
                best = (clashes, spread);
            }
            if clashes == 0 || hashes.len() > FEW_KEYS {
                break;
            }
        }
        best.1
    }
}

impl Bucket {
    #[inline(always)]
    fn placed(&self) -> Placed {
        (self.place as usize, self.given)
    }
}

impl Index {
    fn none() -> Index {
        let spread = Spread { multiplier: 0, shift: 0 };
        Index {
            list: Value::NONE,
            pigeonholes: None,
            labels: Labels::default(),
            spread,
            buckets: Vec::new(),
            entries: Vec::new(),
        }
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.buckets[..])
            + size_of_val(&self.entries[..])
            + self.pigeonholes.as_deref().map_or(0, size_of_val)
            + self.labels.bytes()
    }

    /// Whether all the words that it refers to pass a test. Those of its labels may be a flat copy of the list.
    fn refers_only_to(&self, passes: impl Fn(Value) -> bool) -> bool {
        passes(self.list) && passes(self.labels.longest_rest())
    }

    /// The element with a key, if that has a pigeonhole and so is the only one.
    #[inline(always)]
    pub fn pigeonholed(&self, key: Value) -> Option<Placed> {
        let Some(found) = self.pigeonholes.as_ref().and_then(|holes| holes.get(key)) else {
            slow_path();
            return None;
        };
        Some(found)
    }

    /// The element with any other key, if one look shows that it is the only one.
    #[inline(always)]
    pub fn sole(&self, key: Value) -> Option<Placed> {
        let bucket = self.buckets.get(self.spread.home(key.bits()))?;
        (bucket.sole_key == key).then(|| bucket.placed())
    }

    /// Which bucket has a hash, or would have.
    fn probe(&self, hash: u64) -> usize {
        let mut bucket = self.spread.home(hash);
        while self.buckets[bucket].hash != hash && self.buckets[bucket].place != NOWHERE {
            bucket = (bucket + 1) & (self.buckets.len() - 1);
        }
        bucket
    }

    /// The first place whose key has a hash. With none, it is past the end of the list.
    pub fn first(&self, hash: u64) -> usize {
        self.buckets[self.probe(hash)].place as usize
    }

    /// The next place whose key has the same hash as that of this one.
    pub fn next(&self, place: usize) -> usize {
        self.entries[place].next as usize
    }

    /// Becomes the index of a list that differs in one element, and has the same keys.
    #[inline(always)]
    fn carry(&mut self, list: Value, (place, given): Placed) {
        self.list = list;
        match self.pigeonholes.as_mut().and_then(|holes| holes.given_at(place)) {
            Some(held) => *held = given,
            None => {
                slow_path();
                self.carry_in_bucket(place, given);
            }
        }
    }

    #[inline(never)]
    fn carry_in_bucket(&mut self, place: usize, given: Value) {
        self.labels = Labels::default();
        if let Some(bucket) = self.buckets.get_mut(self.entries[place].bucket as usize) {
            bucket.given = given;
        }
    }

    /// Moves those keys that it can to pigeonholes.
    fn add_pigeonholes(&mut self) {
        let buckets = self.entries.iter().filter_map(|entry| self.buckets.get(entry.bucket as usize));
        let sole = buckets.filter(|it| it.sole_key != Value::NONE).map(|it| (it.sole_key, it.placed()));
        let holes = Pigeonholes::new(&Vec::from_iter(sole));
        for bucket in self.buckets.iter_mut().filter(|bucket| holes.get(bucket.sole_key).is_some()) {
            bucket.sole_key = Value::NONE;
        }
        self.pigeonholes = Some(holes);
    }

    fn add_labels(&mut self, flat: Value) {
        let bucket = |entry: &Entry| self.buckets.get(entry.bucket as usize);
        let sole = |entry| bucket(entry).map_or((Value::NONE, Value::ZERO), |it| (it.sole_key, it.given));
        self.labels = Labels::new(flat, self.entries.iter().map(sole));
    }
}

impl Heap {
    /// Like [`replace`](Self::replace), for an element with the same key. The new list takes over the old one's index,
    /// in which `given` is what a search is to give for the element.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn update(&mut self, slot: usize, list: Value, place: usize, element: Value, given: Value) -> Value {
        let updated = self.replace(list, place, element);
        match self.indices.get_mut(slot) {
            Some(slot) if slot.front.list == list => slot.front.carry(updated, (place, given)),
            Some(slot) => {
                slow_path();
                slot.carry_behind(list, updated, (place, given));
            }
            None => {}
        }
        updated
    }

    pub(super) fn hash_of_key(&mut self, key: Value) -> u64 {
        if key.is_exact() { key.bits() } else { self.hash(key) }
    }

    pub(super) fn make_index(&mut self, &Search { slot, path, method, item }: &Search, list: Value) {
        let flat = self.flatten(list);
        let hash = |place| Some((place, self.hash_of_key(key_of(self, self.field(flat, place), path)?)));
        let hashes = Vec::from_iter((0..list.length()).filter_map(hash));
        let spare = if hashes.len() <= FEW_KEYS { 4 } else { 2 };
        let size = (spare * hashes.len().max(1)).next_power_of_two();
        let mut index = Index {
            list,
            pigeonholes: None,
            labels: Labels::default(),
            spread: Spread::best(&hashes, size),
            buckets: vec![
                Bucket { sole_key: Value::NONE, given: Value::ZERO, hash: 0, place: NOWHERE };
                size
            ],
            entries: vec![Entry { bucket: NOWHERE, next: NOWHERE }; list.length()],
        };
        for (place, hash) in hashes.into_iter().rev() {
            let element = self.field(flat, place);
            let bucket = index.probe(hash);
            let next = index.buckets[bucket].place;
            let sole_key = key_of(self, element, path).filter(|key| key.is_exact() && next == NOWHERE);
            index.buckets[bucket] = Bucket {
                sole_key: sole_key.unwrap_or(Value::NONE),
                given: given(self, element, item),
                hash,
                place: place as u32,
            };
            index.entries[place] = Entry { bucket: bucket as u32, next };
        }
        match method {
            Method::Index => index.add_pigeonholes(),
            Method::Label => index.add_labels(flat),
            Method::Scan | Method::Links | Method::Bindings => {}
        }
        self.indices.get_or_add(slot).add(index);
    }
}
