//! Whether parts of a head match some terms, whatever fills their holes.
//!
//! A yes is certain. A no is certain only if the terms have no holes, other than those for Rust marks.

use std::cell::Cell;
use std::ops::Range;

use super::term::Term;
use crate::analysis::{Analysis, Piece};
use crate::grammar::{Item, MetaId, VarId};
use crate::hash::{Map, Set};

/// Items of a head, and the terms that they must match.
pub type Equation<'a> = (&'a [Item], Vec<Term>);

/// `None` if the effort runs out.
pub fn covers(analysis: &Analysis, equations: &[Equation], effort: &Cell<usize>) -> Option<bool> {
    let charts = equations.iter().map(|(_, terms)| Chart::new(analysis, terms, effort)).collect();
    let mut matcher = Matcher { analysis, equations, charts, effort, values: Vec::new() };
    let is_covered = matcher.matches(Position { equation: 0, item: 0, term: 0 });
    (is_covered || effort.get() > 0).then_some(is_covered)
}

fn spend(effort: &Cell<usize>, amount: usize) {
    effort.set(effort.get().saturating_sub(amount));
}

#[derive(Clone, Copy)]
struct Position {
    equation: usize,
    item: usize,
    term: usize,
}

struct Matcher<'a> {
    analysis: &'a Analysis<'a>,
    equations: &'a [Equation<'a>],
    charts: Vec<Chart<'a>>,
    effort: &'a Cell<usize>,
    values: Vec<(VarId, &'a [Term])>,
}

impl Matcher<'_> {
    /// Recurses once for each distinct variable.
    fn matches(&mut self, mut at: Position) -> bool {
        while let Some((items, terms)) = self.equations.get(at.equation) {
            let rest = &terms[at.term..];
            let taken = match items.get(at.item) {
                None if rest.is_empty() => {
                    at = Position { equation: at.equation + 1, item: 0, term: 0 };
                    continue;
                }
                Some(&Item::Mark(mark)) if rest.first().is_some_and(|term| term.is_mark(mark)) => 1,
                None | Some(Item::Mark(_)) => return false,
                Some(&Item::Var(var)) => match self.values.iter().find(|(bound, _)| *bound == var) {
                    Some((_, value)) if rest.starts_with(value) => value.len(),
                    Some(_) => return false,
                    None => return self.binds(var, at),
                },
            };
            at.item += 1;
            at.term += taken;
        }
        true
    }

    fn binds(&mut self, var: VarId, at: Position) -> bool {
        let terms = &self.equations[at.equation].1;
        for end in self.charts[at.equation].ends(self.analysis.grammar.meta_of(var), at.term) {
            spend(self.effort, 1);
            if self.effort.get() == 0 {
                return false;
            }
            self.values.push((var, &terms[at.term..end]));
            if self.matches(Position { item: at.item + 1, term: end, ..at }) {
                return true;
            }
            self.values.pop();
        }
        false
    }
}

/// An alternative of a metarule, whose first `dot` items have derived some terms.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Dotted {
    meta: MetaId,
    alternative: usize,
    dot: usize,
    terms: Range<usize>,
}

/// What is known of a metanotion that has been sought at a place.
#[derive(Default)]
struct Sought {
    ends: Vec<usize>,
    waiting: Vec<Dotted>,
}

/// Earley's parser, in which a hole is derived by its own metanotion, and by a regular one that has all its values.
struct Chart<'a> {
    analysis: &'a Analysis<'a>,
    terms: &'a [Term],
    effort: &'a Cell<usize>,
    sought: Map<(MetaId, usize), Sought>,
    seen: Set<Dotted>,
    agenda: Vec<Dotted>,
}

impl<'a> Chart<'a> {
    fn new(analysis: &'a Analysis<'a>, terms: &'a [Term], effort: &'a Cell<usize>) -> Self {
        Chart { analysis, terms, effort, sought: Map::default(), seen: Set::default(), agenda: Vec::new() }
    }

    /// Where a value of the metanotion that begins at `start` can end.
    fn ends(&mut self, meta: MetaId, start: usize) -> Vec<usize> {
        self.seek(meta, start);
        while let Some(dotted) = self.agenda.pop().filter(|_| self.effort.get() > 0) {
            spend(self.effort, 1);
            self.advance(dotted);
        }
        self.seek(meta, start).ends.clone()
    }

    fn seek(&mut self, meta: MetaId, start: usize) -> &mut Sought {
        let (analysis, rest) = (self.analysis, &self.terms[start..]);
        self.sought.entry((meta, start)).or_insert_with(|| {
            let mut ends = Vec::new();
            if analysis.is_regular(meta) {
                spend(self.effort, 1 + rest.len() / 4);
                let pieces: Vec<Piece> = rest.iter().map(|term| term.piece(analysis)).collect();
                ends = analysis.languages.included_prefixes(analysis.language(meta), &pieces);
            } else {
                let is_own =
                    matches!(rest.first(), Some(Term::Hole(it)) if analysis.grammar.meta_of(it.var) == meta);
                ends.extend(is_own.then_some(1));
                for (alternative, notion) in
                    analysis.grammar.metanotions[meta].alternatives.iter().enumerate()
                {
                    let may_start = match notion.items.first() {
                        Some(&Item::Mark(mark)) => rest.first().is_some_and(|term| term.is_mark(mark)),
                        _ => true,
                    };
                    if may_start {
                        self.agenda.push(Dotted { meta, alternative, dot: 0, terms: start..start });
                    }
                }
            }
            Sought { ends: ends.into_iter().map(|length| start + length).collect(), waiting: Vec::new() }
        })
    }

    fn advance(&mut self, mut dotted: Dotted) {
        let grammar = self.analysis.grammar;
        let items = &grammar.metanotions[dotted.meta].alternatives[dotted.alternative].items;
        while let Some(&Item::Mark(mark)) = items.get(dotted.dot) {
            if !self.terms.get(dotted.terms.end).is_some_and(|term| term.is_mark(mark)) {
                return;
            }
            dotted.dot += 1;
            dotted.terms.end += 1;
        }
        let Range { start, end } = dotted.terms;
        if let Some(&Item::Var(var)) = items.get(dotted.dot) {
            let sought = self.seek(grammar.meta_of(var), end);
            sought.waiting.push(dotted.clone());
            sought.ends.clone().into_iter().for_each(|end| self.pass(&dotted, end));
        } else {
            let sought = self.seek(dotted.meta, start);
            if !sought.ends.contains(&end) {
                sought.ends.push(end);
                sought.waiting.clone().iter().for_each(|waiting| self.pass(waiting, end));
            }
        }
    }

    /// Moves the dot over a metanotion that ends at `end`.
    fn pass(&mut self, dotted: &Dotted, end: usize) {
        let next = Dotted { dot: dotted.dot + 1, terms: dotted.terms.start..end, ..*dotted };
        if self.seen.insert(next.clone()) {
            self.agenda.push(next);
        }
    }
}
