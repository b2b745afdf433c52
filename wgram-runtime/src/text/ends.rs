//! Where a value of a metanotion can end in a text.

use super::automaton::{Automaton, cross_words, find, steps};
use super::{Position, short_run};
use crate::definition::{Landmark, Room, Runs, Word};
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
            Room::Word(word) if heap.lacks(text, &word.landmarks) => None,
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
            if self.at.offset == 0 {
                (self.at.run, state) = cross_words(self.automaton, words, self.at.run, state);
            }
            let here = self.at;
            let accepts = self.automaton[usize::from(state)].accepts;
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
