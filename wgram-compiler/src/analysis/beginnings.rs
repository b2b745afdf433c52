//! The last resort in describing a metanotion: its first words, and after them any string.
//!
//! It is for grammars with hundreds of nested metanotions, where each is compared with most others, and so
//! every state counts. Their words leave hardly a pair of marks that cannot follow each other.

use super::automaton::{Automaton, State, Transition};
use super::minimise::minimise;
use super::nfa::Nfa;
use super::subsets::Subsets;

/// How many states each automaton spends on its first words.
const MOST_STATES: usize = 100;
/// A subset with more members than this is past the first words, and is dear to follow.
const MOST_MEMBERS: usize = 64;
/// The state that accepts any string.
const BEYOND: State = 0;
/// The state for the first subset that is followed.
const FIRST: State = 1;

/// For each start and end, a small automaton that accepts all that leads from one to the other.
pub fn by_beginnings(nfa: &Nfa, ends: &[(State, State)]) -> Vec<Automaton> {
    let mut subsets = nfa.subsets(ends);
    let any_string = nfa.roughly();
    ends.iter().map(|&(start, end)| build(&mut subsets, &any_string, start, end)).collect()
}

fn build(subsets: &mut Subsets, any_string: &Automaton, start: State, end: State) -> Automaton {
    let mut rows = vec![any_string.transitions(BEYOND).to_vec()];
    let mut accepting = vec![true];
    let mut followed = vec![subsets.number(&[start])];
    while let Some(&subset) = followed.get(rows.len() - FIRST as usize) {
        let mut row = Vec::new();
        for step in subsets.transitions(subset) {
            let is_small = subsets.members[step.to as usize].len() <= MOST_MEMBERS;
            if is_small && followed.len() < MOST_STATES && !followed.contains(&step.to) {
                followed.push(step.to);
            }
            let index = followed.iter().position(|&it| it == step.to);
            row.push(Transition { to: index.map_or(BEYOND, |index| FIRST + index as State), ..step });
        }
        rows.push(row);
        accepting.push(subsets.members[subset as usize].binary_search(&end).is_ok());
    }
    minimise(&rows, &accepting, FIRST)
}
