//! How the values of each metanotion are stored.
//!
//! In every form a notion has just one value, so comparing values compares notions.

mod ambiguity;
mod derive;
mod few;
mod flatten;
mod form;
mod language;
mod lists;
mod rooms;
mod sentence;
mod series;
mod subsets;
mod tags;
mod unambiguous;
mod walks;

use std::cell::RefCell;

pub use ambiguity::{Ambiguity, show_variant};
pub use form::{
    Constant, Finite, Form, FormId, Included, Shape, Symbol, Typed, field_forms, fields, is_packed,
    is_wrapper, only_field, typed, unwrapped,
};
pub use language::{code, is_any_string, rust_code};
pub use rooms::{Landmark, Room, Word};
pub use sentence::{ListPart, Sentence};
pub use series::{Series, series};
pub use tags::{Storage, is_bare, is_mixed, may_be_rust_mark, storage};

use crate::analysis::{Analysis, Languages, Piece, Tally};
use crate::grammar::{MetaId, VarId};
use crate::hash::{Map, Set};
use crate::index::Table;
use unambiguous::Prover;
use walks::Source;

pub struct Forms<'a> {
    analysis: &'a Analysis<'a>,
    pub all: Table<FormId, Form>,
    of_meta: Map<MetaId, FormId>,
    by_shape: Map<Shape, FormId>,
    /// The number of each notion that is a value of a finite form.
    numbers: Map<String, u32>,
    /// The values of the forms that were asked for them.
    listed: RefCell<Map<FormId, Option<few::Values>>>,
    /// Each two trees of which the first is a subset of the second, and is stored alike.
    subtrees: Set<(FormId, FormId)>,
    sequences: Map<Vec<Symbol>, Option<FormId>>,
    prover: Prover,
    /// The forms of metanotions that are stored as text because they may be ambiguous.
    pub ambiguous: Map<FormId, Ambiguity>,
    assume_exact: bool,
}

impl<'a> Forms<'a> {
    pub fn new(analysis: &'a Analysis<'a>, assume_exact: bool) -> Self {
        let mut forms = Forms {
            analysis,
            all: Table::default(),
            of_meta: Map::default(),
            by_shape: Map::default(),
            numbers: Map::default(),
            listed: RefCell::default(),
            subtrees: Set::default(),
            sequences: Map::default(),
            prover: Prover::default(),
            ambiguous: Map::default(),
            assume_exact,
        };
        forms.derive();
        let families = forms.find_subtrees();
        tags::assign(&mut forms.all, &families);
        forms
    }

    pub fn languages(&self) -> &'a Languages {
        &self.analysis.languages
    }

    pub fn of_variable(&self, var: VarId) -> FormId {
        self.of_metanotion(self.analysis.grammar.meta_of(var))
    }

    pub fn of_metanotion(&self, meta: MetaId) -> FormId {
        self.of_meta[&meta]
    }

    pub fn shape(&self, form: FormId) -> &Shape {
        &self.all[form].shape
    }

    pub fn is_text(&self, form: FormId) -> bool {
        matches!(self.shape(form), Shape::Text { .. })
    }

    pub fn tally(&self, form: FormId) -> Option<Tally> {
        if let Shape::Tally(tally) = self.shape(form) { Some(*tally) } else { None }
    }

    /// Whether short lists of this form take one word.
    pub fn is_packed(&self, form: FormId) -> bool {
        is_packed(&self.all, form)
    }

    /// The form in which these values are usually stored.
    pub fn usual(&self, form: FormId) -> FormId {
        match *self.shape(form) {
            Shape::Text { syntax: Some(usual), spelt: true, .. } => usual,
            _ => form,
        }
    }

    pub fn pieces(&self, items: &[Typed]) -> Vec<Piece> {
        let piece = |item: &Typed| match *item {
            Typed::Mark(mark) => Piece::Mark(mark),
            Typed::Form(form) => Piece::Any(self.all[form].language),
        };
        items.iter().map(piece).collect()
    }

    /// The form without its bounds: any count for a tally, and any length for a list.
    pub fn widened(&mut self, form: FormId) -> FormId {
        let shape = match *self.shape(form) {
            Shape::Tally(tally) => Shape::Tally(Tally::any(tally.mark)),
            Shape::List { element, .. } => Shape::List { element, nullable: true },
            _ => return form,
        };
        self.intern(&self.all[form].name.clone(), shape)
    }

    pub fn list(&mut self, element: FormId, nullable: bool) -> FormId {
        self.intern(&format!("a list of {}", self.all[element].name), Shape::List { element, nullable })
    }

    /// The forms of the metanotions.
    pub fn named(&self) -> impl Iterator<Item = FormId> {
        self.analysis.grammar.metanotions.ids().map(|meta| self.of_meta[&meta])
    }

    /// The form of these values while they are still a stretch of text.
    pub fn spelt(&mut self, form: FormId) -> FormId {
        if self.is_text(form) {
            return form;
        }
        let shape = Shape::Text { language: self.all[form].language, syntax: Some(form), spelt: true };
        self.intern(&self.all[form].name.clone(), shape)
    }

    /// Text of any of the grammar's marks.
    pub fn any_text(&mut self) -> FormId {
        let shape = Shape::Text { language: self.analysis.any_notion(), syntax: None, spelt: false };
        self.intern("any notion", shape)
    }

    /// A form with a field for each metanotion of `items`, if they can be told apart in every notion.
    pub fn sequence(&mut self, items: &[Typed]) -> Option<FormId> {
        let symbols = form::symbols(items.iter().map(|&item| (item, false)));
        if !self.sequences.contains_key(&symbols) {
            let source = Source { forms: &self.all, languages: self.languages() };
            let exact = self.assume_exact || self.prover.prove_stretch(source, &symbols).is_ok();
            let form = exact.then(|| self.intern("a stretch", Shape::Tree([symbols.clone()].into())));
            self.sequences.insert(symbols.clone(), form);
        }
        self.sequences[&symbols]
    }

    fn intern(&mut self, name: &str, shape: Shape) -> FormId {
        if let Some(&form) = self.by_shape.get(&shape) {
            return form;
        }
        let (language, regular) = language::of_shape(&shape, &self.all, self.languages());
        let form = self.all.push(Form::new(name.to_owned(), shape.clone(), language, regular));
        self.by_shape.insert(shape, form);
        form
    }
}
