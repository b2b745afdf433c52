//! Building an [`Automaton`]: Thompson's construction, and then subsets.
//!
//! Macros run unoptimised, so the inner loops keep to slices and plain loops.

use super::automaton::{Automaton, State, Transition};
use super::letter::Letter;
use super::minimise::minimise;
use crate::hash::Map;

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
        let mut subsets = Subsets::new(self, ends);
        let starts: Vec<State> = ends.iter().map(|&(start, _)| subsets.number(&[start])).collect();
        let mut rows = Vec::new();
        while rows.len() < subsets.members.len() {
            rows.push(subsets.transitions(rows.len()));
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

    /// A superset of the notions from `start` to `end`, which remembers only the last letter.
    pub(super) fn by_neighbours(&self, start: State, end: State) -> Automaton {
        let mut subsets = Subsets::new(self, &[(start, end)]);
        let mut after = vec![subsets.close(&[start])];
        let mut everywhere = Vec::new();
        divide(&mut self.transitions.concat(), |first, last, targets| {
            everywhere.push(Transition { first, last, to: after.len() as State });
            after.push(subsets.close(targets));
        });
        let row = |members: &Vec<State>| {
            let mut taken = vec![false; everywhere.len()];
            for step in members.iter().flat_map(|&state| &self.transitions[state as usize]) {
                let first = everywhere.partition_point(|it| it.first < step.first);
                taken[first..everywhere.partition_point(|it| it.last <= step.last)].fill(true);
            }
            everywhere.iter().zip(taken).filter_map(|(step, taken)| taken.then_some(*step)).collect()
        };
        let accepting: Vec<bool> = after.iter().map(|members| members.contains(&end)).collect();
        minimise(&after.iter().map(row).collect::<Vec<_>>(), &accepting, 0)
    }

    /// Every string of the letters that occur here.
    pub fn roughly(&self) -> Automaton {
        let mut row = Vec::new();
        divide(&mut self.transitions.concat(), |first, last, _| row.push(Transition { first, last, to: 0 }));
        minimise(&[row], &[true], 0)
    }
}

/// The sets of states that an [`Nfa`] can be in, numbered as they are met.
struct Subsets<'a> {
    nfa: &'a Nfa,
    /// For each state, whether it has transitions or is an end.
    matters: Vec<bool>,
    /// Only the states that matter, in order.
    members: Vec<Vec<State>>,
    by_members: Map<Vec<State>, State>,
    /// The subset that free moves make of one state, which is the common case, and of several.
    by_target: Vec<Option<State>>,
    by_targets: Map<Vec<State>, State>,
    /// The last closure that met each state.
    seen_in: Vec<u32>,
    closures: u32,
}

impl<'a> Subsets<'a> {
    fn new(nfa: &'a Nfa, ends: &[(State, State)]) -> Self {
        let mut matters: Vec<bool> = nfa.transitions.iter().map(|row| !row.is_empty()).collect();
        ends.iter().for_each(|&(_, end)| matters[end as usize] = true);
        Subsets {
            nfa,
            matters,
            members: Vec::new(),
            by_members: Map::default(),
            by_target: vec![None; nfa.transitions.len()],
            by_targets: Map::default(),
            seen_in: vec![0; nfa.transitions.len()],
            closures: 0,
        }
    }

    fn transitions(&mut self, subset: usize) -> Vec<Transition> {
        let mut steps = Vec::new();
        for &state in &self.members[subset] {
            steps.extend_from_slice(&self.nfa.transitions[state as usize]);
        }
        let mut row = Vec::new();
        divide(&mut steps, |first, last, to| row.push(Transition { first, last, to: self.number(to) }));
        row
    }

    /// The subset of the states that free moves reach from `targets`.
    fn number(&mut self, targets: &[State]) -> State {
        let known = match *targets {
            [only] => self.by_target[only as usize],
            _ => self.by_targets.get(targets).copied(),
        };
        if let Some(subset) = known {
            return subset;
        }
        let closed = self.close(targets);
        let subset = *self.by_members.entry(closed).or_insert_with_key(|closed| {
            self.members.push(closed.clone());
            self.members.len() as State - 1
        });
        if let [only] = *targets {
            self.by_target[only as usize] = Some(subset);
        } else {
            self.by_targets.insert(targets.to_vec(), subset);
        }
        subset
    }

    fn close(&mut self, targets: &[State]) -> Vec<State> {
        self.closures += 1;
        let seen_in = &mut self.seen_in[..];
        let matters = &self.matters[..];
        let free_moves = &self.nfa.free_moves[..];
        let mut pending = targets.to_vec();
        let mut closed = Vec::new();
        while let Some(state) = pending.pop() {
            let index = state as usize;
            if seen_in[index] != self.closures {
                seen_in[index] = self.closures;
                if matters[index] {
                    closed.push(state);
                }
                if !free_moves[index].is_empty() {
                    pending.extend_from_slice(&free_moves[index]);
                }
            }
        }
        closed.sort_unstable();
        closed
    }
}

/// Calls `visit`, in order, with each range of letters that no step divides, and where the steps on it lead.
fn divide(steps: &mut [Transition], mut visit: impl FnMut(Letter, Letter, &[State])) {
    if let [only] = *steps {
        return visit(only.first, only.last, &[only.to]);
    }
    steps.sort_by_key(|step| step.first.0);
    // The steps before `next` have begun, and those of them that have not ended are open.
    let mut next = 0;
    let mut open: Vec<Transition> = Vec::new();
    let mut targets = Vec::new();
    let mut first = Letter(0);
    while next < steps.len() || !open.is_empty() {
        if open.is_empty() {
            first = steps[next].first;
        }
        while next < steps.len() && steps[next].first.0 == first.0 {
            open.push(steps[next]);
            next += 1;
        }
        let mut last = if next < steps.len() { steps[next].first.0 - 1 } else { u32::MAX };
        targets.clear();
        for step in &open {
            if step.last.0 < last {
                last = step.last.0;
            }
            targets.push(step.to);
        }
        visit(first, Letter(last), &targets);
        open.retain(|step| step.last.0 > last);
        first = Letter(last + 1);
    }
}
