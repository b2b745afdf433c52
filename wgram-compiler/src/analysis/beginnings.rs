//! The last resort in describing a metanotion: its first words, and after them only which marks can follow which.

use super::automaton::{Automaton, State, Transition};
use super::minimise::minimise;
use super::nfa::Nfa;
use super::subsets::Subsets;

/// How many states each automaton spends on its first words.
const MOST_STATES: usize = 100;
/// A subset with more members than this is past the first words, and is dear to follow.
const MOST_MEMBERS: usize = 64;

/// For each start and end, a small automaton that accepts all that leads from one to the other.
pub fn by_beginnings(nfa: &Nfa, ends: &[(State, State)]) -> Vec<Automaton> {
    let mut subsets = nfa.subsets(ends);
    let after_letter = subsets.transitions_from_anywhere();
    // The first states of each automaton only remember the last letter.
    let rows: Vec<Vec<Transition>> = (after_letter.iter())
        .map(|step| {
            subsets.transitions(step.to).into_iter().flat_map(|step| forget(&after_letter, step)).collect()
        })
        .collect();
    let build = |&(start, end): &(State, State)| build(&mut subsets, &after_letter, rows.clone(), start, end);
    ends.iter().map(build).collect()
}

fn build(
    subsets: &mut Subsets,
    after_letter: &[Transition],
    mut rows: Vec<Vec<Transition>>,
    start: State,
    end: State,
) -> Automaton {
    let first = rows.len();
    let mut followed = vec![subsets.number(&[start])];
    while let Some(&subset) = followed.get(rows.len() - first) {
        let mut row = Vec::new();
        for step in subsets.transitions(subset) {
            let is_small = subsets.members[step.to as usize].len() <= MOST_MEMBERS;
            if is_small && followed.len() < MOST_STATES && !followed.contains(&step.to) {
                followed.push(step.to);
            }
            match followed.iter().position(|&it| it == step.to) {
                Some(index) => row.push(Transition { to: (first + index) as State, ..step }),
                None => row.extend(forget(after_letter, step)),
            }
        }
        rows.push(row);
    }
    let states = after_letter.iter().map(|step| step.to).chain(followed);
    let accepting: Vec<bool> =
        states.map(|subset| subsets.members[subset as usize].binary_search(&end).is_ok()).collect();
    minimise(&rows, &accepting, first as State)
}

/// Steps on the same letters, to the states that remember only those.
fn forget(after_letter: &[Transition], step: Transition) -> impl Iterator<Item = Transition> {
    let first = after_letter.partition_point(|it| it.first < step.first);
    let end = after_letter.partition_point(|it| it.last <= step.last);
    (first..end).map(|index| Transition { to: index as State, ..after_letter[index] })
}
