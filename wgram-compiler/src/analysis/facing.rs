//! Every way in which two hypernotions can spell the same marks, as one acyclic graph.
//!
//! Each metanotion is taken as its regular language, and a repeated one as if it were two. So the graph has
//! a path for every real match, and whatever holds on all its paths holds for all matches.

use std::ops::Range;
use std::rc::Rc;

use super::automaton::{Automaton, State};
use super::languages::{Languages, Piece};

/// An item of the left side, and one of the right.
pub type Pair = (usize, usize);

/// A range of the left side, and the one that it faces on the right.
pub type Faces = (Range<usize>, Range<usize>);

/// A move from one node to another, with the items that share marks on it, if any do.
pub type Move = (usize, usize, Option<Pair>);

pub struct Facing {
    /// Only those on the way from the start, node 0, to the end. Each comes before the moves that can follow it.
    pub(super) moves: Vec<Move>,
    pub(super) nodes: usize,
    lengths: Pair,
}

impl Facing {
    /// `None` if the two have no notion in common.
    pub fn new(languages: &Languages, left: &[Piece], right: &[Piece]) -> Option<Facing> {
        let mut search = Search::new(languages, left, right);
        for layer in 0..left.len() + right.len() {
            for node in std::mem::take(&mut search.layers[layer]) {
                search.leave(node);
            }
        }
        let mut useful = vec![false; search.nodes.len()];
        useful[*search.layers.pop()?.first()?] = true;
        let mut moves = Vec::new();
        while let Some((from, to, pair)) = search.moves.pop() {
            if useful[to] {
                useful[from] = true;
                moves.push((from, to, pair));
            }
        }
        moves.reverse();
        Some(Facing { moves, nodes: useful.len(), lengths: (left.len(), right.len()) })
    }

    /// The finest stretches that every match respects. An item that is empty in every match faces nothing.
    pub fn stretches(&self) -> Vec<Faces> {
        let (length, other_length) = self.lengths;
        // For each place on the left: the right side's items that face something before it, and after it.
        let (mut before, mut after) = (vec![0; length + 1], vec![other_length; length + 1]);
        for (left, right) in self.moves.iter().filter_map(|&(.., pair)| pair) {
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

/// An item of one side, and the state of its automaton.
type Progress = (usize, State);

/// A piece, with its automaton unless it is a mark.
type Item = (Piece, Option<Rc<Automaton>>);

/// This is the analysis's inner loop, and macros run unoptimised, so it keeps to plain vectors.
struct Search<'a> {
    languages: &'a Languages,
    /// For each side, its items and then a `None` for the end.
    sides: [Vec<Option<Item>>; 2],
    nodes: Vec<(Progress, Progress)>,
    /// For each left item, the nodes by state and right item, plus one. At a node, one side is always at an item's start.
    cells: Vec<Vec<u32>>,
    /// The nodes by how many items are behind them.
    layers: Vec<Vec<usize>>,
    moves: Vec<Move>,
}

impl<'a> Search<'a> {
    fn new(languages: &'a Languages, left: &[Piece], right: &[Piece]) -> Self {
        let automaton =
            |piece| if let Piece::Any(language) = piece { Some(languages.get(language)) } else { None };
        let sides = [left, right]
            .map(|side| side.iter().map(|&it| Some((it, automaton(it)))).chain([None]).collect());
        let (cells, layers) =
            (vec![Vec::new(); left.len() + 1], vec![Vec::new(); left.len() + right.len() + 1]);
        let mut search = Search { languages, sides, nodes: Vec::new(), cells, layers, moves: Vec::new() };
        search.node((0, 0), (0, 0));
        search
    }

    fn node(&mut self, left: Progress, right: Progress) -> usize {
        let state = if left.1 > 0 { 2 * left.1 - 1 } else { 2 * right.1 };
        let (row, place) = (&mut self.cells[left.0], state as usize * self.sides[1].len() + right.0);
        if row.len() <= place {
            row.append(&mut vec![0; place + 1]);
        }
        if row[place] == 0 {
            self.layers[left.0 + right.0].push(self.nodes.len());
            self.nodes.push((left, right));
            row[place] = self.nodes.len() as u32;
        }
        row[place] as usize - 1
    }

    fn go(&mut self, from: usize, left: Progress, right: Progress, pair: Option<Pair>) {
        let to = self.node(left, right);
        self.moves.push((from, to, pair));
    }

    fn leave(&mut self, node: usize) {
        let ((left, here), (right, there)) = self.nodes[node];
        let (ours, theirs) = (self.sides[0][left].clone(), self.sides[1][right].clone());
        let (past_left, past_right, pair) = ((left + 1, 0), (right + 1, 0), Some((left, right)));
        if matches!(&ours, Some((_, Some(automaton))) if automaton.accepts(here)) {
            self.go(node, past_left, (right, there), None);
        }
        if matches!(&theirs, Some((_, Some(automaton))) if automaton.accepts(there)) {
            self.go(node, (left, here), past_right, None);
        }
        match (ours, theirs) {
            (Some((Piece::Mark(a), _)), Some((Piece::Mark(b), _))) if a == b => {
                self.go(node, past_left, past_right, pair)
            }
            (Some((Piece::Mark(mark), _)), Some((_, Some(automaton)))) => {
                if let Some(state) = automaton.step(there, mark) {
                    self.go(node, past_left, (right, state), pair);
                }
            }
            (Some((_, Some(automaton))), Some((Piece::Mark(mark), _))) => {
                if let Some(state) = automaton.step(here, mark) {
                    self.go(node, (left, state), past_right, pair);
                }
            }
            (Some((Piece::Any(a), Some(ours))), Some((Piece::Any(b), Some(theirs)))) => {
                for &(here, there) in &self.languages.together((a, here), (b, there)).stops {
                    if ours.accepts(here) {
                        self.go(node, past_left, (right, there), pair);
                    }
                    if theirs.accepts(there) {
                        self.go(node, (left, here), past_right, pair);
                    }
                }
            }
            _ => {}
        }
    }
}
