//! Where a value of a metanotion can end in a text.

use super::{Position, short_run};
use crate::definition::{Automaton, Landmark, Room, Runs, Word};
use crate::{Heap, Value};

/// The ends that an automaton accepts, nearest first, leaving out those that the rest cannot go on from.
pub struct Ends {
    automaton: Automaton,
    room: Room,
    at: Position,
    /// `None` once no longer value is possible.
    state: Option<u16>,
}

impl Landmark {
    pub const fn new(mark: char, count: u32, runs_before: u32) -> Landmark {
        Landmark { run: short_run(mark as u32, count as u64), runs_before: runs_before as usize }
    }
}

impl Ends {
    #[inline]
    pub fn new(automaton: Automaton, room: Room, from: Position) -> Self {
        Ends { automaton, room, at: from, state: Some(0) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next(&mut self, heap: &mut Heap, text: Value) -> Option<Position> {
        match self.room {
            Room::Word(word) => self.next_by_landmarks(heap, text, word),
            Room::Runs(room) => self.next_by_automaton(heap, text, room),
        }
    }

    /// The next place where a word may start.
    #[inline(never)]
    fn next_by_landmarks(&mut self, heap: &mut Heap, text: Value, word: &Word) -> Option<Position> {
        loop {
            let from = self.at;
            let run = heap.sight(text, &word.landmarks, word.followers, from.run)?;
            self.at = Position { run: run + 1, offset: 0 };
            let (_, count) = heap.run(heap.field(text, run));
            let start = count.checked_sub(word.first_run).map(|offset| Position { run, offset });
            if start >= Some(from) {
                return start;
            }
        }
    }

    #[inline(never)]
    fn next_by_automaton(&mut self, heap: &Heap, text: Value, room: Runs) -> Option<Position> {
        let words = heap.elements(text);
        let mut state = self.state.take()?;
        loop {
            (self.at.run, state) = cross_words(self.automaton, words, self.at.run, state);
            let here = self.at;
            let (accepts, _) = self.automaton[usize::from(state)];
            let Some(&word) = words.get(here.run) else { return accepts.then_some(here) };
            let (mark, count) = heap.run(word);
            let left = count - here.offset;
            let room = if accepts || left > 1 { find(room, mark).unwrap_or(0) } else { 0 };
            let count = if left > room { left - room } else { 1 };
            let next = steps(self.automaton, state, mark, count);
            if next.is_some() {
                self.at = here.after(count, left);
            }
            if accepts && left <= room {
                self.state = next;
                return Some(here);
            }
            state = next?;
        }
    }

    /// How far the automaton has got.
    pub(super) fn reached(&self) -> Position {
        self.at
    }
}

/// Most marks are runs of their own inside a word, where no value ends and only one mark can come next.
#[inline(always)]
fn cross_words(automaton: Automaton, words: &[Value], mut run: usize, mut state: u16) -> (usize, u16) {
    while let (false, &[(mark, _, next)]) = automaton[usize::from(state)]
        && words.get(run) == Some(&short_run(mark, 1))
    {
        (run, state) = (run + 1, next);
    }
    (run, state)
}

pub(crate) fn accepts_run(automaton: Automaton, mark: char, count: u64) -> bool {
    let state = if count == 0 { Some(0) } else { steps(automaton, 0, mark.into(), count) };
    state.is_some_and(|state| automaton[usize::from(state)].0)
}

/// What the range that has `mark` gives.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn find<T: Copy>(mut ranges: &[(u32, u32, T)], mark: u32) -> Option<T> {
    // Only a class such as all of Unicode's letters has enough ranges for halving to pay.
    if ranges.len() > 16 {
        ranges = &ranges[ranges.partition_point(|&(_, last, _)| last < mark)..];
    }
    let &(first, _, found) = ranges.iter().find(|&&(_, last, _)| mark <= last)?;
    (first <= mark).then_some(found)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn steps(automaton: Automaton, state: u16, mark: u32, count: u64) -> Option<u16> {
    let next = find(automaton[usize::from(state)].1, mark)?;
    if count == 1 || next == state { Some(next) } else { many_steps(automaton, next, mark, count - 1) }
}

/// Finds the automaton's cycle on `mark` by Brent's method, and leaves out its laps.
fn many_steps(automaton: Automaton, mut state: u16, mark: u32, mut count: u64) -> Option<u16> {
    let mut anchor = state;
    let mut since = 0;
    let mut span = 1;
    while count > 0 {
        state = find(automaton[usize::from(state)].1, mark)?;
        count -= 1;
        since += 1;
        if state == anchor {
            count %= since;
        } else if since == span {
            anchor = state;
            since = 0;
            span *= 2;
        }
    }
    Some(state)
}
