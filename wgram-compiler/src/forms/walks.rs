//! Forms laid out as a graph of positions, in which each tree of a notion is one walk that spells it.

use std::rc::Rc;

use super::form::{Form, FormId, Shape, Symbol};
use crate::analysis::{Automaton, LanguageId, Languages, Letter, State};
use crate::hash::{Map, Set};
use crate::index::{Id, Table, id};

id! {
    /// A point in a [`Body`].
    PositionId
}
id! {
    /// The positions of one form, automaton or stretch.
    BodyId
}

/// Where every body ends.
pub const END: PositionId = PositionId(0);

#[derive(Clone)]
pub enum Position {
    End,
    Mark(char, PositionId),
    /// Any walk through a body, and then the position after it.
    Use(BodyId, PositionId),
    Fork(Rc<[PositionId]>),
    /// The edges of a state. Each leads to the position that is its target's number after `first`.
    Edges {
        language: LanguageId,
        state: State,
        first: PositionId,
    },
}

/// How a walk can begin. It may say yes too often.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Opening {
    /// A bit for each mark, by its code modulo 128.
    pub marks: u128,
    pub may_be_empty: bool,
}

/// A place at which two walks through one body can part.
#[derive(Clone, Copy)]
pub enum Parting {
    /// They take different variants.
    Variants(usize, usize),
    /// One goes round a loop again, and the other leaves it.
    Repetition,
    /// They leave a field of this variant at different marks.
    Field { variant: usize, form: FormId },
}

pub struct Body {
    pub form: Option<FormId>,
    pub start: PositionId,
    /// A use of the body with nothing after it.
    pub whole: PositionId,
    /// Each two branches of a fork.
    pub forks: Vec<(Parting, PositionId, PositionId)>,
    /// Each use of a body, and the position after it.
    pub uses: Vec<(Parting, BodyId, PositionId)>,
}

pub struct Graph {
    pub positions: Table<PositionId, Position>,
    pub openings: Table<PositionId, Opening>,
    pub bodies: Table<BodyId, Body>,
    of_form: Map<FormId, BodyId>,
    of_language: Map<LanguageId, BodyId>,
    /// The bodies of forms that are used but not yet laid out.
    pending: Vec<(BodyId, FormId)>,
}

/// What a graph is laid out from.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub forms: &'a Table<FormId, Form>,
    pub languages: &'a Languages,
}

impl Opening {
    pub const EMPTY: Opening = Opening { marks: 0, may_be_empty: true };

    fn of_range(first: Letter, last: Letter) -> Opening {
        let marks =
            (first.number()..=last.number()).take(128).fold(0, |marks, code| marks | 1 << (code % 128));
        Opening { marks, may_be_empty: false }
    }

    fn or(self, other: Opening) -> Opening {
        Opening { marks: self.marks | other.marks, may_be_empty: self.may_be_empty || other.may_be_empty }
    }

    pub fn then(self, next: Opening) -> Opening {
        if self.may_be_empty { Opening { marks: self.marks | next.marks, ..next } } else { self }
    }

    /// Whether two walks can take the same first mark, or one can end at once.
    pub fn agrees_with(self, other: Opening) -> bool {
        self.marks & other.marks != 0 || self.may_be_empty || other.may_be_empty
    }
}

impl Default for Graph {
    fn default() -> Self {
        Graph {
            positions: [Position::End].into_iter().collect(),
            openings: [Opening::EMPTY].into_iter().collect(),
            bodies: Table::default(),
            of_form: Map::default(),
            of_language: Map::default(),
            pending: Vec::new(),
        }
    }
}

impl Graph {
    /// The body of a form. It can be walked once the graph is [completed](Self::complete).
    pub fn form(&mut self, source: Source, form: FormId) -> BodyId {
        if !matches!(source.forms[form].shape, Shape::List { .. } | Shape::Tree(_)) {
            // Such a form has one value for each notion, as its automaton has one walk.
            return self.automaton(source, source.forms[form].language);
        } else if let Some(&body) = self.of_form.get(&form) {
            return body;
        }
        let body = self.new_body(Some(form));
        self.of_form.insert(form, body);
        self.pending.push((body, form));
        body
    }

    /// The body of some symbols that are no form.
    pub fn stretch(&mut self, source: Source, symbols: &[Symbol]) -> BodyId {
        let body = self.new_body(None);
        self.bodies[body].start = self.variant(source, body, 0, symbols, END);
        body
    }

    pub fn automaton(&mut self, source: Source, language: LanguageId) -> BodyId {
        if let Some(&body) = self.of_language.get(&language) {
            return body;
        }
        let automaton = source.languages.get(language);
        let body = self.new_body(None);
        let first = PositionId::new(self.positions.len());
        automaton.states().for_each(|_| _ = self.add(Position::End));
        for state in automaton.states() {
            let ranges = automaton.transitions(state).iter().map(|it| Opening::of_range(it.first, it.last));
            let mut opening = ranges.fold(Opening::default(), Opening::or);
            let mut position = Position::Edges { language, state, first };
            if automaton.accepts(state) {
                let edges = self.add(position);
                self.openings[edges] = opening;
                self.bodies[body].forks.push((Parting::Repetition, edges, END));
                position = Position::Fork([edges, END].into());
                opening.may_be_empty = true;
            }
            self.positions[state_position(first, state)] = position;
            self.openings[state_position(first, state)] = opening;
        }
        self.bodies[body].start = state_position(first, Automaton::START);
        self.openings[self.bodies[body].whole] = self.openings[self.bodies[body].start];
        self.of_language.insert(language, body);
        body
    }

    /// Lays out every form that is used, and finds the openings of the positions from `first_new` on.
    pub fn complete(&mut self, source: Source, first_new: usize) {
        while let Some((body, form)) = self.pending.pop() {
            self.bodies[body].start = match &source.forms[form].shape {
                &Shape::List { element, nullable } => self.list(source, body, element, nullable),
                Shape::Tree(variants) => self.tree(source, body, form, variants),
                _ => unreachable!("any other form is an automaton"),
            };
        }
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for position in (first_new..self.positions.len()).map(PositionId::new) {
                let opening = self.opening_from_parts(position);
                grew |= std::mem::replace(&mut self.openings[position], opening) != opening;
            }
        }
    }

    /// Whether a walk through `outer` can enter `inner` before it takes a mark.
    pub fn can_start_with(&self, outer: BodyId, inner: BodyId) -> bool {
        let mut seen = Set::default();
        let mut pending = vec![self.bodies[outer].start];
        while let Some(position) = pending.pop() {
            match &self.positions[position] {
                &Position::Use(body, _) if body == inner => return true,
                &Position::Use(body, _) if seen.insert(position) => pending.push(self.bodies[body].start),
                Position::Fork(branches) if seen.insert(position) => pending.extend(branches.iter()),
                _ => {}
            }
        }
        false
    }

    fn opening_from_parts(&self, position: PositionId) -> Opening {
        match &self.positions[position] {
            &Position::Mark(mark, _) => Opening::of_range(Letter::of(mark), Letter::of(mark)),
            &Position::Use(body, next) => self.openings[self.bodies[body].start].then(self.openings[next]),
            Position::Fork(branches) => {
                branches.iter().map(|&branch| self.openings[branch]).fold(Opening::default(), Opening::or)
            }
            Position::End | Position::Edges { .. } => self.openings[position],
        }
    }

    fn add(&mut self, position: Position) -> PositionId {
        self.openings.push(Opening::default());
        self.positions.push(position)
    }

    fn new_body(&mut self, form: Option<FormId>) -> BodyId {
        let whole = self.add(Position::Use(BodyId::new(self.bodies.len()), END));
        self.bodies.push(Body { form, start: END, whole, forks: Vec::new(), uses: Vec::new() })
    }

    fn list(&mut self, source: Source, body: BodyId, element: FormId, nullable: bool) -> PositionId {
        let fork = self.add(Position::End);
        let again = self.variant(source, body, 0, &[Symbol::Field(element)], fork);
        self.positions[fork] = Position::Fork([again, END].into());
        self.bodies[body].forks.push((Parting::Repetition, again, END));
        if nullable { fork } else { again }
    }

    /// Left recursion is laid out as a loop, which has the same trees and needs no stack.
    fn tree(&mut self, source: Source, body: BodyId, form: FormId, variants: &[Vec<Symbol>]) -> PositionId {
        let is_step = |symbols: &[Symbol]| symbols.first() == Some(&Symbol::Field(form));
        let after = if variants.iter().any(|it| is_step(it)) { self.add(Position::End) } else { END };
        let mut bases = Vec::new();
        let mut steps = Vec::new();
        for (variant, symbols) in variants.iter().enumerate() {
            if is_step(symbols) {
                steps.push((variant, self.variant(source, body, variant, &symbols[1..], after)));
            } else {
                bases.push((variant, self.variant(source, body, variant, symbols, after)));
            }
        }
        if after != END {
            let again = self.fork(body, &steps);
            self.positions[after] = Position::Fork([again, END].into());
            self.bodies[body].forks.push((Parting::Repetition, again, END));
        }
        self.fork(body, &bases)
    }

    fn fork(&mut self, body: BodyId, variants: &[(usize, PositionId)]) -> PositionId {
        for (index, &(later, one)) in variants.iter().enumerate() {
            for &(earlier, other) in &variants[..index] {
                let start_apart = matches!(
                    (&self.positions[one], &self.positions[other]),
                    (Position::Mark(ours, _), Position::Mark(theirs, _)) if ours != theirs
                );
                if !start_apart {
                    self.bodies[body].forks.push((Parting::Variants(earlier, later), one, other));
                }
            }
        }
        self.add(Position::Fork(variants.iter().map(|variant| variant.1).collect()))
    }

    /// Lays out `symbols` so that they lead to `next`, and gives their start.
    fn variant(
        &mut self,
        source: Source,
        body: BodyId,
        variant: usize,
        symbols: &[Symbol],
        mut next: PositionId,
    ) -> PositionId {
        for symbol in symbols.iter().rev() {
            match symbol {
                Symbol::Word(word) => {
                    word.chars().rev().for_each(|mark| next = self.add(Position::Mark(mark, next)))
                }
                &Symbol::Field(form) => {
                    let used = self.form(source, form);
                    self.bodies[body].uses.push((Parting::Field { variant, form }, used, next));
                    next = self.add(Position::Use(used, next));
                }
            }
        }
        next
    }
}

/// The position of a state, in an automaton whose positions start at `first`.
pub fn state_position(first: PositionId, state: State) -> PositionId {
    PositionId(first.0 + state)
}
