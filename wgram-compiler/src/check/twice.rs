//! Finds a shortest value that a metanotion derives twice, by an A* search over pairs of leftmost derivations.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::grammar::{Grammar, Item, MarkClass, MetaId};
use crate::graph::Components;
use crate::hash::Set;
use crate::index::{Id, Table};

/// The work allowed for one metanotion, and for a grammar, in symbols copied.
const EFFORT: usize = 150_000;
const TOTAL_EFFORT: usize = 1_000_000;

/// One of the two parses, as far as its top goes.
#[derive(Default)]
pub struct Parse {
    pub alternative: usize,
    /// The value's marks, and whether each starts a word.
    pub marks: Vec<(char, bool)>,
    /// Where each item of the alternative ends.
    pub ends: Vec<usize>,
}

pub type Twice = [Parse; 2];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Symbol {
    Mark(char, bool),
    Meta(MetaId),
    /// The end of an item of the top alternative.
    End,
}

/// What each derivation has still to spell, last symbol first.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Pending {
    stacks: [Vec<Symbol>; 2],
    differ: bool,
}

/// The shortest length of some notions, and a bit for each mark that they can start with.
#[derive(Clone, Copy, PartialEq)]
struct Outlook {
    least: usize,
    first: u128,
}

struct Node {
    pending: Pending,
    length: usize,
    /// The node before, or else the pair of alternatives that it starts from.
    origin: Result<usize, [usize; 2]>,
    /// What each side has passed since.
    passed: [Vec<Symbol>; 2],
}

pub struct Searcher<'a> {
    grammar: &'a Grammar,
    outlooks: Table<MetaId, Outlook>,
    /// The outlook of each alternative.
    of_alternatives: Table<MetaId, Vec<Outlook>>,
    effort_left: usize,
}

impl<'a> Searcher<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let outlooks = grammar.metanotions.values().map(|it| Outlook::of_class(it.class.as_ref())).collect();
        let of_alternatives = grammar.metanotions.ids().map(|_| Vec::new()).collect();
        let mut searcher = Self { grammar, outlooks, of_alternatives, effort_left: TOTAL_EFFORT };
        for group in Components::new(&grammar.metarule_graph()).groups {
            while group.iter().filter(|&&meta| searcher.improve(MetaId::new(meta))).count() > 0 {}
        }
        searcher
    }

    fn improve(&mut self, meta: MetaId) -> bool {
        let mut best = self.outlooks[meta];
        let alternatives = self.grammar.metanotions[meta].alternatives.iter();
        self.of_alternatives[meta] = alternatives.map(|it| self.outlook_of(&it.items)).collect();
        for outlook in &self.of_alternatives[meta] {
            best = Outlook { least: best.least.min(outlook.least), first: best.first | outlook.first };
        }
        std::mem::replace(&mut self.outlooks[meta], best) != best
    }

    fn symbol(&self, item: Item, starts_word: bool) -> Symbol {
        match item {
            Item::Mark(mark) => Symbol::Mark(mark, starts_word),
            Item::Var(var) => Symbol::Meta(self.grammar.meta_of(var)),
        }
    }

    fn outlook_of(&self, items: &[Item]) -> Outlook {
        self.outlook(items.iter().map(|&item| self.symbol(item, false)))
    }

    fn outlook(&self, symbols: impl Iterator<Item = Symbol>) -> Outlook {
        let mut whole = Outlook { least: 0, first: 0 };
        for symbol in symbols {
            let part = match symbol {
                Symbol::Mark(mark, _) => Outlook { least: 1, first: 1 << (mark as u32 % 128) },
                Symbol::Meta(meta) => self.outlooks[meta],
                Symbol::End => continue,
            };
            whole.first |= if whole.least == 0 { part.first } else { 0 };
            whole.least = whole.least.saturating_add(part.least);
        }
        whole
    }

    pub fn can_start_alike(&self, one: &[Item], other: &[Item]) -> bool {
        self.outlook_of(one).meets(self.outlook_of(other))
    }

    /// Searches from these pairs of alternatives.
    pub fn shortest(&mut self, meta: MetaId, pairs: &[[usize; 2]]) -> Option<Twice> {
        let mut search = Search { searcher: self, nodes: Vec::new(), queue: BinaryHeap::new(), effort: 0 };
        let limit = EFFORT.min(self.effort_left);
        let found = search.run(meta, pairs, limit);
        self.effort_left = self.effort_left.saturating_sub(search.effort);
        found
    }
}

impl Outlook {
    /// What is known of a metanotion before its alternatives are looked at.
    fn of_class(class: Option<&MarkClass>) -> Self {
        let first = match class {
            None => return Outlook { least: usize::MAX, first: 0 },
            Some(MarkClass::Rust(_)) => u128::MAX,
            Some(MarkClass::Chars(ranges)) => {
                let marks = ranges.iter().flat_map(|range| range.clone().take(128));
                marks.fold(0, |first, mark| first | 1 << (mark as u32 % 128))
            }
        };
        Outlook { least: 1, first }
    }

    fn meets(self, other: Self) -> bool {
        self.first & other.first != 0 || self.least == 0 && other.least == 0
    }
}

struct Search<'a> {
    searcher: &'a Searcher<'a>,
    nodes: Vec<Node>,
    /// By the least length that each node can lead to, and then by how much it has pending.
    queue: BinaryHeap<Reverse<(usize, usize, usize)>>,
    effort: usize,
}

impl Search<'_> {
    fn run(&mut self, meta: MetaId, pairs: &[[usize; 2]], limit: usize) -> Option<Twice> {
        for &pair in pairs {
            let stacks =
                pair.map(|at| self.spell(meta, at).flat_map(|symbol| [Symbol::End, symbol]).collect());
            self.add(Pending { stacks, differ: pair[0] != pair[1] }, 0, Err(pair));
        }
        let mut seen = Set::default();
        while let Some(Reverse((_, _, at))) = self.queue.pop().filter(|_| self.effort < limit) {
            // Each node comes off the queue once, and only its path is needed afterwards.
            let (pending, length) = (std::mem::take(&mut self.nodes[at].pending), self.nodes[at].length);
            if !seen.insert(pending.clone()) {
                continue;
            }
            let is_listed = |meta: MetaId| self.searcher.grammar.metanotions[meta].class.is_none();
            let (side, meta) = match pending.stacks.each_ref().map(|stack| stack.last()) {
                [Some(&Symbol::Meta(meta)), _] if is_listed(meta) => (0, meta),
                [_, Some(&Symbol::Meta(meta))] if is_listed(meta) => (1, meta),
                [Some(&Symbol::Meta(meta)), _] => (0, meta),
                [_, Some(&Symbol::Meta(meta))] => (1, meta),
                _ if pending.differ => return Some(self.parses(at)),
                _ => continue,
            };
            if let Some(mark) = self.mark_of_class(meta, pending.stacks[1 - side].last()) {
                let mut next = pending.clone();
                next.stacks[side].pop();
                next.stacks[side].push(Symbol::Mark(mark, true));
                self.add(next, length, Ok(at));
            }
            self.expand(at, &pending, side, meta);
        }
        None
    }

    /// Puts each alternative in place of the metanotion that one side has next.
    fn expand(&mut self, at: usize, pending: &Pending, side: usize, meta: MetaId) {
        let searcher = self.searcher;
        let facing = searcher.outlook(pending.stacks[1 - side].iter().rev().copied());
        let size = pending.stacks[0].len() + pending.stacks[1].len();
        let alternatives = &searcher.grammar.metanotions[meta].alternatives;
        for (alternative, outlook) in searcher.of_alternatives[meta].iter().enumerate() {
            // Most clash at their first mark, and need not be spelt out to see it.
            if outlook.least > 0 && !outlook.meets(facing) {
                self.effort += size + alternatives[alternative].items.len();
                continue;
            }
            let mut next = pending.clone();
            next.stacks[side].pop();
            next.stacks[side].extend(self.spell(meta, alternative));
            self.add(next, self.nodes[at].length, Ok(at));
        }
    }

    /// A character of a class that the other side can spell next. Any one is as good as another.
    fn mark_of_class(&self, meta: MetaId, facing: Option<&Symbol>) -> Option<char> {
        let ranges = |meta: MetaId| match &self.searcher.grammar.metanotions[meta].class {
            Some(MarkClass::Chars(ranges)) => &ranges[..],
            _ => &[],
        };
        let has = |meta, mark: &char| ranges(meta).iter().any(|range| range.contains(mark));
        let starts = |meta| ranges(meta).iter().map(|range| *range.start());
        match *facing? {
            Symbol::Mark(mark, _) => has(meta, &mark).then_some(mark),
            Symbol::Meta(other) => {
                starts(meta).chain(starts(other)).find(|mark| has(meta, mark) && has(other, mark))
            }
            Symbol::End => None,
        }
    }

    /// An alternative, last symbol first.
    fn spell(&self, meta: MetaId, alternative: usize) -> impl Iterator<Item = Symbol> {
        let notion = &self.searcher.grammar.metanotions[meta].alternatives[alternative];
        let items = notion.items.iter().zip(&notion.starts_word).rev();
        items.map(|(&item, &starts_word)| self.searcher.symbol(item, starts_word))
    }

    /// Passes all that the two sides spell alike, and queues them unless they then clash.
    fn add(&mut self, mut pending: Pending, mut length: usize, origin: Result<usize, [usize; 2]>) {
        self.effort += pending.stacks[0].len() + pending.stacks[1].len() + 1;
        let mut passed = [Vec::new(), Vec::new()];
        let is_class = |meta: MetaId| self.searcher.grammar.metanotions[meta].class.is_some();
        loop {
            let sides = match pending.stacks.each_ref().map(|stack| stack.last()) {
                [Some(Symbol::End), Some(Symbol::End)] => 0..2,
                // A class needs a mark to face, and has one of its own, so the two ends differ.
                [Some(Symbol::End), Some(&Symbol::Meta(meta))] if is_class(meta) => 0..1,
                [Some(&Symbol::Meta(meta)), Some(Symbol::End)] if is_class(meta) => 1..2,
                [Some(Symbol::Meta(_)), _] | [_, Some(Symbol::Meta(_))] | [None, None] => break,
                [Some(Symbol::End), _] => 0..1,
                [_, Some(Symbol::End)] => 1..2,
                [Some(Symbol::Mark(one, _)), Some(Symbol::Mark(other, _))] if one == other => {
                    length += 1;
                    0..2
                }
                _ => return,
            };
            pending.differ |= sides.len() == 1;
            sides.for_each(|side| passed[side].extend(pending.stacks[side].pop()));
        }
        let [one, other] =
            pending.stacks.each_ref().map(|stack| self.searcher.outlook(stack.iter().rev().copied()));
        if one.meets(other) {
            let size = pending.stacks[0].len() + pending.stacks[1].len();
            self.queue.push(Reverse((
                length.saturating_add(one.least.max(other.least)),
                size,
                self.nodes.len(),
            )));
            self.nodes.push(Node { pending, length, origin, passed });
        }
    }

    fn parses(&self, last: usize) -> Twice {
        let path: Vec<&Node> =
            std::iter::successors(Some(&self.nodes[last]), |node| Some(&self.nodes[node.origin.ok()?]))
                .collect();
        [0, 1].map(|side| {
            let mut parse = Parse::default();
            for node in path.iter().rev() {
                if let Err(pair) = node.origin {
                    parse.alternative = pair[side];
                }
                for &symbol in &node.passed[side] {
                    match symbol {
                        Symbol::Mark(mark, starts_word) => parse.marks.push((mark, starts_word)),
                        _ => parse.ends.push(parse.marks.len()),
                    }
                }
            }
            parse
        })
    }
}
