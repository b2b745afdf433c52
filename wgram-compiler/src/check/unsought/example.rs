//! Finds a short match that no line-up has, by an A* search over pairs of leftmost derivations.
//!
//! Nested metanotions are derived by their metarules, and a repeated one is spelt again, so a match that is
//! found is real. Where several letters would do, only the first is tried.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::analysis::{Analysis, Automaton, Letter, Pairings, State, Transition, Ways};
use crate::grammar::{Hypernotion, Item, MetaId, VarId};
use crate::hash::Set;

/// For the member and then the head, the letters of each item.
pub type Example = [Vec<Vec<Letter>>; 2];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Symbol {
    Letter(Letter),
    Nested(MetaId),
    /// The rest of a regular metanotion's value.
    Rest(MetaId, State),
    /// The same, once it is settled that there is more of it.
    More(MetaId, State),
}

/// How far a hypernotion has been spelt.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Side {
    /// How many of its items have been begun.
    begun: usize,
    /// What is left of the last of those, last symbol first.
    stack: Vec<Symbol>,
    /// The values of the variables that occur again.
    values: Vec<(VarId, Vec<Letter>)>,
    /// Whether the last of those is still being spelt.
    is_recording: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Progress {
    sides: [Side; 2],
    /// The line-ups that have this match so far.
    ways: Ways,
}

struct Node {
    progress: Progress,
    length: usize,
    parent: Option<usize>,
    /// The letters since the parent, each with the item of each side that it is in.
    spelt: Vec<(Letter, [usize; 2])>,
}

/// The example, if there is one within `effort` steps, and the steps that were taken.
pub fn find(
    analysis: &Analysis,
    notions: [&Hypernotion; 2],
    pairings: &Pairings,
    effort: usize,
) -> (Option<Example>, usize) {
    let least_from = notions.map(|notion| {
        let mut least = vec![0usize; notion.items.len() + 1];
        for (place, &item) in notion.items.iter().enumerate().rev() {
            let length = if let Item::Var(var) = item {
                analysis.shortest(analysis.grammar.meta_of(var)).length
            } else {
                1
            };
            least[place] = least[place + 1].saturating_add(length);
        }
        least
    });
    let mut search = Search {
        analysis,
        notions,
        pairings,
        least_from,
        nodes: Vec::new(),
        queue: BinaryHeap::new(),
        steps: 0,
    };
    (search.run(effort), search.steps)
}

struct Search<'a> {
    analysis: &'a Analysis<'a>,
    notions: [&'a Hypernotion; 2],
    pairings: &'a Pairings,
    /// For each side, the least length of its items from each place on.
    least_from: [Vec<usize>; 2],
    nodes: Vec<Node>,
    /// By the least length that each node can lead to, and then the newest.
    queue: BinaryHeap<(Reverse<usize>, usize)>,
    steps: usize,
}

impl Search<'_> {
    fn run(&mut self, effort: usize) -> Option<Example> {
        let progress = Progress { sides: Default::default(), ways: self.pairings.all_ways() };
        self.add(Node { progress, length: 0, parent: None, spelt: Vec::new() });
        let mut seen = Set::default();
        while let Some((_, node)) = self.queue.pop().filter(|_| self.steps < effort) {
            let progress = &self.nodes[node].progress;
            if progress.sides.iter().all(|side| side.stack.is_empty()) && progress.ways == 0 {
                return Some(self.example(node));
            }
            if seen.insert(progress.clone()) {
                self.branch(node);
            }
        }
        None
    }

    /// Makes the next choice in each way.
    fn branch(&mut self, parent: usize) {
        let Node { progress, length, .. } = &self.nodes[parent];
        let (progress, length) = (progress.clone(), *length);
        let child = || Node { progress: progress.clone(), length, parent: Some(parent), spelt: Vec::new() };
        let tops = progress.sides.each_ref().map(|side| side.stack.last().copied());
        for side in 0..2 {
            if let Some(expansions) = tops[side].and_then(|top| self.expansions(top, tops[1 - side])) {
                for symbols in expansions {
                    let mut node = child();
                    let stack = &mut node.progress.sides[side].stack;
                    stack.pop();
                    stack.extend(symbols.into_iter().rev());
                    self.add(node);
                }
                return;
            }
        }
        let [Some(ours), Some(theirs)] = tops else { return };
        let mut tried = Vec::new();
        for one in self.steps_of(ours) {
            for other in self.steps_of(theirs) {
                let letter = one.first.max(other.first);
                if letter <= one.last.min(other.last) && !tried.contains(&(one.to, other.to)) {
                    tried.push((one.to, other.to));
                    let mut node = child();
                    self.take(&mut node, letter, [one.to, other.to]);
                    self.add(node);
                }
            }
        }
    }

    /// What can stand for a symbol, unless it must take a letter.
    fn expansions(&self, symbol: Symbol, facing: Option<Symbol>) -> Option<Vec<Vec<Symbol>>> {
        match symbol {
            Symbol::Letter(_) | Symbol::More(..) => None,
            Symbol::Rest(meta, state) => {
                let automaton = self.analysis.automaton(meta);
                let goes_on = !automaton.transitions(state).is_empty();
                let more = goes_on.then(|| vec![Symbol::More(meta, state)]);
                Some(more.into_iter().chain(automaton.accepts(state).then(Vec::new)).collect())
            }
            Symbol::Nested(meta) => {
                let may_start = |notion: &&Hypernotion| match (notion.items.first(), facing) {
                    (Some(&Item::Mark(mark)), Some(Symbol::Letter(letter))) => Letter::of(mark) == letter,
                    _ => true,
                };
                let alternatives =
                    self.analysis.grammar.metanotions[meta].alternatives.iter().filter(may_start);
                Some(
                    alternatives
                        .map(|notion| notion.items.iter().map(|&item| self.symbol(item)).collect())
                        .collect(),
                )
            }
        }
    }

    fn symbol(&self, item: Item) -> Symbol {
        match item {
            Item::Mark(mark) => Symbol::Letter(Letter::of(mark)),
            Item::Var(var) => match self.analysis.grammar.meta_of(var) {
                meta if self.analysis.is_regular(meta) => Symbol::Rest(meta, Automaton::START),
                meta => Symbol::Nested(meta),
            },
        }
    }

    fn steps_of(&self, symbol: Symbol) -> Vec<Transition> {
        match symbol {
            Symbol::Letter(letter) => vec![Transition { first: letter, last: letter, to: Automaton::START }],
            Symbol::More(meta, state) => self.analysis.automaton(meta).transitions(state).to_vec(),
            Symbol::Nested(_) | Symbol::Rest(..) => Vec::new(),
        }
    }

    /// Spells a letter on both sides, which leads their automata, if they are in any, to these states.
    fn take(&self, node: &mut Node, letter: Letter, states: [State; 2]) {
        for (side, state) in node.progress.sides.iter_mut().zip(states) {
            if let Some(Symbol::More(meta, _)) = side.stack.pop() {
                side.stack.push(Symbol::Rest(meta, state));
            }
            if let (true, Some((_, value))) = (side.is_recording, side.values.last_mut()) {
                value.push(letter);
            }
        }
        let items = [node.progress.sides[0].begun - 1, node.progress.sides[1].begun - 1];
        node.progress.ways &= self.pairings.ways_with(items[0], items[1]);
        node.length += 1;
        node.spelt.push((letter, items));
    }

    /// Goes on as far as there is no choice, and queues the node unless the sides clash.
    fn add(&mut self, mut node: Node) {
        self.steps += 1;
        loop {
            for (side, notion) in node.progress.sides.iter_mut().zip(self.notions) {
                self.begin_next_item(side, &notion.items);
            }
            match node.progress.sides.each_ref().map(|side| side.stack.last().copied()) {
                [Some(Symbol::Letter(one)), Some(Symbol::Letter(other))] if one == other => {
                    self.take(&mut node, one, [Automaton::START; 2]);
                }
                [Some(Symbol::Letter(_)), Some(Symbol::Letter(_))] => return,
                _ => break,
            }
        }
        let least = (0..2).map(|side| self.least_length(side, &node.progress.sides[side])).max().unwrap_or(0);
        self.queue.push((Reverse(node.length.saturating_add(least)), self.nodes.len()));
        self.nodes.push(node);
    }

    /// Leaves the stack empty only at the end of the hypernotion.
    fn begin_next_item(&self, side: &mut Side, items: &[Item]) {
        while side.stack.is_empty() && side.begun < items.len() {
            let item = items[side.begun];
            side.begun += 1;
            side.is_recording = false;
            let Item::Var(var) = item else { return side.stack.push(self.symbol(item)) };
            let occurs_again = items[side.begun..].contains(&item);
            if let Some(index) = side.values.iter().position(|(known, _)| *known == var) {
                side.stack.extend(side.values[index].1.iter().rev().copied().map(Symbol::Letter));
                if !occurs_again {
                    side.values.remove(index);
                }
            } else {
                side.stack.push(self.symbol(item));
                side.is_recording = occurs_again;
                side.values.extend(occurs_again.then(|| (var, Vec::new())));
            }
        }
    }

    fn least_length(&self, index: usize, side: &Side) -> usize {
        let length = |symbol: &Symbol| match *symbol {
            Symbol::Letter(_) | Symbol::More(..) => 1,
            Symbol::Nested(meta) | Symbol::Rest(meta, Automaton::START) => {
                self.analysis.shortest(meta).length
            }
            Symbol::Rest(..) => 0,
        };
        // A value that is spelt again counts again, so that the search does not dwell on long ones.
        let repeated = side.values.iter().map(|(_, value)| value.len());
        side.stack
            .iter()
            .map(length)
            .chain(repeated)
            .fold(self.least_from[index][side.begun], usize::saturating_add)
    }

    fn example(&self, last: usize) -> Example {
        let path = std::iter::successors(Some(last), |&node| self.nodes[node].parent);
        let mut example = self.notions.map(|notion| vec![Vec::new(); notion.items.len()]);
        for node in path.collect::<Vec<_>>().into_iter().rev() {
            for &(letter, items) in &self.nodes[node].spelt {
                (0..2).for_each(|side| example[side][items[side]].push(letter));
            }
        }
        example
    }
}
