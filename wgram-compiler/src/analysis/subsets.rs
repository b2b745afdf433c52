//! The subset construction. Macros run unoptimised, so its inner loops keep to slices and plain loops.

use super::automaton::{State, Transition};
use super::letter::Letter;
use crate::hash::Map;

/// The sets of states that a nondeterministic automaton can be in, numbered as they are met.
pub struct Subsets<'a> {
    steps: &'a [Vec<Transition>],
    free_moves: &'a [Vec<State>],
    /// For each state, whether it has transitions or is an end.
    matters: Vec<bool>,
    /// Only the states that matter, in order.
    pub members: Vec<Vec<State>>,
    by_members: Map<Vec<State>, State>,
    /// The subset that free moves make of one state, which is the common case, and of several.
    by_target: Vec<Option<State>>,
    by_targets: Map<Vec<State>, State>,
    /// The last closure that met each state.
    seen_in: Vec<u32>,
    closures: u32,
}

impl<'a> Subsets<'a> {
    pub fn new(
        steps: &'a [Vec<Transition>],
        free_moves: &'a [Vec<State>],
        ends: impl Iterator<Item = State>,
    ) -> Self {
        let mut matters: Vec<bool> = steps.iter().map(|row| !row.is_empty()).collect();
        ends.for_each(|end| matters[end as usize] = true);
        Subsets {
            steps,
            free_moves,
            matters,
            members: Vec::new(),
            by_members: Map::default(),
            by_target: vec![None; steps.len()],
            by_targets: Map::default(),
            seen_in: vec![0; steps.len()],
            closures: 0,
        }
    }

    pub fn transitions(&mut self, subset: State) -> Vec<Transition> {
        let mut steps = Vec::new();
        for &state in &self.members[subset as usize] {
            steps.extend_from_slice(&self.steps[state as usize]);
        }
        let mut row = Vec::new();
        divide(&mut steps, |first, last, to| row.push(Transition { first, last, to: self.number(to) }));
        row
    }

    /// The subset of the states that free moves reach from `targets`.
    pub fn number(&mut self, targets: &[State]) -> State {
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
        let free_moves = self.free_moves;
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
pub fn divide(steps: &mut [Transition], mut visit: impl FnMut(Letter, Letter, &[State])) {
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
