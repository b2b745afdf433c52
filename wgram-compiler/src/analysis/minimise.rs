//! Moore's minimisation, which also drops dead states and numbers the rest breadth first.

use std::borrow::Cow;
use std::collections::VecDeque;

use super::automaton::{Automaton, State, Transition};
use super::numbering::Numbering;

/// The distance of a state from which nothing is accepted.
const DEAD: u32 = u32::MAX;

/// `rows` has the transitions of each state of a deterministic automaton, in the order of their letters.
pub fn minimise(rows: &[Vec<Transition>], accepting: &[bool], start: State) -> Automaton {
    let distances = distances(rows, accepting);
    let mut rows = Cow::Borrowed(rows);
    if distances.contains(&DEAD) {
        for row in rows.to_mut() {
            row.retain(|step| distances[step.to as usize] != DEAD);
        }
    }
    let classes = classes(&rows, &distances);
    let mut numbers = vec![None; rows.len()];
    numbers[classes[start as usize] as usize] = Some(Automaton::START);
    // One state of each class.
    let mut order = vec![start as usize];
    let mut minimal = Vec::new();
    while let Some(&state) = order.get(minimal.len()) {
        let mut row: Vec<Transition> = Vec::new();
        for step in &rows[state] {
            let to = *numbers[classes[step.to as usize] as usize].get_or_insert_with(|| {
                order.push(step.to as usize);
                order.len() as State - 1
            });
            match row.last_mut() {
                Some(before) if before.to == to && before.last.next() == step.first => {
                    before.last = step.last
                }
                _ => row.push(Transition { to, ..*step }),
            }
        }
        minimal.push(row);
    }
    Automaton::new(minimal, order.iter().map(|&state| accepting[state]).collect())
}

/// The notions that both accept, unless that takes more than `most_states`.
pub fn intersection(one: &Automaton, other: &Automaton, most_states: usize) -> Option<Automaton> {
    let mut pairs = vec![(Automaton::START, Automaton::START)];
    let mut numbering = Numbering::default();
    numbering.number(0);
    let mut rows = Vec::new();
    while let Some(&(here, there)) = pairs.get(rows.len()) {
        let mut row = Vec::new();
        for ours in one.transitions(here) {
            for theirs in other.transitions(there) {
                if ours.first.0 <= theirs.last.0 && theirs.first.0 <= ours.last.0 {
                    let (to, is_new) = numbering.number((ours.to as u64) << 32 | theirs.to as u64);
                    pairs.extend(is_new.then_some((ours.to, theirs.to)));
                    let to = to as State;
                    let first = ours.first.max(theirs.first);
                    row.push(Transition { first, last: ours.last.min(theirs.last), to });
                }
            }
        }
        rows.push(row);
        if pairs.len() > most_states {
            return None;
        }
    }
    let accepting: Vec<bool> =
        pairs.iter().map(|&(here, there)| one.accepts(here) && other.accepts(there)).collect();
    let is_all_of_one = pairs.len() == one.states().len()
        && one
            .states()
            .all(|it| rows[it as usize] == one.transitions(it) && accepting[it as usize] == one.accepts(it));
    Some(if is_all_of_one { one.clone() } else { minimise(&rows, &accepting, 0) })
}

/// How far each state is from accepting. Starting from these classes saves a round for each mark of a word.
fn distances(rows: &[Vec<Transition>], accepting: &[bool]) -> Vec<u32> {
    let mut sources = vec![Vec::new(); rows.len()];
    for (state, row) in rows.iter().enumerate() {
        for step in row {
            sources[step.to as usize].push(state);
        }
    }
    let mut queue: VecDeque<usize> = (0..rows.len()).filter(|&state| accepting[state]).collect();
    let mut distances: Vec<u32> = accepting.iter().map(|&accepts| if accepts { 0 } else { DEAD }).collect();
    while let Some(state) = queue.pop_front() {
        for &source in &sources[state] {
            if distances[source] == DEAD {
                distances[source] = distances[state] + 1;
                queue.push_back(source);
            }
        }
    }
    distances
}

/// For each state, one of the states that accept the same notions.
fn classes(rows: &[Vec<Transition>], distances: &[u32]) -> Vec<State> {
    let mut states: Vec<State> = (0..rows.len() as State).collect();
    states.sort_by_key(|&state| distances[state as usize]);
    let is_as_far = |one: &State, other: &State| distances[*one as usize] == distances[*other as usize];
    let mut blocks: Vec<Vec<State>> = states.chunk_by(is_as_far).map(<[State]>::to_vec).collect();
    let mut classes = vec![0; rows.len()];
    for block in &blocks {
        block.iter().for_each(|&state| classes[state as usize] = block[0]);
    }
    // The blocks nearest to accepting come first, so that one round carries a difference back through a word.
    let mut has_split = true;
    while has_split {
        has_split = false;
        let mut finer = Vec::new();
        for block in blocks {
            let parts = split(&block, rows, &classes);
            has_split |= parts.len() > 1;
            for part in parts {
                part.iter().for_each(|&state| classes[state as usize] = part[0]);
                if part.len() > 1 {
                    finer.push(part);
                }
            }
        }
        blocks = finer;
    }
    classes
}

/// Parts a block by the classes that each letter leads to.
fn split(block: &[State], rows: &[Vec<Transition>], classes: &[State]) -> Vec<Vec<State>> {
    let mut parts: Vec<Vec<State>> = Vec::new();
    let mut numbering = Numbering::default();
    for &state in block {
        let row = &rows[state as usize];
        let mut key = digest(row, classes);
        loop {
            let (part, is_new) = numbering.number(key);
            if is_new {
                break parts.push(vec![state]);
            } else if lead_alike(&rows[parts[part][0] as usize], row, classes) {
                break parts[part].push(state);
            }
            key = key.wrapping_add(1);
        }
    }
    parts
}

/// The same for rows that lead alike: a sum over their letters, of a number for the letter and its class.
fn digest(row: &[Transition], classes: &[State]) -> u64 {
    let mut sum: u64 = 0;
    for step in row {
        let (first, end) = (step.first.0 as u64, step.last.0 as u64 + 1);
        let class = (classes[step.to as usize] as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        sum = sum.wrapping_add((end * end - first * first).wrapping_mul(class ^ class >> 32));
    }
    sum
}

/// Whether two rows take the same letters to the same classes, however they divide their ranges.
fn lead_alike(ours: &[Transition], theirs: &[Transition], classes: &[State]) -> bool {
    let (mut here, mut there) = (0, 0);
    // All letters before this one have been compared.
    let mut letter = 0;
    while here < ours.len() && there < theirs.len() {
        let (one, other) = (&ours[here], &theirs[there]);
        let start_together = one.first.0 == other.first.0 || one.first.0 <= letter && other.first.0 <= letter;
        if !start_together || classes[one.to as usize] != classes[other.to as usize] {
            return false;
        }
        letter = 1 + if one.last.0 < other.last.0 { one.last.0 } else { other.last.0 };
        here += (one.last.0 < letter) as usize;
        there += (other.last.0 < letter) as usize;
    }
    here == ours.len() && there == theirs.len()
}
