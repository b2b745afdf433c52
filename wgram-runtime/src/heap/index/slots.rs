//! Which lists have an index, and which are watched for whether they are worth one.

use super::{Index, Placed};
use crate::Value;

/// So many lists of one kind have an index at a time.
const MOST_INDICES: usize = 8;
/// So many more are watched, for whether they are worth one.
const CANDIDATES: usize = 4;
/// Few grammars search more kinds of list than this.
const FIXED_SLOTS: usize = 6;

/// One for each kind of list and key that the grammar searches by.
#[derive(Default)]
pub struct Slots {
    /// Generated code knows the number of its slot, so it finds these at fixed places.
    first: [Slot; FIXED_SLOTS],
    others: Vec<Slot>,
}

/// The indices of one kind of list, by one key.
pub struct Slot {
    /// The one that was used last. Generated code looks only here.
    pub front: Index,
    /// The oldest comes first.
    others: Vec<Index>,
    /// Lists with no index, and how often each has been searched. They are only compared, so a collection need not
    /// move them.
    candidates: [(Value, u32); CANDIDATES],
}

impl Slots {
    #[inline(always)]
    pub fn get_mut(&mut self, slot: usize) -> Option<&mut Slot> {
        self.first.get_mut(slot).or_else(|| self.others.get_mut(slot - FIXED_SLOTS))
    }

    pub fn get_or_add(&mut self, slot: usize) -> &mut Slot {
        let Some(other) = slot.checked_sub(FIXED_SLOTS) else { return &mut self.first[slot] };
        if self.others.len() <= other {
            self.others.resize_with(other + 1, Slot::default);
        }
        &mut self.others[other]
    }

    /// Drops the indices of all other lists.
    pub fn retain(&mut self, keeps: impl Fn(Value) -> bool) {
        self.first.iter_mut().chain(&mut self.others).for_each(|slot| slot.retain(&keeps));
    }

    /// In words.
    pub fn footprint(&self) -> usize {
        self.first.iter().chain(&self.others).map(Slot::footprint).sum()
    }
}

impl Default for Slot {
    fn default() -> Slot {
        Slot { front: Index::none(), others: Vec::new(), candidates: [(Value::NONE, 0); CANDIDATES] }
    }
}

impl Slot {
    /// Brings a list's index to the front, if it has one.
    pub fn find(&mut self, list: Value) -> Option<&Index> {
        if self.front.list != list {
            let other = self.others.iter_mut().find(|index| index.list == list)?;
            std::mem::swap(&mut self.front, other);
        }
        Some(&self.front)
    }

    /// Counts a search of a list that has no index, and says how many there have been.
    pub fn count(&mut self, list: Value) -> u32 {
        let known = self.candidates.iter().position(|candidate| candidate.0 == list);
        let place = known.unwrap_or_else(|| {
            self.candidates.copy_within(..CANDIDATES - 1, 1);
            self.candidates[0] = (list, 0);
            0
        });
        self.candidates[place].1 += 1;
        self.candidates[place].1
    }

    pub(super) fn add(&mut self, index: Index) {
        for candidate in self.candidates.iter_mut().filter(|candidate| candidate.0 == index.list) {
            *candidate = (Value::NONE, 0);
        }
        let earlier = std::mem::replace(&mut self.front, index);
        if earlier.list != Value::NONE {
            if self.others.len() + 1 == MOST_INDICES {
                self.others.remove(0);
            }
            self.others.push(earlier);
        }
    }

    /// Hands what is known of a list on to the next, unless that is the index at the front.
    #[inline(never)]
    pub(super) fn carry_behind(&mut self, old: Value, new: Value, change: Placed) {
        if self.find(old).is_some() {
            self.front.carry(new, change);
        } else if let Some(candidate) = self.candidates.iter_mut().find(|candidate| candidate.0 == old) {
            candidate.0 = new;
        }
    }

    fn retain(&mut self, keeps: impl Fn(Value) -> bool) {
        self.others.retain(|index| index.refers_only_to(&keeps));
        if !self.front.refers_only_to(&keeps) {
            self.front = Index::none();
        }
    }

    fn footprint(&self) -> usize {
        self.others.iter().chain([&self.front]).map(Index::bytes).sum::<usize>() / size_of::<Value>()
    }
}
