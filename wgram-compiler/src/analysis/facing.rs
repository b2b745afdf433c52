//! Every way in which two hypernotions can spell the same marks, as one acyclic graph.
//!
//! Each metanotion is taken as its regular language, and a repeated one as if it were two. So the graph has
//! a path for every real match, and whatever holds on all its paths holds for all matches.

use std::ops::Range;
use std::rc::Rc;

use super::automaton::{Automaton, State};
use super::brackets::Depth;
use super::languages::{LanguageId, Languages, Piece};
use super::numbering::Numbering;

/// An item of the left side, and one of the right.
pub type Pair = (usize, usize);

/// A range of the left side, and the one that it faces on the right.
pub type Faces = (Range<usize>, Range<usize>);

/// How far one side has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub item: usize,
    /// Of the item's automaton.
    pub state: State,
}

/// A place in a match at which one side, at least, has just finished an item.
#[derive(Clone, Copy)]
pub struct Node {
    pub left: Progress,
    pub right: Progress,
}

#[derive(Clone, Copy)]
pub struct Move {
    pub from: usize,
    pub to: usize,
    /// The items that share marks on it, if any do.
    pub pair: Option<Pair>,
}

pub struct Facing {
    /// Only those on the way from the start, node 0, to the end. Each comes before the moves that can follow it.
    pub(super) moves: Vec<Move>,
    pub(super) nodes: Vec<Node>,
    lengths: Pair,
}

impl Facing {
    /// `None` if the two have no notion in common.
    pub fn new(languages: &Languages, left: &[Piece], right: &[Piece]) -> Option<Facing> {
        let sides = [left, right].map(|pieces| items(languages, pieces));
        let depths = languages.depths(left, right);
        let mut search = Search {
            languages,
            left: &sides[0],
            right: &sides[1],
            depths: depths.as_ref().map(|[left, right]| (&left[..], &right[..])),
            nodes: Vec::new(),
            numbers: Numbering::default(),
            layers: Vec::new(),
            moves: Vec::new(),
        };
        let start = Progress { item: 0, state: Automaton::START };
        search.node(start, start);
        let mut layer = 0;
        while layer < search.layers.len() && layer < left.len() + right.len() {
            for node in std::mem::take(&mut search.layers[layer]) {
                search.leave(node);
            }
            layer += 1;
        }
        let end = *search.layers.get(left.len() + right.len())?.first()?;
        let mut useful = vec![false; search.nodes.len()];
        useful[end] = true;
        let mut moves = Vec::new();
        while let Some(step) = search.moves.pop() {
            if useful[step.to] {
                useful[step.from] = true;
                moves.push(step);
            }
        }
        moves.reverse();
        Some(Facing { moves, nodes: search.nodes, lengths: (left.len(), right.len()) })
    }

    /// The finest stretches that every match respects. An item that is empty in every match faces nothing.
    pub fn stretches(&self) -> Vec<Faces> {
        let (length, other_length) = self.lengths;
        // For each place on the left: the right side's items that face something before it, and after it.
        let mut before = vec![0; length + 1];
        let mut after = vec![other_length; length + 1];
        for (left, right) in self.moves.iter().filter_map(|step| step.pair) {
            before[left + 1] = before[left + 1].max(right + 1);
            after[left] = after[left].min(right);
        }
        (0..length).for_each(|place| before[place + 1] = before[place + 1].max(before[place]));
        (0..length).rev().for_each(|place| after[place] = after[place].min(after[place + 1]));
        let mut stretches = Vec::new();
        let (mut left, mut right) = (0, 0);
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

enum Item {
    Mark(char),
    Any(LanguageId, Rc<Automaton>),
    End,
}

fn items(languages: &Languages, pieces: &[Piece]) -> Vec<Item> {
    let mut items = Vec::with_capacity(pieces.len() + 1);
    for &piece in pieces {
        items.push(match piece {
            Piece::Mark(mark) => Item::Mark(mark),
            Piece::Any(language) => Item::Any(language, languages.get(language)),
        });
    }
    items.push(Item::End);
    items
}

/// This is the analysis's inner loop, and macros run unoptimised, so it keeps to slices and plain loops.
struct Search<'a> {
    languages: &'a Languages,
    left: &'a [Item],
    right: &'a [Item],
    /// How many brackets are open before each item, if that is known and tells more than the automata.
    depths: Option<(&'a [Depth], &'a [Depth])>,
    nodes: Vec<Node>,
    numbers: Numbering,
    /// The nodes by how many items are behind them.
    layers: Vec<Vec<usize>>,
    moves: Vec<Move>,
}

impl Search<'_> {
    fn node(&mut self, left: Progress, right: Progress) -> usize {
        // One side is always at the start of an item, so one number does for both states.
        let states = if left.state > 0 { 2 * left.state - 1 } else { 2 * right.state };
        let items = left.item * self.right.len() + right.item;
        let (number, is_new) = self.numbers.number((items as u64) << 24 | states as u64);
        if is_new {
            let layer = left.item + right.item;
            while self.layers.len() <= layer {
                self.layers.push(Vec::new());
            }
            self.layers[layer].push(number);
            self.nodes.push(Node { left, right });
        }
        number
    }

    fn go(&mut self, from: usize, left: Progress, right: Progress, pair: Option<Pair>) {
        if let Some((left_depths, right_depths)) = self.depths {
            // Inside a metanotion, more brackets may be open than before it, but never fewer.
            let before = self.nodes[from];
            let is_left_inside =
                left.item == before.left.item && matches!(self.left[left.item], Item::Any(..));
            let is_right_inside =
                right.item == before.right.item && matches!(self.right[right.item], Item::Any(..));
            let (ours, theirs) = (left_depths[left.item], right_depths[right.item]);
            if ours < theirs && !is_left_inside || theirs < ours && !is_right_inside {
                return;
            }
        }
        let to = self.node(left, right);
        self.moves.push(Move { from, to, pair });
    }

    fn leave(&mut self, node: usize) {
        let Node { left, right } = self.nodes[node];
        let (ours, theirs) = (&self.left[left.item], &self.right[right.item]);
        let past_left = Progress { item: left.item + 1, state: Automaton::START };
        let past_right = Progress { item: right.item + 1, state: Automaton::START };
        let pair = Some((left.item, right.item));
        if matches!(ours, Item::Any(_, automaton) if automaton.accepts(left.state)) {
            self.go(node, past_left, right, None);
        }
        if matches!(theirs, Item::Any(_, automaton) if automaton.accepts(right.state)) {
            self.go(node, left, past_right, None);
        }
        match (ours, theirs) {
            (Item::Mark(one), Item::Mark(other)) if *one == *other => {
                self.go(node, past_left, past_right, pair)
            }
            (Item::Mark(mark), Item::Any(_, automaton)) => {
                if let Some(state) = automaton.step(right.state, *mark) {
                    self.go(node, past_left, Progress { state, ..right }, pair);
                }
            }
            (Item::Any(_, automaton), Item::Mark(mark)) => {
                if let Some(state) = automaton.step(left.state, *mark) {
                    self.go(node, Progress { state, ..left }, past_right, pair);
                }
            }
            (Item::Any(one, ours), Item::Any(other, theirs)) => {
                let together = self.languages.together((*one, left.state), (*other, right.state));
                for &(here, there) in &together.stops {
                    if ours.accepts(here) && can_go_on(&self.left[past_left.item], theirs, there) {
                        self.go(node, past_left, Progress { state: there, ..right }, pair);
                    }
                    if theirs.accepts(there) && can_go_on(&self.right[past_right.item], ours, here) {
                        self.go(node, Progress { state: here, ..left }, past_right, pair);
                    }
                }
            }
            _ => {}
        }
    }
}

/// Whether the item may face an automaton in this state. Looking ahead so spares most nodes.
fn can_go_on(next: &Item, automaton: &Automaton, state: State) -> bool {
    automaton.accepts(state)
        || match next {
            Item::Mark(mark) => automaton.step(state, *mark).is_some(),
            Item::Any(..) => true,
            Item::End => false,
        }
}
