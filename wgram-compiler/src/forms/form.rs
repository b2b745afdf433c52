//! Forms, as plain data.

use std::ops::Range;
use std::rc::Rc;

use crate::analysis::{LanguageId, Tally};
use crate::grammar::RustType;
use crate::index::{Table, id};

id! {
    /// A way of storing values, and the notions that it can store.
    FormId
}

#[derive(Clone, Debug)]
pub struct Form {
    /// The first metanotion to have it, or a description.
    pub name: String,
    pub shape: Shape,
    pub language: LanguageId,
    /// Whether `language` is exact.
    pub regular: bool,
    /// Whether a value can contain another of this form.
    pub is_recursive: bool,
    /// For each variant of a tree, the tag that its values have.
    pub tags: Vec<u16>,
    /// In order.
    pub included: Vec<Included>,
}

/// An alternative that is only a metanotion, and whose variants stand in its place.
#[derive(Clone, Debug)]
pub struct Included {
    pub form: FormId,
    pub variants: Range<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Tally(Tally),
    /// In written order. A notion has the same number in every finite form.
    Finite(Rc<[Finite]>),
    /// One character of these ranges, stored as its code point.
    Chars(Rc<[(char, char)]>),
    /// One mark of a Rust type, with the type's index among the grammar's.
    Rust(RustType, usize),
    List {
        element: FormId,
        nullable: bool,
    },
    /// Unambiguous, unless it is only the `syntax` of a text.
    Tree(Rc<[Vec<Symbol>]>),
    /// `syntax` has the same notions. If `spelt`, that is how they are usually stored.
    Text {
        language: LanguageId,
        syntax: Option<FormId>,
        spelt: bool,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Finite {
    pub number: u32,
    pub words: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Word(String),
    Field(FormId),
}

/// An item of a hypernotion, as far as storing it goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Typed {
    Mark(char),
    Form(FormId),
}

/// A value that needs no heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Constant {
    Small(u64),
    /// A variant with no fields, by its tag.
    Leaf(u16),
    Empty,
}

impl Form {
    /// A form that is not recursive, and whose variants are tagged in order.
    pub(super) fn new(name: String, shape: Shape, language: LanguageId, regular: bool) -> Self {
        let tags = (0..shape.variants().len() as u16).collect();
        Form { name, shape, language, regular, is_recursive: false, tags, included: Vec::new() }
    }
}

impl Shape {
    /// Those of a tree. Any other shape has none.
    pub fn variants(&self) -> &[Vec<Symbol>] {
        if let Shape::Tree(variants) = self { variants } else { &[] }
    }
}

/// The symbols for items, each given with whether it starts a word.
pub(super) fn symbols(items: impl Iterator<Item = (Typed, bool)>) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    for (item, starts_word) in items {
        match (item, symbols.last_mut()) {
            (Typed::Mark(mark), Some(Symbol::Word(word))) if !starts_word => word.push(mark),
            (Typed::Mark(mark), _) => symbols.push(Symbol::Word(mark.into())),
            (Typed::Form(form), _) => symbols.push(Symbol::Field(form)),
        }
    }
    symbols
}

pub fn typed(symbols: &[Symbol]) -> Vec<Typed> {
    let mut items = Vec::new();
    for symbol in symbols {
        match symbol {
            Symbol::Word(word) => items.extend(word.chars().map(Typed::Mark)),
            Symbol::Field(form) => items.push(Typed::Form(*form)),
        }
    }
    items
}

pub fn fields(items: &[Typed]) -> impl Iterator<Item = FormId> + '_ {
    items.iter().filter_map(|item| if let Typed::Form(form) = *item { Some(form) } else { None })
}

/// The forms of a variant's fields.
pub fn field_forms(symbols: &[Symbol]) -> impl Iterator<Item = FormId> + '_ {
    symbols.iter().filter_map(|symbol| if let Symbol::Field(form) = *symbol { Some(form) } else { None })
}

/// The form of a variant's field, if it has just one.
pub fn only_field(symbols: &[Symbol]) -> Option<FormId> {
    let mut fields = field_forms(symbols);
    fields.next().filter(|_| fields.next().is_none())
}

/// Whether a tree is stored as just its one field.
pub fn is_wrapper(variants: &[Vec<Symbol>]) -> bool {
    matches!(variants, [only] if only_field(only).is_some())
}

/// The form inside any wrappers, whose values are the same words.
pub fn unwrapped(forms: &Table<FormId, Form>, mut form: FormId) -> FormId {
    while let [only] = forms[form].shape.variants()
        && let Some(field) = only_field(only)
        && !forms[form].is_recursive
    {
        form = field;
    }
    form
}

/// Whether short lists of this form take one word.
pub fn is_packed(forms: &Table<FormId, Form>, form: FormId) -> bool {
    let Shape::List { element, .. } = forms[form].shape else { return false };
    matches!(forms[unwrapped(forms, element)].shape, Shape::Finite(_) | Shape::Chars(_))
}
