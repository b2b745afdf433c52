//! Minimal deterministic automata over marks.

use crate::graph::Components;

pub type State = u32;

/// A transition on every mark from `first` to `last`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    pub first: char,
    pub last: char,
    pub to: State,
}

/// Minimal, without a dead state, and numbered breadth first, so that equal languages have equal automata.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Automaton {
    pub(super) edges: Vec<Vec<Edge>>,
    pub(super) accepting: Vec<bool>,
}

/// The runs of one mark whose lengths are `least`, `least + step` and so on, up to `most`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tally {
    pub mark: char,
    pub least: u64,
    pub most: Option<u64>,
    pub step: u64,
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

    pub fn states(&self) -> std::ops::Range<State> {
        0..self.edges.len() as State
    }

    pub fn edges(&self, state: State) -> &[Edge] {
        &self.edges[state as usize]
    }

    pub fn accepts(&self, state: State) -> bool {
        self.accepting[state as usize]
    }

    pub fn step(&self, state: State, mark: char) -> Option<State> {
        for edge in self.edges(state) {
            if edge.first <= mark && mark <= edge.last {
                return Some(edge.to);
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
        let targets = |edges: &Vec<Edge>| edges.iter().map(|edge| edge.to as usize).collect();
        let components = Components::new(&self.edges.iter().map(targets).collect::<Vec<_>>());
        if components.cyclic.contains(&true) {
            return None;
        }
        let mut counts = vec![0u64; self.edges.len()];
        for &state in components.groups.iter().flatten() {
            let through = |edge: &Edge| {
                counts[edge.to as usize].saturating_mul(edge.last as u64 - edge.first as u64 + 1)
            };
            let here = u64::from(self.accepting[state]);
            counts[state] = self.edges[state].iter().map(through).fold(here, u64::saturating_add);
        }
        Some(counts[0])
    }

    /// The language as a tally, if it is one.
    pub fn tally(&self) -> Option<Tally> {
        let mark = self.edges[0].first()?.first;
        if !self.edges.iter().flatten().all(|edge| edge.first == mark && edge.last == mark) {
            return None;
        }
        // The automaton is a path or a lasso, so three laps show every gap.
        let (limit, mut state, mut lengths) = (3 * self.edges.len() as u64, Some(Self::START), Vec::new());
        for length in 0..=limit {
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
        let (mut path, mut whole) = (Vec::new(), None);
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

    /// The pairs of states that one mark can lead to from `here` in `self` and `there` in `other`.
    pub fn steps_with(&self, here: State, other: &Automaton, there: State) -> Vec<(State, State)> {
        let mut pairs = Vec::new();
        for ours in self.edges(here) {
            for theirs in other.edges(there) {
                if ours.first <= theirs.last && theirs.first <= ours.last {
                    pairs.push((ours.to, theirs.to));
                }
            }
        }
        pairs
    }
}
