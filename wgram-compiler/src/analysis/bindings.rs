//! What the items of a head can take from a member, when the member is only known as a language.
//!
//! An item may begin or end inside one of the member's metanotions. It then takes a *slice* of it: the marks
//! that lead from some states of its automaton to others. All the matches whose items begin and end in the
//! same pieces of the member are one [`Division`].

use std::collections::BTreeMap;

use super::automaton::{Automaton, State};
use super::facing::{Facing, Move};
use super::languages::{Languages, Piece};
use crate::hash::Set;

/// A member that a head can divide in more ways than this is not looked into.
const MOST_DIVISIONS: usize = 64;

/// The places in a member where an item of a head may begin or end.
#[derive(Clone, Debug)]
struct Cut {
    piece: usize,
    /// Of the piece's automaton, in order.
    states: Vec<State>,
}

/// What one item of a head takes.
#[derive(Clone, Debug)]
pub struct Binding {
    start: Cut,
    end: Cut,
}

/// For each item of a head that is a metanotion, its place and what it takes.
pub type Division = Vec<(usize, Binding)>;

/// A division of the head's first items.
#[derive(Clone)]
struct Partial {
    bound: Division,
    /// The start of the last item, if it is a metanotion whose end is not yet chosen.
    open: Option<Cut>,
    /// The nodes at which the next item begins.
    nodes: Vec<usize>,
}

/// The divisions that cover every match. `None` if there are too many.
pub fn divisions(languages: &Languages, member: &[Piece], head: &[Piece]) -> Option<Vec<Division>> {
    let Some(facing) = Facing::new(languages, member, head) else { return Some(Vec::new()) };
    let mut leaving = vec![Vec::new(); facing.nodes.len()];
    facing.moves.iter().for_each(|&step| leaving[step.from].push(step));
    let divider = Divider { facing, leaving, head };
    let mut partials = vec![Partial { bound: Vec::new(), open: None, nodes: vec![0] }];
    for item in 0..head.len() {
        partials = partials.into_iter().flat_map(|partial| divider.pass(partial, item)).collect();
        if partials.len() > MOST_DIVISIONS {
            return None;
        }
    }
    let end = Cut { piece: member.len(), states: vec![Automaton::START] };
    Some(partials.into_iter().map(|partial| partial.closed(head.len(), &end).bound).collect())
}

struct Divider<'a> {
    facing: Facing,
    leaving: Vec<Vec<Move>>,
    head: &'a [Piece],
}

impl Divider<'_> {
    /// The ways to go on over one item of the head.
    fn pass(&self, mut partial: Partial, item: usize) -> Vec<Partial> {
        let exits = self.exits(&partial.nodes, item);
        if let Piece::Mark(_) = self.head[item] {
            let go_on = |moves: Vec<Move>| {
                let end = self.cut(moves.iter().map(|step| step.from));
                Partial { nodes: targets(&moves), ..partial.clone().closed(item, &end) }
            };
            return self.by_piece(exits, |step| step.from).map(go_on).collect();
        }
        partial.open = Some(self.cut(partial.nodes.iter().copied()));
        if !matches!(self.head.get(item + 1), Some(Piece::Any(_))) {
            return vec![Partial { nodes: targets(&exits), ..partial }];
        }
        let go_on = |moves: Vec<Move>| {
            let end = self.cut(moves.iter().map(|step| step.to));
            Partial { nodes: targets(&moves), ..partial.clone().closed(item + 1, &end) }
        };
        self.by_piece(exits, |step| step.to).map(go_on).collect()
    }

    /// The moves that finish an item of the head, when it begins at these nodes.
    fn exits(&self, nodes: &[usize], item: usize) -> Vec<Move> {
        let mut seen: Set<usize> = nodes.iter().copied().collect();
        let mut pending = nodes.to_vec();
        let mut exits = Vec::new();
        while let Some(node) = pending.pop() {
            for &step in &self.leaving[node] {
                if self.facing.nodes[step.to].right.item > item {
                    exits.push(step);
                } else if seen.insert(step.to) {
                    pending.push(step.to);
                }
            }
        }
        exits
    }

    /// Groups moves by the piece of the member that one of their nodes is in.
    fn by_piece(&self, moves: Vec<Move>, node: fn(&Move) -> usize) -> impl Iterator<Item = Vec<Move>> {
        let mut groups: BTreeMap<usize, Vec<Move>> = BTreeMap::new();
        for step in moves {
            groups.entry(self.facing.nodes[node(&step)].left.item).or_default().push(step);
        }
        groups.into_values()
    }

    /// The nodes must all be in one piece of the member.
    fn cut(&self, nodes: impl Iterator<Item = usize>) -> Cut {
        let places: Vec<_> = nodes.map(|node| self.facing.nodes[node].left).collect();
        debug_assert!(places.iter().all(|place| place.item == places[0].item));
        let mut states: Vec<State> = places.iter().map(|place| place.state).collect();
        states.sort_unstable();
        states.dedup();
        Cut { piece: places[0].item, states }
    }
}

fn targets(moves: &[Move]) -> Vec<usize> {
    let mut nodes: Vec<usize> = moves.iter().map(|step| step.to).collect();
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}

impl Partial {
    /// Ends the open metanotion, if there is one, which is the item before `next`.
    fn closed(mut self, next: usize, end: &Cut) -> Self {
        if let Some(start) = self.open.take() {
            self.bound.push((next - 1, Binding { start, end: end.clone() }));
        }
        self
    }
}

impl Cut {
    fn is_at_start(&self) -> bool {
        self.states == [Automaton::START]
    }
}

impl Binding {
    /// How many of its ends are inside a metanotion.
    pub fn slices(&self) -> usize {
        usize::from(!self.start.is_at_start()) + usize::from(!self.end.is_at_start())
    }

    /// The places in the member of the pieces that it takes whole, and perhaps of one that it begins in.
    pub fn places(&self) -> std::ops::Range<usize> {
        self.start.piece..self.end.piece
    }

    /// What it takes, each piece with its place in the member. `None` if a slice takes too many states.
    pub fn pieces(&self, languages: &Languages, member: &[Piece]) -> Option<Vec<(usize, Piece)>> {
        let mut pieces = Vec::new();
        for (place, &piece) in member.iter().enumerate().take(self.end.piece + 1).skip(self.start.piece) {
            let from = if place == self.start.piece { &self.start.states[..] } else { &[Automaton::START] };
            let to = (place == self.end.piece).then_some(&self.end.states[..]);
            match piece {
                _ if from == [Automaton::START] && to.is_none() => pieces.push((place, piece)),
                Piece::Mark(_) => {}
                Piece::Any(language) => {
                    let slice = languages.slice(language, from, to)?;
                    if !languages.get(slice).transitions(Automaton::START).is_empty() {
                        pieces.push((place, Piece::Any(slice)));
                    }
                }
            }
        }
        Some(pieces)
    }
}
