//! The automata of metanotions, and stepping them over runs of marks.

use super::{MARK_BITS, short_run};
use crate::Value;

/// Its first state is the start.
pub type Automaton = &'static [State];

/// Ranges of marks, in order, each with the state after it.
///
/// A character is known by its code point, and the marks of a Rust type by one code after all of those.
type Edges = &'static [(u32, u32, u16)];

/// Notions are mostly words, so the small letters have a table.
const FIRST_TABLED: u32 = 'a' as u32;
const TABLED: usize = 26;
/// No automaton has so many states.
const NO_CROSSING: u16 = u16::MAX;

pub struct State {
    pub(crate) accepts: bool,
    pub(crate) edges: Edges,
    /// The state after each tabled mark, unless a value can end here.
    crossings: [u16; TABLED],
}

impl State {
    pub const fn new(accepts: bool, edges: Edges) -> State {
        let mut crossings = [NO_CROSSING; TABLED];
        let mut rest = if accepts { &[] } else { edges };
        while let &[(first, last, next), ref later @ ..] = rest {
            let mut mark = if first < FIRST_TABLED { FIRST_TABLED } else { first };
            while mark <= last && mark < FIRST_TABLED + TABLED as u32 {
                crossings[(mark - FIRST_TABLED) as usize] = next;
                mark += 1;
            }
            rest = later;
        }
        State { accepts, edges, crossings }
    }
}

/// Passes the letters of words, single or double, for as long as no value can end. Gives the run and the state there.
#[inline(always)]
pub(super) fn cross_words(automaton: Automaton, words: &[Value], mut run: usize, state: u16) -> (usize, u16) {
    const DOUBLE: u64 = 1 << MARK_BITS;
    let after = |state: &State, letter: u64| {
        let next = usize::from(state.crossings[letter as usize]);
        Some((next, automaton.get(next)?))
    };
    let mut reached = (usize::from(state), &automaton[usize::from(state)]);
    while let Some(word) = words.get(run) {
        // A run that is a node has its low bit set, which the rotation makes high.
        let letter = word.bits().wrapping_sub(short_run(FIRST_TABLED, 1).bits()).rotate_right(1);
        let next = if letter < TABLED as u64 {
            after(reached.1, letter)
        } else if letter.wrapping_sub(DOUBLE) < TABLED as u64 {
            after(reached.1, letter - DOUBLE).and_then(|(_, between)| after(between, letter - DOUBLE))
        } else {
            None
        };
        let Some(next) = next else { break };
        (run, reached) = (run + 1, next);
    }
    (run, reached.0 as u16)
}

pub(crate) fn accepts_run(automaton: Automaton, mark: char, count: u64) -> bool {
    let state = if count == 0 { Some(0) } else { steps(automaton, 0, mark.into(), count) };
    state.is_some_and(|state| automaton[usize::from(state)].accepts)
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
pub(super) fn steps(automaton: Automaton, state: u16, mark: u32, count: u64) -> Option<u16> {
    let next = find(automaton[usize::from(state)].edges, mark)?;
    if count == 1 || next == state { Some(next) } else { many_steps(automaton, next, mark, count - 1) }
}

/// Finds the automaton's cycle on `mark` by Brent's method, and leaves out its laps.
fn many_steps(automaton: Automaton, mut state: u16, mark: u32, mut count: u64) -> Option<u16> {
    let mut anchor = state;
    let mut since = 0;
    let mut span = 1;
    while count > 0 {
        state = find(automaton[usize::from(state)].edges, mark)?;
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

#[cfg(test)]
mod tests {
    use super::{State, cross_words, short_run};

    /// `a`, any number of marks from `Z` to `c`, and `z`.
    static AUTOMATON: &[State] = &[
        State::new(false, &[(0x61, 0x61, 1)]),
        State::new(false, &[(0x5a, 0x63, 1), (0x7a, 0x7a, 2)]),
        State::new(true, &[(0x7a, 0x7a, 2)]),
    ];

    fn crossed(runs: &[(char, u64)]) -> (usize, u16) {
        let words = Vec::from_iter(runs.iter().map(|&(mark, count)| short_run(mark.into(), count)));
        cross_words(AUTOMATON, &words, 0, 0)
    }

    #[test]
    fn words_are_crossed_until_a_value_can_end() {
        assert_eq!(crossed(&[('a', 2), ('c', 1), ('z', 1), ('y', 1)]), (3, 2));
        assert_eq!(crossed(&[('a', 1), ('z', 2)]), (1, 1));
        assert_eq!(crossed(&[('a', 1), ('b', 1)]), (2, 1));
    }

    #[test]
    fn any_other_run_is_left_to_be_stepped_over() {
        for run in [('b', 3), ('Z', 1), ('d', 1), ('d', 2), ('\u{80}', 1)] {
            assert_eq!(crossed(&[('a', 1), run]), (1, 1), "{run:?}");
        }
    }
}
