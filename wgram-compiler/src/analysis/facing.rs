//! Every way in which two hypernotions can spell the same marks, as one acyclic graph.
//!
//! Each metanotion is taken as its regular language, and a repeated one as if it were two. So the graph has
//! a path for every real match, and whatever holds on all its paths holds for all matches.

use std::ops::Range;

use super::automaton::State;
use super::languages::{Languages, Piece};
use crate::hash::Map;

/// On each side, the item that is being spelt and the state of its automaton.
type Position = [(usize, State); 2];

/// An item of the left side, and one of the right.
pub type Pair = (usize, usize);

/// A range of the left side, and the one that it faces on the right.
pub type Faces = (Range<usize>, Range<usize>);

pub struct Facing {
    /// Only moves on the way to the end, which is the last node. Each leads to a later node, and has the
    /// pair of items that share marks on it, if any do.
    pub(super) moves: Vec<Vec<(usize, Option<Pair>)>>,
    lengths: Pair,
}

impl Facing {
    /// `None` if the two have no notion in common.
    pub fn new(languages: &Languages, left: &[Piece], right: &[Piece]) -> Option<Facing> {
        let mut layers: Vec<Vec<Position>> = vec![Vec::new(); left.len() + right.len() + 1];
        let mut found: Map<Position, Vec<(Position, Option<Pair>)>> = Map::default();
        layers[0].push([(0, 0); 2]);
        for layer in 0..layers.len() {
            for position in layers[layer].clone() {
                let moves = moves(languages, [left, right], position);
                for &(next, _) in &moves {
                    found.entry(next).or_insert_with(|| {
                        layers[next[0].0 + next[1].0].push(next);
                        Vec::new()
                    });
                }
                found.insert(position, moves);
            }
        }
        let end = *layers.pop()?.first()?;
        let mut from_end: Map<Position, usize> = [(end, 0)].into_iter().collect();
        let mut moves = vec![Vec::new()];
        for position in layers.iter().rev().flatten() {
            let useful =
                found[position].iter().filter_map(|(next, pair)| Some((*from_end.get(next)?, *pair)));
            let useful: Vec<_> = useful.collect();
            if !useful.is_empty() {
                from_end.insert(*position, moves.len());
                moves.push(useful);
            }
        }
        let last = moves.len() - 1;
        moves.reverse();
        moves.iter_mut().flatten().for_each(|(next, _)| *next = last - *next);
        Some(Facing { moves, lengths: (left.len(), right.len()) })
    }

    /// The finest stretches that every match respects. An item that is empty in every match faces nothing.
    pub fn stretches(&self) -> Vec<Faces> {
        let (length, other_length) = self.lengths;
        // For each place on the left: the right side's items that face something before it, and after it.
        let (mut before, mut after) = (vec![0; length + 1], vec![other_length; length + 1]);
        for (left, right) in self.moves.iter().flatten().filter_map(|&(_, pair)| pair) {
            before[left + 1] = before[left + 1].max(right + 1);
            after[left] = after[left].min(right);
        }
        (0..length).for_each(|place| before[place + 1] = before[place + 1].max(before[place]));
        (0..length).rev().for_each(|place| after[place] = after[place].min(after[place + 1]));
        let (mut stretches, mut left, mut right) = (Vec::new(), 0, 0);
        for place in (0..=length).filter(|&place| before[place] <= after[place]) {
            let end = before[place].max(right);
            if left < place {
                stretches.push((left..place, right..end));
            }
            stretches.extend((end..after[place]).map(|idle| (place..place, idle..idle + 1)));
            (left, right) = (place, after[place].max(end));
        }
        stretches
    }
}

fn moves(languages: &Languages, sides: [&[Piece]; 2], at: Position) -> Vec<(Position, Option<Pair>)> {
    let [(left, here), (right, there)] = at;
    let (past_left, past_right) = ((left + 1, 0), (right + 1, 0));
    let accepts = |piece, state| matches!(piece, Some(&Piece::Any(it)) if languages.get(it).accepts(state));
    let (ours, theirs) = (sides[0].get(left), sides[1].get(right));
    let mut moves = Vec::new();
    if accepts(ours, here) {
        moves.push(([past_left, at[1]], None));
    }
    if accepts(theirs, there) {
        moves.push(([at[0], past_right], None));
    }
    let mut share = |position| moves.push((position, Some((left, right))));
    match (ours, theirs) {
        (Some(Piece::Mark(a)), Some(Piece::Mark(b))) if a == b => share([past_left, past_right]),
        (Some(&Piece::Mark(mark)), Some(&Piece::Any(language))) => {
            if let Some(state) = languages.get(language).step(there, mark) {
                share([past_left, (right, state)]);
            }
        }
        (Some(&Piece::Any(language)), Some(&Piece::Mark(mark))) => {
            if let Some(state) = languages.get(language).step(here, mark) {
                share([(left, state), past_right]);
            }
        }
        (Some(&Piece::Any(a)), Some(&Piece::Any(b))) => {
            for &(here, there) in &languages.together((a, here), (b, there)).stops {
                if accepts(ours, here) {
                    share([past_left, (right, there)]);
                }
                if accepts(theirs, there) {
                    share([(left, here), past_right]);
                }
            }
        }
        _ => {}
    }
    moves
}

/// What tells most pairs of hypernotions apart at a glance: their outer marks.
pub struct Outline {
    pub pieces: Vec<Piece>,
    /// For the start and the end, a bit for each mark that can be there, and bit 0 for being empty.
    outer: [u128; 2],
}

impl Outline {
    pub fn new(languages: &Languages, pieces: Vec<Piece>) -> Self {
        let bit = |mark: char| 2u128 << (mark as u32 % 127);
        let outer = [false, true].map(|at_end| {
            let mut bits = 0;
            for place in 0..pieces.len() {
                let language = match pieces[if at_end { pieces.len() - 1 - place } else { place }] {
                    Piece::Mark(mark) => return bits | bit(mark),
                    Piece::Any(language) => languages.get(language),
                };
                let states = if at_end { language.states() } else { 0..1 };
                for edge in states.flat_map(|state| language.edges(state)) {
                    if !at_end || language.accepts(edge.to) {
                        (edge.first..=edge.last).take(127).for_each(|mark| bits |= bit(mark));
                    }
                }
                if !language.is_nullable() {
                    return bits;
                }
            }
            bits | 1
        });
        Outline { pieces, outer }
    }

    pub fn overlaps(&self, other: &Outline, languages: &Languages) -> bool {
        if self.outer[0] & other.outer[0] == 0 || self.outer[1] & other.outer[1] == 0 {
            return false;
        }
        let (mut ours, mut theirs) = (&self.pieces[..], &other.pieces[..]);
        while let ([Piece::Mark(a), rest @ ..], [Piece::Mark(b), other_rest @ ..]) = (ours, theirs) {
            if *a != *b {
                return false;
            }
            (ours, theirs) = (rest, other_rest);
        }
        while let ([rest @ .., Piece::Mark(a)], [other_rest @ .., Piece::Mark(b)]) = (ours, theirs) {
            if *a != *b {
                return false;
            }
            (ours, theirs) = (rest, other_rest);
        }
        Facing::new(languages, ours, theirs).is_some()
    }
}
