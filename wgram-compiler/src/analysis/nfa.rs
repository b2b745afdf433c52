//! Building an [`Automaton`]: Thompson's construction, subsets, then Moore's minimisation.

use super::automaton::{Automaton, Edge, State};
use crate::graph::reaching;
use crate::hash::Map;

/// Past this many states, a language is described more roughly.
const MOST_STATES: usize = 4000;

#[derive(Default)]
pub struct Nfa {
    edges: Vec<Vec<Edge>>,
    free_moves: Vec<Vec<State>>,
}

impl Nfa {
    pub fn state(&mut self) -> State {
        self.edges.push(Vec::new());
        self.free_moves.push(Vec::new());
        self.edges.len() as State - 1
    }

    pub fn link(&mut self, from: State, to: State) {
        self.free_moves[from as usize].push(to);
    }

    /// The state after `mark`.
    pub fn mark(&mut self, from: State, mark: char) -> State {
        let to = self.state();
        self.edges[from as usize].push(Edge { first: mark, last: mark, to });
        to
    }

    /// The state after any notion of `automaton`.
    pub fn embed(&mut self, from: State, automaton: &Automaton) -> State {
        let to = self.state();
        let base = to + 1;
        for state in automaton.states() {
            self.edges.push(automaton.edges(state).iter().map(|e| Edge { to: base + e.to, ..*e }).collect());
            self.free_moves.push(if automaton.accepts(state) { vec![to] } else { Vec::new() });
        }
        self.link(from, base);
        to
    }

    /// The notions that lead from `start` to `end`, unless that takes too many states.
    pub fn automaton(&self, start: State, end: State) -> Option<Automaton> {
        let mut seen = vec![0; self.edges.len()];
        let mut round = 0;
        let mut close = |mut pending: Vec<State>| {
            round += 1;
            let mut closed = Vec::new();
            while let Some(state) = pending.pop() {
                if std::mem::replace(&mut seen[state as usize], round) != round {
                    if state == end || !self.edges[state as usize].is_empty() {
                        closed.push(state);
                    }
                    pending.extend_from_slice(&self.free_moves[state as usize]);
                }
            }
            closed.sort_unstable();
            closed
        };
        let mut subsets = vec![close(vec![start])];
        let mut numbers: Map<Vec<State>, State> = [(subsets[0].clone(), 0)].into_iter().collect();
        let mut raw = Automaton { edges: Vec::new(), accepting: Vec::new() };
        while let Some(subset) = subsets.get(raw.edges.len()) {
            raw.accepting.push(subset.contains(&end));
            let moves: Vec<Edge> = subset.iter().flat_map(|&s| &self.edges[s as usize]).copied().collect();
            let mut edges = Vec::new();
            for (first, last) in ranges(&moves) {
                let covering = moves.iter().filter(|edge| edge.first <= first && last <= edge.last);
                let next = close(covering.map(|edge| edge.to).collect());
                let to = *numbers.entry(next).or_insert_with_key(|next| {
                    subsets.push(next.clone());
                    subsets.len() as State - 1
                });
                edges.push(Edge { first, last, to });
            }
            raw.edges.push(edges);
            if subsets.len() > MOST_STATES {
                return None;
            }
        }
        Some(minimise(&trim(raw)))
    }

    /// Every string of the marks that occur here.
    pub fn roughly(&self) -> Automaton {
        let marks = ranges(&self.edges.concat());
        let edges = marks.into_iter().map(|(first, last)| Edge { first, last, to: 0 }).collect();
        minimise(&Automaton { edges: vec![edges], accepting: vec![true] })
    }
}

/// The marks of `edges`, in ranges that no edge divides.
fn ranges(edges: &[Edge]) -> Vec<(char, char)> {
    let mut bounds: Vec<u32> = edges.iter().flat_map(|e| [e.first as u32, e.last as u32 + 1]).collect();
    bounds.sort_unstable();
    bounds.dedup();
    let ranges =
        bounds.windows(2).filter_map(|pair| char::from_u32(pair[0]).zip(char::from_u32(pair[1] - 1)));
    ranges.filter(|&(first, last)| edges.iter().any(|e| e.first <= first && last <= e.last)).collect()
}

fn trim(mut automaton: Automaton) -> Automaton {
    let targets = |edges: &Vec<Edge>| edges.iter().map(|edge| edge.to as usize).collect();
    let live =
        reaching(&automaton.edges.iter().map(targets).collect::<Vec<_>>(), automaton.accepting.clone());
    automaton.edges.iter_mut().for_each(|edges| edges.retain(|edge| live[edge.to as usize]));
    automaton
}

fn minimise(automaton: &Automaton) -> Automaton {
    let merged = |state: State, classes: &[State]| {
        let mut edges: Vec<Edge> = Vec::new();
        for edge in automaton.edges(state) {
            let to = classes[edge.to as usize];
            match edges.last_mut() {
                Some(last) if last.to == to && last.last as u32 + 1 == edge.first as u32 => {
                    last.last = edge.last
                }
                _ => edges.push(Edge { to, ..*edge }),
            }
        }
        edges
    };
    let mut classes = distances(automaton);
    let mut count = 0;
    loop {
        let mut numbers = Map::default();
        let refine = |state| {
            let fresh = numbers.len() as State;
            *numbers.entry((classes[state as usize], merged(state, &classes))).or_insert(fresh)
        };
        classes = automaton.states().map(refine).collect();
        if std::mem::replace(&mut count, numbers.len()) == numbers.len() {
            break;
        }
    }
    let mut example = vec![0; count];
    automaton.states().for_each(|state| example[classes[state as usize] as usize] = state);
    let (mut order, mut numbers) = (vec![classes[0]], vec![None; count]);
    numbers[classes[0] as usize] = Some(0);
    let mut minimal = Automaton { edges: Vec::new(), accepting: Vec::new() };
    while let Some(&class) = order.get(minimal.edges.len()) {
        let mut edges = merged(example[class as usize], &classes);
        for edge in &mut edges {
            edge.to = *numbers[edge.to as usize].get_or_insert_with(|| {
                order.push(edge.to);
                order.len() as State - 1
            });
        }
        minimal.accepting.push(automaton.accepts(example[class as usize]));
        minimal.edges.push(edges);
    }
    minimal
}

/// How far each state is from accepting. Starting from these classes saves a round for each mark of a word.
fn distances(automaton: &Automaton) -> Vec<State> {
    let mut sources = vec![Vec::new(); automaton.edges.len()];
    for state in automaton.states() {
        automaton.edges(state).iter().for_each(|edge| sources[edge.to as usize].push(state));
    }
    let mut queue: std::collections::VecDeque<_> =
        automaton.states().filter(|&s| automaton.accepts(s)).collect();
    let mut distances: Vec<State> =
        automaton.accepting.iter().map(|&a| if a { 0 } else { State::MAX }).collect();
    while let Some(state) = queue.pop_front() {
        for &source in &sources[state as usize] {
            if distances[source as usize] == State::MAX {
                distances[source as usize] = distances[state as usize] + 1;
                queue.push_back(source);
            }
        }
    }
    distances
}
