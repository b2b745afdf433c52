//! Making a procedure for what is already known about a value, instead of passing the value.

use super::Lowerer;
use crate::forms::{FormId, Sentence, Shape, Symbol};
use crate::matching::Atom;
use crate::modes::Direction;

/// Only a member with at most this many ways to match gets a procedure of its own for a node.
const FEW_WAYS: usize = 16;

/// Part of a known value: marks that vanish into the procedure, or a parameter.
pub enum Piece {
    Marks(String),
    Value(Vec<Atom>, FormId),
}

impl Lowerer<'_> {
    /// How to pass a value of `form` to a member that can match in so many ways.
    pub(super) fn pieces(
        &self,
        atoms: &[Atom],
        form: FormId,
        direction: Direction,
        ways: usize,
    ) -> Vec<Piece> {
        let atoms = self.matcher.resolve(atoms);
        let pieces = match direction {
            Direction::Write if self.options.unpack && ways <= FEW_WAYS && self.has_room() => {
                self.fields(&atoms, form)
            }
            Direction::Write => None,
            Direction::Read | Direction::Token => self.finite_value(&atoms, form),
        };
        pieces.unwrap_or_else(|| vec![Piece::Value(atoms, form)])
    }

    /// A reading procedure is made for one finite value, so that looking ahead knows what it can read.
    fn finite_value(&self, atoms: &[Atom], form: FormId) -> Option<Vec<Piece>> {
        let marks = atoms.iter().map(|atom| if let Atom::Mark(mark) = atom { Some(mark) } else { None });
        let is_finite = matches!(self.matcher.forms.shape(form), Shape::Finite(_));
        marks.collect::<Option<String>>().filter(|_| is_finite).map(|marks| vec![Piece::Marks(marks)])
    }

    /// A node that is yet to be made is passed as its fields. If it is soon taken apart, it is never made.
    fn fields(&self, atoms: &[Atom], form: FormId) -> Option<Vec<Piece>> {
        let Shape::Tree(variants) = self.matcher.forms.shape(form) else { return None };
        if variants.len() == 1 || self.matcher.at_hand(atoms).is_some() {
            return None;
        }
        let (variant, fields) =
            Sentence::new(&self.matcher.forms, &self.matcher.typed(atoms)).variant(variants)?;
        let mut fields = fields.into_iter();
        let pieces = variants[variant].iter().map(|symbol| match symbol {
            Symbol::Word(word) => Some(Piece::Marks(word.clone())),
            Symbol::Field(_) => fields.next().map(|(form, range)| Piece::Value(atoms[range].to_vec(), form)),
        });
        pieces.collect()
    }

    /// Specialising stops before the code grows out of proportion to the grammar.
    fn has_room(&self) -> bool {
        self.procedures.len() < self.analysis.grammar.calls.len()
    }
}
