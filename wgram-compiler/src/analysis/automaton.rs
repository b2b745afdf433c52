//! Minimal deterministic automata over marks.

use super::letter::Letter;
use crate::graph::Components;

pub type State = u32;

/// A step on every letter from `first` to `last`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Transition {
    pub first: Letter,
    pub last: Letter,
    pub to: State,
}

/// The part of a [`Transition`] that is on characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    pub first: char,
    pub last: char,
    pub to: State,
}

/// Minimal, without a dead state, and numbered breadth first, so that equal languages have equal automata.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Automaton {
    /// For each state, in the order of their letters.
    transitions: Vec<Vec<Transition>>,
    edges: Vec<Vec<Edge>>,
    accepting: Vec<bool>,
}

/// The runs of one mark whose lengths are `least`, `least + step` and so on, up to `most`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tally {
    pub mark: char,
    pub least: u64,
    pub most: Option<u64>,
    pub step: u64,
}

impl Transition {
    fn on_characters(&self) -> Option<Edge> {
        let first = self.first.as_char()?;
        Some(Edge { first, last: self.last.as_char().unwrap_or(char::MAX), to: self.to })
    }

    /// How many marks it takes, unless it takes a Rust type's.
    fn marks(&self) -> Option<u64> {
        self.last.as_char().map(|_| u64::from(self.last.0 - self.first.0) + 1)
    }
}

impl Tally {
    pub fn any(mark: char) -> Self {
        Tally { mark, least: 0, most: None, step: 1 }
    }

    /// Whether it has every length that `other` has.
    pub fn includes(&self, other: &Tally) -> bool {
        let below_most = self.most.is_none_or(|most| other.most.is_some_and(|other| other <= most));
        let in_step = other.most == Some(other.least) || other.step.is_multiple_of(self.step);
        other.least >= self.least
            && (other.least - self.least).is_multiple_of(self.step)
            && below_most
            && in_step
    }
}

impl Automaton {
    pub const START: State = 0;

    pub(super) fn new(transitions: Vec<Vec<Transition>>, accepting: Vec<bool>) -> Self {
        debug_assert_eq!(transitions.len(), accepting.len());
        let edges = transitions.iter().map(|row| row.iter().filter_map(Transition::on_characters).collect());
        Automaton { edges: edges.collect(), transitions, accepting }
    }

    pub fn states(&self) -> std::ops::Range<State> {
        0..self.edges.len() as State
    }

    /// In the order of their letters.
    pub fn transitions(&self, state: State) -> &[Transition] {
        &self.transitions[state as usize]
    }

    /// The transitions on characters.
    pub fn edges(&self, state: State) -> &[Edge] {
        &self.edges[state as usize]
    }

    pub fn accepts(&self, state: State) -> bool {
        self.accepting[state as usize]
    }

    pub fn step(&self, state: State, mark: char) -> Option<State> {
        self.step_on(state, Letter::of(mark))
    }

    pub fn step_on(&self, state: State, letter: Letter) -> Option<State> {
        let row = self.transitions(state);
        let (mut low, mut high) = (0, row.len());
        while low < high {
            let middle = (low + high) / 2;
            if row[middle].last.0 < letter.0 {
                low = middle + 1;
            } else if letter.0 < row[middle].first.0 {
                high = middle;
            } else {
                return Some(row[middle].to);
            }
        }
        None
    }

    pub fn matches(&self, marks: &[char]) -> bool {
        let end = marks.iter().try_fold(Self::START, |state, &mark| self.step(state, mark));
        end.is_some_and(|state| self.accepts(state))
    }

    pub fn is_nullable(&self) -> bool {
        self.accepts(Self::START)
    }

    /// How many notions it accepts, if they are finitely many.
    pub fn count(&self) -> Option<u64> {
        let targets = |row: &Vec<Transition>| row.iter().map(|step| step.to as usize).collect();
        let components = Components::new(&self.transitions.iter().map(targets).collect::<Vec<_>>());
        if components.cyclic.contains(&true) {
            return None;
        }
        let mut counts = vec![0u64; self.transitions.len()];
        for &state in components.groups.iter().flatten() {
            let mut count = u64::from(self.accepting[state]);
            for step in &self.transitions[state] {
                count = count.saturating_add(counts[step.to as usize].saturating_mul(step.marks()?));
            }
            counts[state] = count;
        }
        Some(counts[0])
    }

    /// The language as a tally, if it is one.
    pub fn tally(&self) -> Option<Tally> {
        let mark = self.edges[0].first()?.first;
        let letter = Letter::of(mark);
        if !self.transitions.iter().flatten().all(|step| step.first == letter && step.last == letter) {
            return None;
        }
        // The automaton is a path or a lasso, so three laps show every gap.
        let mut state = Some(Self::START);
        let mut lengths = Vec::new();
        for length in 0..=3 * self.transitions.len() as u64 {
            lengths.extend(state.filter(|&state| self.accepts(state)).map(|_| length));
            state = state.and_then(|state| self.step(state, mark));
        }
        let step = lengths.get(1).map_or(1, |second| second - lengths[0]);
        let most = if state.is_some() { None } else { lengths.last().copied() };
        let even = lengths.windows(2).all(|pair| pair[1] - pair[0] == step);
        even.then_some(Tally { mark, least: *lengths.first()?, most, step })
    }

    /// The longest run of `mark` that a notion can start with, and that one can be; `u64::MAX` for no bound.
    pub fn runs_of(&self, mark: char) -> (u64, Option<u64>) {
        let mut path = Vec::new();
        let mut whole = None;
        let mut next = Some(Self::START);
        while let Some(state) = next {
            if let Some(lap) = path.iter().position(|&seen| seen == state) {
                return (u64::MAX, if whole >= Some(lap as u64) { Some(u64::MAX) } else { whole });
            }
            whole = if self.accepts(state) { Some(path.len() as u64) } else { whole };
            path.push(state);
            next = self.step(state, mark);
        }
        (path.len() as u64 - 1, whole)
    }

    /// Calls `visit` with each pair of states that one letter leads to, from `here` and from `there` in `other`.
    /// Returns whether `other` takes every letter that `self` does.
    pub fn step_with(
        &self,
        here: State,
        other: &Automaton,
        there: State,
        mut visit: impl FnMut(State, State),
    ) -> bool {
        let (ours, theirs) = (self.transitions(here), other.transitions(there));
        let mut covered = true;
        let mut start = 0;
        let mut index = 0;
        while index < ours.len() {
            let step = &ours[index];
            while start < theirs.len() && theirs[start].last.0 < step.first.0 {
                start += 1;
            }
            let mut untaken = step.first.0;
            let mut facing = start;
            while facing < theirs.len() && theirs[facing].first.0 <= step.last.0 {
                covered &= theirs[facing].first.0 <= untaken;
                untaken = theirs[facing].last.0 + 1;
                visit(step.to, theirs[facing].to);
                facing += 1;
            }
            covered &= untaken > step.last.0;
            index += 1;
        }
        covered
    }
}
