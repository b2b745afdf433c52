//! Where a value of a metanotion can end in a text.

use super::{Position, short_run};
use crate::definition::{Ahead, Automaton, Landmarks, Room};
use crate::heap::{Places, Sought};
use crate::{Heap, Value};

/// The ends that an automaton accepts, nearest first, leaving out those that the rest cannot go on from.
pub struct Ends {
    automaton: Automaton,
    room: Room,
    from: Position,
    at: Position,
    /// `None` once no longer value is possible.
    state: Option<u16>,
    /// What a search for landmarks has found, and is yet to be tried.
    sighted: Places,
}

impl Ends {
    #[inline]
    pub fn new(automaton: Automaton, room: Room, from: Position) -> Self {
        Ends { automaton, room, from, at: from, state: Some(0), sighted: Places::default() }
    }

    #[inline]
    pub fn next(&mut self, heap: &mut Heap, text: Value) -> Option<Position> {
        match *self.room {
            [(_, _, Ahead { run, landmarks: Some(landmarks) }), ..] => {
                self.next_by_landmarks(heap, text, run, landmarks)
            }
            _ => self.next_by_automaton(heap, text),
        }
    }

    /// The next place where a word may start, whose first run is `first_run` long.
    fn next_by_landmarks(
        &mut self,
        heap: &mut Heap,
        text: Value,
        first_run: u64,
        landmarks: &Landmarks,
    ) -> Option<Position> {
        let sought = Sought {
            runs: landmarks.rarest.map(|it| short_run(it.mark.into(), it.count.into())),
            distances: landmarks.rarest.map(|it| it.runs_before),
        };
        loop {
            let words = heap.elements(text);
            while let Some(run) = self.sighted.take_first() {
                if !can_go_on(&words[run..], landmarks) {
                    continue;
                }
                let start =
                    heap.run(words[run]).1.checked_sub(first_run).map(|offset| Position { run, offset });
                if start >= Some(self.from) {
                    return start;
                }
            }
            self.sighted = heap.sight(text, sought, self.at.run)?;
            self.at = Position { run: self.sighted.end(), offset: 0 };
        }
    }

    fn next_by_automaton(&mut self, heap: &Heap, text: Value) -> Option<Position> {
        let words = heap.elements(text);
        let mut state = self.state.take()?;
        loop {
            let here = self.at;
            let (accepts, edges) = self.automaton[usize::from(state)];
            let Some(&word) = words.get(here.run) else { return accepts.then_some(here) };
            let (mark, count) = heap.run(word);
            if count == 1 && !accepts {
                // Most marks are inside a word.
                state = find(edges, mark)?;
                self.at.run += 1;
                continue;
            }
            let left = count - here.offset;
            let room = find(self.room, mark).map_or(0, |ahead| ahead.run);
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

/// Whether the word that may start `words` would have a mark after it that its head can go on with.
#[inline(always)]
fn can_go_on(words: &[Value], &Landmarks { last, followers, .. }: &Landmarks) -> bool {
    let Some([word, rest @ ..]) = words.get(last.runs_before as usize..) else { return false };
    let ends_with_its_run = *word == short_run(last.mark.into(), last.count.into());
    let next = if ends_with_its_run { rest.first() } else { Some(word) };
    next.is_none_or(|&next| !next.is_small() || followers >> (next.number() % 64) & 1 == 1)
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
