//! A proof that no notion has two trees.
//!
//! # Why matching trees is exact
//!
//! Blanks mean nothing, so a member and a head match if they spell the same marks. The planner matches them
//! by structure only in two cases. It cuts them where the automata of their metanotions show
//! that every match is cut. And it compares them as trees if both derive from one form that is proved
//! unambiguous here, mark by mark: putting values in their metanotions then gives two trees of that form,
//! and if they spell the same marks they are the same tree (Małuszyński's condition).
//!
//! # Why this test is sound
//!
//! It follows Schmitz's test on pairs of positions. A form is laid out as a graph of its positions. If a
//! notion has two trees, there are two walks through the graph that spell it, agree up to some fork, and part
//! there. So start a pair of walkers on every two branches of every fork, move them over the same marks, and
//! see whether both can reach the end. Walkers have no stack: at the end of a recursive form one may go back
//! to any place that uses it. That only adds walks. Without more, it would add too many, so where both are
//! about to enter one form there are two cases. Either it covers the same marks for both, and they step over
//! it together. Or it does not, and they enter it, but may not leave it at the same time. Every pair of
//! trees falls in one case or the other, so none is lost. If the graph is too large, the answer is no.

use super::{FormId, Forms, Shape, Symbol, Typed, fields, typed};
use crate::graph::reaching;
use crate::hash::{Map, Set};
use crate::index::Id;

const MOST_POSITIONS: usize = 50_000;
const MOST_PAIRS: usize = 400_000;
const MOST_NESTED: usize = 200;

enum Position {
    Fork(Vec<usize>),
    Marks(char, char, usize),
    /// A use of a recursive form: its copy, and the position after it.
    Use(usize, usize),
    /// The end of a copy.
    Leave(usize),
    End,
}

/// A recursive form, laid out once for each use from outside its cycle.
struct Copy {
    form: FormId,
    start: usize,
    returns: Vec<usize>,
}

struct Graph<'a> {
    forms: &'a Forms<'a>,
    /// Forms before this one are already proved.
    first_new: usize,
    positions: Vec<Position>,
    copies: Vec<Copy>,
    /// For each use of a cycle from outside, the copies of its forms.
    scopes: Vec<Map<FormId, usize>>,
    depth: usize,
}

/// The cycle being laid out, and its scope.
type Scope = Option<(usize, usize)>;

impl Forms<'_> {
    pub(super) fn is_unambiguous(&self, symbols: &[Symbol]) -> bool {
        self.proves(&typed(symbols), self.all.len())
    }

    pub(super) fn is_unambiguous_form(&self, form: FormId, first_new: usize) -> bool {
        self.proves(&[Typed::Form(form)], first_new)
    }

    fn proves(&self, items: &[Typed], first_new: usize) -> bool {
        let (copies, scopes, depth) = Default::default();
        let mut graph =
            Graph { forms: self, first_new, positions: vec![Position::End], copies, scopes, depth };
        graph.sequence(items, 0, None).is_some() && (self.assume_exact || !graph.has_two_walks())
    }
}

impl Graph<'_> {
    fn add(&mut self, position: Position) -> usize {
        self.positions.push(position);
        self.positions.len() - 1
    }

    /// Lays out `items` so that they lead to `next`, and gives their start.
    fn sequence(&mut self, items: &[Typed], next: usize, scope: Scope) -> Option<usize> {
        self.depth += 1;
        if self.depth > MOST_NESTED || self.positions.len() > MOST_POSITIONS {
            return None;
        }
        let start = items.iter().rev().try_fold(next, |next, item| match *item {
            Typed::Mark(mark) => Some(self.add(Position::Marks(mark, mark, next))),
            Typed::Form(form) => self.form(form, next, scope),
        });
        self.depth -= 1;
        start
    }

    fn form(&mut self, id: FormId, next: usize, mut scope: Scope) -> Option<usize> {
        let form = &self.forms.all[id];
        if let Some(cycle) = form.cycle.filter(|&cycle| scope.is_none_or(|scope| scope.0 != cycle)) {
            self.scopes.push(Map::default());
            scope = Some((cycle, self.scopes.len() - 1));
        }
        match &form.shape {
            _ if form.regular && id.index() < self.first_new => Some(self.automaton(id, next)),
            Shape::Tally(_) | Shape::Finite(_) | Shape::Text { .. } => Some(self.automaton(id, next)),
            &Shape::List { element, nullable } => {
                if self.forms.languages().get(self.forms.all[element].language).is_nullable() {
                    return None;
                }
                let fork = self.add(Position::End);
                let again = self.sequence(&[Typed::Form(element)], fork, scope)?;
                self.positions[fork] = Position::Fork(vec![again, next]);
                Some(if nullable { fork } else { again })
            }
            Shape::Tree(variants) => match scope.filter(|_| form.cycle.is_some()) {
                None => self.variants(variants, next, scope).map(|fork| self.add(fork)),
                Some((_, copies)) => {
                    if !self.scopes[copies].contains_key(&id) {
                        let (start, leave) =
                            (self.add(Position::End), self.add(Position::Leave(self.copies.len())));
                        self.scopes[copies].insert(id, self.copies.len());
                        self.copies.push(Copy { form: id, start, returns: Vec::new() });
                        self.positions[start] = self.recursive_variants(id, variants, leave, scope)?;
                    }
                    let copy = self.scopes[copies][&id];
                    self.copies[copy].returns.push(next);
                    Some(self.add(Position::Use(copy, next)))
                }
            },
        }
    }

    fn variants(&mut self, variants: &[Vec<Symbol>], next: usize, scope: Scope) -> Option<Position> {
        let starts = variants.iter().map(|symbols| self.sequence(&typed(symbols), next, scope));
        starts.collect::<Option<_>>().map(Position::Fork)
    }

    /// Left recursion is laid out as a loop, which has the same trees and needs no stack.
    fn recursive_variants(
        &mut self,
        id: FormId,
        variants: &[Vec<Symbol>],
        leave: usize,
        scope: Scope,
    ) -> Option<Position> {
        let (steps, bases): (Vec<_>, Vec<_>) =
            variants.iter().cloned().partition(|it| it.first() == Some(&Symbol::Field(id)));
        let fork = self.add(Position::End);
        let again =
            self.variants(&steps.iter().map(|step| step[1..].to_vec()).collect::<Vec<_>>(), fork, scope)?;
        self.positions[fork] = Position::Fork(vec![self.add(again), leave]);
        self.variants(&bases, fork, scope)
    }

    /// A form with one value for each notion is as good as its automaton, which has one walk for each.
    fn automaton(&mut self, form: FormId, next: usize) -> usize {
        let automaton = self.forms.languages().get(self.forms.all[form].language);
        let base = self.positions.len();
        self.positions.extend(automaton.states().map(|_| Position::End));
        for state in automaton.states() {
            let edges = automaton.edges(state).iter();
            let mut branches: Vec<usize> = edges
                .map(|edge| self.add(Position::Marks(edge.first, edge.last, base + edge.to as usize)))
                .collect();
            branches.extend(automaton.accepts(state).then_some(next));
            self.positions[base + state as usize] = Position::Fork(branches);
        }
        base
    }

    /// Whether a notion of `outer` can begin with one of `inner`.
    fn can_start_with(&self, outer: FormId, inner: FormId) -> bool {
        let first_field =
            |items: &[Typed]| fields(&items[..items.len().min(1)]).map(Id::index).collect::<Vec<_>>();
        let starts = self.forms.all.values().map(|form| match &form.shape {
            Shape::Tree(variants) => variants.iter().flat_map(|it| first_field(&typed(it))).collect(),
            Shape::List { element, .. } => vec![element.index()],
            _ => Vec::new(),
        });
        reaching(&starts.collect::<Vec<_>>(), self.forms.all.ids().map(|id| id == inner).collect())
            [outer.index()]
    }

    fn has_two_walks(&self) -> bool {
        use Position::{End, Fork, Leave, Marks, Use};
        // Two positions, and whether both walkers entered the form that they are in together.
        let mut pending: Vec<(usize, usize, bool)> = Vec::new();
        for position in &self.positions {
            let Fork(branches) = position else { continue };
            for (index, &one) in branches.iter().enumerate() {
                pending.extend(branches[..index].iter().map(|&other| (one, other, false)));
            }
        }
        let (mut seen, mut starts) = (Set::default(), Map::default());
        while let Some((one, other, together)) = pending.pop() {
            if (one == other && !together) || seen.len() > MOST_PAIRS {
                return true;
            }
            match (&self.positions[one], &self.positions[other]) {
                (&Marks(a, z, one), &Marks(first, last, other)) => {
                    pending.extend((a <= last && first <= z).then_some((one, other, together)));
                }
                _ if !seen.insert((one.min(other), one.max(other), together)) => {}
                (Fork(branches), _) => pending.extend(branches.iter().map(|&one| (one, other, together))),
                (_, Fork(branches)) => pending.extend(branches.iter().map(|&other| (one, other, together))),
                (Leave(_), Leave(_)) if together => {}
                (&Leave(copy), _) => {
                    pending.extend(self.copies[copy].returns.iter().map(|&to| (to, other, false)))
                }
                (_, &Leave(copy)) => {
                    pending.extend(self.copies[copy].returns.iter().map(|&to| (one, to, false)))
                }
                (&Use(ours, after), &Use(theirs, other_after)) => {
                    let (ours, theirs) = (&self.copies[ours], &self.copies[theirs]);
                    let forms = (ours.form, theirs.form);
                    if ours.form == theirs.form {
                        pending.extend([(after, other_after, together), (ours.start, theirs.start, true)]);
                    } else if *starts.entry(forms).or_insert_with(|| self.can_start_with(forms.0, forms.1)) {
                        // Either may go first. This way they may come to enter one form together.
                        pending.push((ours.start, other, false));
                    } else {
                        pending.push((one, theirs.start, false));
                    }
                }
                (&Use(copy, _), _) => pending.push((self.copies[copy].start, other, false)),
                (_, &Use(copy, _)) => pending.push((one, self.copies[copy].start, false)),
                (End, _) | (_, End) => {}
            }
        }
        false
    }
}
