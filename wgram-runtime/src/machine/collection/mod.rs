//! When garbage is collected, and from which roots.
//!
//! The work is linear in allocation. A collection of the young costs its roots and survivors, and at least as
//! many words are allocated before the next. A collection of all waits until the heap has at least doubled.

#[cfg(test)]
mod tests;

use super::{BURST, Machine};
use crate::heap::{MOST_WORDS, Scope};
use crate::{Stop, Value};

/// The least that the heap grows between collections: small enough to stay in the processor's cache.
const NURSERY: usize = 1 << 15;
/// How many words are allocated between collections for each root, since a deep recursion has many.
const WORDS_PER_ROOT: usize = 4;
/// Until this much is live, the old generation may grow faster, since memory is then cheaper than time.
const SMALL_HEAP: usize = 1 << 18;
/// The most garbage that is left to pile up, in words.
const MOST_GROWTH: usize = MOST_WORDS / 2;

pub(super) struct Schedule {
    /// The size of the heap and the trail at which to collect.
    next: usize,
    /// The footprint of the old generation at which a collection is of all.
    next_of_all: usize,
    scope: Scope,
}

impl Default for Schedule {
    fn default() -> Self {
        Schedule { next: NURSERY, next_of_all: NURSERY, scope: Scope::Young }
    }
}

impl Machine<'_> {
    pub(super) fn collect_if_due(&mut self) -> Result<(), Stop> {
        if self.growing_size() < self.schedule.next {
            return Ok(());
        }
        let scope = self.schedule.scope;
        let roots = self.collect(scope);
        let live = self.heap.footprint() + 2 * self.store.trail.len();
        if scope == Scope::All {
            if live > MOST_WORDS {
                return Err(Stop::Memory);
            }
            let growth = live + 4 * live.min(SMALL_HEAP);
            self.schedule.next_of_all = live + growth.clamp(NURSERY, MOST_GROWTH);
        }
        self.schedule.scope = if live >= self.schedule.next_of_all { Scope::All } else { Scope::Young };
        self.schedule.next = self.growing_size() + (WORDS_PER_ROOT * roots).clamp(NURSERY, MOST_GROWTH);
        // A collection waits for a pause, which may come a burst late.
        self.heap.expect_at_most(self.schedule.next + 2 * BURST as usize);
        Ok(())
    }

    /// In words.
    fn growing_size(&self) -> usize {
        self.heap.size() + 2 * self.store.trail.len()
    }

    /// Those before it have lived through a collection, so all that they saved is old.
    fn last_old_choice(&self) -> usize {
        self.choices.partition_point(|choice| self.heap.is_old(choice.heap as usize)).saturating_sub(1)
    }

    /// Says how many roots there are.
    fn collect(&mut self, scope: Scope) -> usize {
        self.tidy_trail();
        let mut roots = 0;
        let first_choice = if scope == Scope::Young { self.last_old_choice() } else { 0 };
        let first_saved = self.choices.get(first_choice).map_or(0, |it| it.saved as usize);
        // Tidying the trail looks at every choice.
        let choices = self.choices.len() - if self.store.trail.is_empty() { first_choice } else { 0 };
        let relocation = self.heap.collect(scope, |visit| {
            roots = choices;
            let mut visit = |values: &mut [Value]| {
                roots += values.len();
                visit(values);
            };
            visit(&mut self.registers[..self.resume.1]);
            visit(&mut self.frames[..self.top.max(self.protected)]);
            visit(&mut self.saved[first_saved..]);
            visit(self.store.trail.as_flattened_mut());
            visit(&mut self.deepest.values);
            self.reader.visit(&mut visit);
            self.tables.visit(&mut visit);
            self.failures.visit(&mut visit);
            self.verdicts.visit(&mut visit);
        });
        for choice in &mut self.choices[first_choice..] {
            choice.heap = relocation.address(choice.heap as usize) as u32;
        }
        roots
    }
}
