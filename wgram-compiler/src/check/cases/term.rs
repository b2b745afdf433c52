//! Notions with holes in them, which stand for all that can fill the holes.

use crate::analysis::{Analysis, Piece};
use crate::grammar::{Hypernotion, Item, VarId};
use crate::source::Span;

/// Any one value of a variable's metanotion. A hole that occurs twice has the same value in both places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hole {
    pub var: VarId,
    /// Zero for a variable of the rule, and otherwise a number of its own. Older holes have lower ones.
    pub birth: u32,
}

#[derive(Clone, Copy, Debug)]
pub enum Term {
    Mark { mark: char, starts_word: bool },
    Hole(Hole),
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Term::Mark { mark: one, .. }, Term::Mark { mark: other, .. }) => one == other,
            (Term::Hole(one), Term::Hole(other)) => one == other,
            _ => false,
        }
    }
}

impl Term {
    /// The item at a place in a head or member.
    pub fn at(notion: &Hypernotion, place: usize) -> Self {
        match notion.items[place] {
            Item::Mark(mark) => Term::Mark { mark, starts_word: notion.starts_word[place] },
            Item::Var(var) => Term::Hole(Hole { var, birth: 0 }),
        }
    }

    pub fn is_mark(&self, wanted: char) -> bool {
        matches!(*self, Term::Mark { mark, .. } if mark == wanted)
    }

    pub fn piece(&self, analysis: &Analysis) -> Piece {
        match *self {
            Term::Mark { mark, .. } => Piece::Mark(mark),
            Term::Hole(hole) => Piece::Any(analysis.language(analysis.grammar.meta_of(hole.var))),
        }
    }
}

/// The terms as a hypernotion, for showing.
pub fn notion(terms: &[Term], span: Span) -> Hypernotion {
    let item = |term: &Term| match *term {
        Term::Mark { mark, starts_word } => (Item::Mark(mark), starts_word),
        Term::Hole(hole) => (Item::Var(hole.var), true),
    };
    let (items, starts_word) = terms.iter().map(item).unzip();
    Hypernotion { items, starts_word, span }
}
