//! The marks that Rust must drop: texts, large integers and users' values.
//!
//! Each has an entry that never moves, so an interned text is one word for as long as it lives. A mark bit
//! stays set from one collection to the next, and that is what makes an entry old.

use std::hash::{BuildHasher, BuildHasherDefault, Hash, Hasher};
use std::sync::{Arc, OnceLock};

use num_bigint::BigInt;

use super::{Heap, MOST_WORDS, Scope};
use crate::hash::{Map, Mixer};
use crate::mark::UserMark;
use crate::{Stop, Value};

/// A text of up to this many bytes is interned. Names are, and hashing a longer one would seldom pay.
pub(super) const INTERNED_BYTES: usize = 40;
/// About what an entry and its allocation take, in words.
const OVERHEAD: usize = 12;
/// What a user's value is taken to own besides itself, in words. It cannot be measured, and this has such values
/// collected about once in a thousand.
const UNSEEN: usize = 20;
/// Enough ballast to bring on a collection by itself.
const MOST_BALLAST: usize = 1 << 16;

pub(super) struct Text {
    pub string: Arc<str>,
    /// In characters.
    pub size: usize,
    /// The offsets of evenly spaced characters, once they are needed to find one.
    pub milestones: OnceLock<Box<[u32]>>,
}

impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        self.string == other.string
    }
}

impl Hash for Text {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.string.hash(state);
    }
}

#[derive(PartialEq, Hash)]
pub(super) enum Foreign {
    Text(Text),
    Integer(BigInt),
    User(UserMark),
}

impl Foreign {
    /// In words.
    fn footprint(&self) -> usize {
        OVERHEAD
            + match self {
                Foreign::Text(text) => text.string.len() / 8,
                Foreign::Integer(integer) => integer.bits() as usize / 64,
                Foreign::User(mark) => size_of_val(&*mark.0) / 8 + UNSEEN,
            }
    }
}

struct Entry {
    value: Foreign,
    hash: OnceLock<u64>,
    is_marked: bool,
}

#[derive(Default)]
pub(super) struct Table {
    entries: Vec<Option<Entry>>,
    free: Vec<usize>,
    /// The entries made since the last collection.
    young: Vec<usize>,
    /// By their bytes, so that a joined text can be found before it is known to be a string.
    pub interned: Map<Arc<[u8]>, usize>,
    footprint: usize,
}

impl Table {
    /// In words.
    pub fn footprint(&self) -> usize {
        self.footprint
    }

    #[inline]
    fn entry(&self, mark: Value) -> &Entry {
        self.entries[mark.start()].as_ref().expect("the collector keeps what a live value stands for")
    }

    #[inline]
    pub fn get(&self, mark: Value) -> &Foreign {
        &self.entry(mark).value
    }

    pub fn hash(&self, mark: Value) -> u64 {
        let entry = self.entry(mark);
        *entry.hash.get_or_init(|| BuildHasherDefault::<Mixer>::new().hash_one(&entry.value))
    }

    pub fn unmark_all(&mut self) {
        for entry in self.entries.iter_mut().flatten() {
            entry.is_marked = false;
        }
    }

    #[inline]
    pub fn mark(&mut self, mark: Value) {
        if let Some(entry) = &mut self.entries[mark.start()] {
            entry.is_marked = true;
        }
    }

    /// Drops what is not marked.
    pub fn sweep(&mut self, scope: Scope) {
        while let Some(index) = self.young.pop() {
            self.drop_if_unmarked(index);
        }
        if scope == Scope::All {
            for index in 0..self.entries.len() {
                self.drop_if_unmarked(index);
            }
        }
    }

    fn drop_if_unmarked(&mut self, index: usize) {
        let Some(entry) = self.entries[index].take_if(|entry| !entry.is_marked) else { return };
        self.free.push(index);
        self.footprint -= entry.value.footprint();
        if let Foreign::Text(text) = &entry.value
            && text.string.len() <= INTERNED_BYTES
        {
            self.interned.remove(text.string.as_bytes());
        }
    }
}

impl Heap {
    /// Gives a value an entry, and says which.
    pub(super) fn add_foreign(&mut self, value: Foreign) -> Result<usize, Stop> {
        let table = &mut self.foreign;
        let footprint = value.footprint();
        // Garbage counts too, since none is collected before the next pause.
        if table.footprint + footprint > 2 * MOST_WORDS {
            return Err(Stop::Memory);
        }
        table.footprint += footprint;
        let index = table.free.pop().unwrap_or_else(|| {
            table.entries.push(None);
            table.entries.len() - 1
        });
        table.entries[index] = Some(Entry { value, hash: OnceLock::new(), is_marked: false });
        table.young.push(index);
        // Generated code watches only the size of the heap, so unused words stand in for this memory.
        self.words.add_blank(footprint.min(MOST_BALLAST));
        Ok(index)
    }
}
