//! Finds a smallest notion that none of some heads match, or proves that there is none.
//!
//! As in Maranget's algorithm, a case that no one head covers is split, by putting each alternative of a hole's
//! metarule in its place. Heads can repeat a metanotion or take a list from its far end, so that need not end.
//! Cases are taken by the length of their smallest notions, and each such notion is matched exactly.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::ops::Range;

use super::cover::{Equation, covers};
use super::term::{Hole, Term};
use crate::analysis::{Analysis, Piece};
use crate::grammar::{Hypernotion, Item, MarkClass, MetaId, RuleId};

/// A case whose smallest notion is longer than this is not looked into.
const MOST_MARKS: usize = 2000;
/// A class with more marks than this is split into samples.
const MOST_LISTED: usize = 128;

/// A notion with holes, in segments that heads can be lined up against.
pub type Case = Vec<Vec<Term>>;

/// A range of a case's segments, and the range of a head's items that it faces.
pub type Faces = (Range<usize>, Range<usize>);

/// One way in which a head lines up against a case.
pub struct Candidate {
    pub rule: RuleId,
    /// What must match.
    pub matched: Vec<Faces>,
    /// What holds an unknown as well, and so need only have some notion in common.
    pub mixed: Vec<Faces>,
}

pub enum Outcome {
    /// These rules match it all, between them.
    Covered(BTreeSet<RuleId>),
    /// The case with a smallest notion that no head matches in the place of its holes.
    Missing(Case),
    Undecided,
}

pub struct Search<'a> {
    analysis: &'a Analysis<'a>,
    candidates: &'a [Candidate],
    /// The holes for unknowns, which are never filled.
    unknown: &'a [Hole],
    /// What is left, in steps of matching.
    effort: &'a Cell<usize>,
    births: u32,
    /// Whether all that has been set aside is covered.
    is_complete: bool,
}

impl<'a> Search<'a> {
    pub fn new(
        analysis: &'a Analysis<'a>,
        candidates: &'a [Candidate],
        unknown: &'a [Hole],
        effort: &'a Cell<usize>,
    ) -> Self {
        Search { analysis, candidates, unknown, effort, births: 0, is_complete: true }
    }

    pub fn run(mut self, whole: Case) -> Outcome {
        self.explore(whole).unwrap_or(Outcome::Undecided)
    }

    /// `None` if the effort runs out.
    fn explore(&mut self, whole: Case) -> Option<Outcome> {
        let mut queue = BinaryHeap::from([Reverse((self.least_length(&whole), 0))]);
        let mut cases = vec![whole];
        let mut covering = BTreeSet::new();
        while let Some(Reverse((length, index))) = queue.pop() {
            let case = std::mem::take(&mut cases[index]);
            if length > MOST_MARKS {
                return None;
            }
            self.effort.set(self.effort.get().checked_sub(1 + length / 4)?);
            let holes = self.holes(&case);
            if let Some(candidate) = self.first_match(&case, !holes.is_empty())? {
                covering.insert(candidate.rule);
                continue;
            }
            let smallest = self.filled(&case, &holes);
            let Some(candidate) = self.first_match(&smallest, false)? else {
                return Some(Outcome::Missing(smallest));
            };
            let hole = self.hole_to_split(&case, &holes, candidate)?;
            for value in self.alternatives(hole) {
                let finer = substitute(&case, hole, &value);
                queue.push(Reverse((self.least_length(&finer), cases.len())));
                cases.push(finer);
            }
        }
        self.is_complete.then_some(Outcome::Covered(covering))
    }

    fn first_match(&self, case: &Case, has_holes: bool) -> Option<Option<&'a Candidate>> {
        for candidate in self.candidates {
            if self.matches(candidate, case, has_holes)? {
                return Some(Some(candidate));
            }
        }
        Some(None)
    }

    fn matches(&self, candidate: &Candidate, case: &Case, has_holes: bool) -> Option<bool> {
        let analysis = self.analysis;
        let head = &analysis.grammar.rules[candidate.rule].head.items;
        let equation = |(segments, items): &Faces| (&head[items.clone()], case[segments.clone()].concat());
        let equations: Vec<Equation> = candidate.matched.iter().map(equation).collect();
        let may_match = |(items, terms): Equation| {
            let pieces: Vec<Piece> = terms.iter().map(|term| term.piece(analysis)).collect();
            let is_settled = !has_holes || self.holes(&vec![terms]).is_empty();
            is_settled && analysis.languages.stretches(&pieces, &analysis.pieces(items)).is_some()
        };
        Some(
            covers(analysis, &equations, self.effort)? && candidate.mixed.iter().map(equation).all(may_match),
        )
    }

    /// The oldest hole that alone keeps the candidate from covering the case, or else just the oldest.
    fn hole_to_split(&mut self, case: &Case, holes: &[Hole], candidate: &Candidate) -> Option<Hole> {
        for &hole in holes.iter().filter(|_| holes.len() > 1) {
            let others: Vec<Hole> = holes.iter().copied().filter(|&other| other != hole).collect();
            let alone = self.filled(case, &others);
            if !self.matches(candidate, &alone, true)? {
                return Some(hole);
            }
        }
        holes.first().copied()
    }

    /// Those that can be split, the oldest first. The hole for a Rust mark stands for one that no other equals.
    fn holes(&self, case: &Case) -> Vec<Hole> {
        let mut holes = Vec::new();
        for term in case.iter().flatten() {
            if let Term::Hole(hole) = *term
                && !self.is_rust(hole)
                && !self.unknown.contains(&hole)
                && !holes.contains(&hole)
            {
                holes.push(hole);
            }
        }
        holes.sort_by_key(|hole| hole.birth);
        holes
    }

    fn meta_of(&self, hole: Hole) -> MetaId {
        self.analysis.grammar.meta_of(hole.var)
    }

    fn class_of(&self, hole: Hole) -> Option<&'a MarkClass> {
        self.analysis.grammar.metanotions[self.meta_of(hole)].class.as_ref()
    }

    fn is_rust(&self, hole: Hole) -> bool {
        matches!(self.class_of(hole), Some(MarkClass::Rust(_)))
    }

    fn least_length(&self, case: &Case) -> usize {
        let length = |term: &Term| match *term {
            Term::Hole(hole) if !self.unknown.contains(&hole) => {
                self.analysis.shortest(self.meta_of(hole)).length
            }
            _ => 1,
        };
        case.iter().flatten().map(length).fold(0, usize::saturating_add)
    }

    /// The case with a shortest value in each of these holes.
    fn filled(&mut self, case: &Case, holes: &[Hole]) -> Case {
        let mut case = case.clone();
        for &hole in holes {
            let value = self.shortest_value(hole);
            case = substitute(&case, hole, &value);
        }
        case
    }

    fn shortest_value(&mut self, hole: Hole) -> Vec<Term> {
        let grammar = self.analysis.grammar;
        let mut value = Vec::new();
        let mut pending = vec![Term::Hole(hole)];
        while let Some(term) = pending.pop() {
            let Term::Hole(hole) = term else {
                value.push(term);
                continue;
            };
            let meta = self.meta_of(hole);
            let shortest = self.analysis.shortest(meta);
            match (self.class_of(hole), shortest.alternative) {
                (Some(MarkClass::Chars(ranges)), _) => {
                    let is_in_class = |mark: &char| ranges.iter().any(|range| range.contains(mark));
                    let readable = ('a'..='z').chain('!'..='~').find(is_in_class);
                    value.extend(readable.or(ranges.first().map(|range| *range.start())).map(lone_mark));
                }
                _ if shortest.length == 0 => {}
                (_, Some(index)) => {
                    pending
                        .extend(self.spell(&grammar.metanotions[meta].alternatives[index]).into_iter().rev());
                }
                (_, None) => value.push(term),
            }
        }
        value
    }

    /// What can stand in a hole, with new holes in it.
    fn alternatives(&mut self, hole: Hole) -> Vec<Vec<Term>> {
        let grammar = self.analysis.grammar;
        let Some(MarkClass::Chars(ranges)) = self.class_of(hole) else {
            let alternatives = &grammar.metanotions[self.meta_of(hole)].alternatives;
            return alternatives.iter().map(|alternative| self.spell(alternative)).collect();
        };
        let mut marks: Vec<char> = ranges.iter().cloned().flatten().take(MOST_LISTED + 1).collect();
        if marks.len() > MOST_LISTED {
            self.is_complete = false;
            marks =
                self.samples().into_iter().filter(|mark| ranges.iter().any(|it| it.contains(mark))).collect();
        }
        marks.into_iter().map(|mark| vec![lone_mark(mark)]).collect()
    }

    /// A character from each range that the grammar treats alike, and its neighbour.
    fn samples(&self) -> BTreeSet<char> {
        let grammar = self.analysis.grammar;
        let mut named = BTreeSet::new();
        let heads = self.candidates.iter().map(|candidate| &grammar.rules[candidate.rule].head);
        for notion in grammar.metanotions.values().flat_map(|it| &it.alternatives).chain(heads) {
            named.extend(
                notion
                    .items
                    .iter()
                    .filter_map(|it| if let Item::Mark(mark) = it { Some(*mark) } else { None }),
            );
        }
        for metanotion in grammar.metanotions.values() {
            if let Some(MarkClass::Chars(ranges)) = &metanotion.class {
                named.extend(ranges.iter().flat_map(|range| [*range.start(), *range.end()]));
            }
        }
        named.into_iter().flat_map(|mark| (mark..=char::MAX).take(2)).collect()
    }

    /// The variables of a metarule are all independent, so each gets a hole of its own.
    fn spell(&mut self, alternative: &Hypernotion) -> Vec<Term> {
        let mut terms: Vec<Term> =
            (0..alternative.items.len()).map(|place| Term::at(alternative, place)).collect();
        for term in &mut terms {
            if let Term::Hole(hole) = term {
                self.births += 1;
                hole.birth = self.births;
            }
        }
        terms
    }
}

fn lone_mark(mark: char) -> Term {
    Term::Mark { mark, starts_word: true }
}

fn substitute(case: &Case, hole: Hole, value: &[Term]) -> Case {
    let substitute = |segment: &Vec<Term>| {
        let mut terms = Vec::with_capacity(segment.len());
        for term in segment {
            match term {
                Term::Hole(it) if *it == hole => terms.extend_from_slice(value),
                _ => terms.push(*term),
            }
        }
        terms
    };
    case.iter().map(substitute).collect()
}
