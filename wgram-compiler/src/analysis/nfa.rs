//! Building an [`Automaton`]: Thompson's construction, and then subsets.

use super::automaton::{Automaton, State, Transition};
use super::letter::Letter;
use super::minimise::minimise;
use super::subsets::{Subsets, divide};

/// Past this many states, a language is described more roughly.
const MOST_STATES: usize = 4000;

#[derive(Default)]
pub struct Nfa {
    transitions: Vec<Vec<Transition>>,
    free_moves: Vec<Vec<State>>,
}

impl Nfa {
    pub fn state(&mut self) -> State {
        self.transitions.push(Vec::new());
        self.free_moves.push(Vec::new());
        self.transitions.len() as State - 1
    }

    pub(super) fn size(&self) -> usize {
        self.transitions.len()
    }

    pub fn link(&mut self, from: State, to: State) {
        self.free_moves[from as usize].push(to);
    }

    /// The state after `mark`.
    pub fn mark(&mut self, from: State, mark: char) -> State {
        let letter = Letter::of(mark);
        self.letters(from, &[(letter, letter)])
    }

    /// The state after any one letter of these ranges.
    pub fn letters(&mut self, from: State, ranges: &[(Letter, Letter)]) -> State {
        let to = self.state();
        for &(first, last) in ranges {
            self.transitions[from as usize].push(Transition { first, last, to });
        }
        to
    }

    /// The state after any notion of `automaton`.
    pub fn embed(&mut self, from: State, automaton: &Automaton) -> State {
        let to = self.state();
        let base = self.copy(automaton);
        for state in automaton.states().filter(|&state| automaton.accepts(state)) {
            self.link(base + state, to);
        }
        self.link(from, base);
        to
    }

    /// Adds the automaton's states, in their order, and returns the first.
    pub fn copy(&mut self, automaton: &Automaton) -> State {
        let base = self.transitions.len() as State;
        for state in automaton.states() {
            let mut row = automaton.transitions(state).to_vec();
            for step in &mut row {
                step.to += base;
            }
            self.transitions.push(row);
            self.free_moves.push(Vec::new());
        }
        base
    }

    /// The notions that lead from `start` to `end`, unless that takes too many states.
    pub fn automaton(&self, start: State, end: State) -> Option<Automaton> {
        self.automata(&[(start, end)], MOST_STATES)?.pop()
    }

    /// An automaton for each start and end, unless they take more than `most_states` between them.
    pub(super) fn automata(&self, ends: &[(State, State)], most_states: usize) -> Option<Vec<Automaton>> {
        let mut subsets = self.subsets(ends);
        let starts: Vec<State> = ends.iter().map(|&(start, _)| subsets.number(&[start])).collect();
        let mut rows = Vec::new();
        while rows.len() < subsets.members.len() {
            rows.push(subsets.transitions(rows.len() as State));
            if subsets.members.len() > most_states {
                return None;
            }
        }
        let automaton = |(start, &(_, end)): (State, &(State, State))| {
            let has_end = |members: &Vec<State>| members.binary_search(&end).is_ok();
            minimise(&rows, &subsets.members.iter().map(has_end).collect::<Vec<_>>(), start)
        };
        Some(starts.into_iter().zip(ends).map(automaton).collect())
    }

    /// The sets of states that it can be in, which keep these ends among their members.
    pub(super) fn subsets(&self, ends: &[(State, State)]) -> Subsets<'_> {
        Subsets::new(&self.transitions, &self.free_moves, ends.iter().map(|&(_, end)| end))
    }

    /// Every string of the letters that occur here.
    pub fn roughly(&self) -> Automaton {
        let mut row = Vec::new();
        divide(&mut self.transitions.concat(), |first, last, _| row.push(Transition { first, last, to: 0 }));
        minimise(&[row], &[true], 0)
    }
}
