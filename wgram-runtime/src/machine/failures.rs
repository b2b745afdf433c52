//! The memory of known notions that have no derivation.
//!
//! Without it, rules that can be used in any order make a failing program take exponential time. It costs a
//! hash for each notion, so it is used only once most steps are being undone, and dropped if it never helps.

use super::{Label, Machine, label};
use crate::hash::Map;
use crate::{Stop, Value};

/// Remembering starts when this many more steps are undone than a multiple of those that stand.
const PATIENCE: u64 = 1 << 13;
const MULTIPLE: u64 = 2;
/// It stops when this many notions have been looked up in a row and none was remembered, or so many are.
const FUTILE: u64 = 1 << 16;
const MOST_NOTIONS: usize = 1 << 21;

#[derive(Default)]
pub(super) struct Failures {
    on: bool,
    /// Undone steps that do not count towards starting.
    excused: u64,
    misses: u64,
    /// How many times it has stopped, each of which doubles the next trial.
    stops: u32,
    notions: Vec<Value>,
    by_hash: Map<u64, usize>,
}

impl Failures {
    pub fn excuse(&mut self, undone: u64) {
        self.excused = self.excused.max(undone);
    }

    pub fn visit(&mut self, visit: &mut dyn FnMut(&mut [Value])) {
        visit(&mut self.notions);
    }
}

impl Machine<'_> {
    pub(super) fn review_failures(&mut self) {
        let failures = &self.failures;
        if !failures.on {
            self.failures.on = self.undone > failures.excused + PATIENCE + MULTIPLE * self.path();
        } else if failures.misses > FUTILE << failures.stops.min(8) || failures.notions.len() > MOST_NOTIONS {
            self.failures =
                Failures { excused: 4 * self.undone, stops: failures.stops + 1, ..Failures::default() };
        }
    }

    /// Whether the notion is remembered to have no derivation. If not, it will be should it find none now.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn has_failed(&mut self, procedure: Label, arguments: &[Value]) -> Result<bool, Stop> {
        if self.failures.on { self.recall(procedure, arguments) } else { Ok(false) }
    }

    fn recall(&mut self, procedure: Label, arguments: &[Value]) -> Result<bool, Stop> {
        // A failure inside an unfinished table may only be a suspension.
        if self.choices.is_empty() || !self.tables.are_finished() {
            return Ok(false);
        }
        let key = self.key(procedure, self.reader.setting(), arguments);
        let known = self.failures.by_hash.get(&self.heap.hash(key));
        if known.is_some_and(|&place| self.heap.equal(self.failures.notions[place], key)) {
            self.failures.misses = 0;
            return Ok(true);
        }
        self.failures.misses += 1;
        // Watching must not be what reaches the limit.
        if self.depth + self.choices.len() < self.limits.depth / 4 {
            self.watch(label::UNDERIVED, key)?;
        }
        Ok(false)
    }

    /// Arranges for `label` to learn by [`underived`](Self::underived) whether the next member has no derivation.
    pub(super) fn watch(&mut self, label: Label, subject: Value) -> Result<(), Stop> {
        let place = Value::from_index(self.saved.len());
        self.choose(label, &[subject])?;
        self.push(label::DERIVED, [place, subject])
    }

    pub(super) fn note_derived(&mut self) -> Label {
        let [place, subject] = self.pop();
        // A cut may have dropped the choice.
        if let Some(watched) = self.saved.get_mut(place.index()).filter(|watched| **watched == subject) {
            *watched = Value::ZERO;
        }
        self.caller()
    }

    /// The subject of a watch that the search has come back to, unless its member was derived.
    pub(super) fn underived(&mut self) -> Option<Value> {
        let [subject] = self.restore();
        (subject != Value::ZERO).then_some(subject)
    }

    pub(super) fn note_underived(&mut self) -> Label {
        if let Some(key) = self.underived().filter(|_| self.failures.on) {
            self.failures.by_hash.insert(self.heap.hash(key), self.failures.notions.len());
            self.failures.notions.push(key);
        }
        label::FAIL
    }
}
