//! How the values of each metanotion are stored.
//!
//! In every form a notion has just one value, so comparing values compares notions.

mod derive;
mod lists;
mod rooms;
mod sentence;
mod tags;
mod unambiguous;

use std::rc::Rc;

pub use rooms::Room;
pub use sentence::{ListPart, Sentence};
pub use tags::is_mixed;

use crate::analysis::{Analysis, LanguageId, Languages, MOST_VALUES, Nfa, Piece, Tally};
use crate::grammar::{MetaId, VarId};
use crate::hash::Map;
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
    /// Which set of forms that contain each other it is in, if any.
    cycle: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Tally(Tally),
    /// In written order. A notion has the same number in every finite form.
    Finite(Rc<[Finite]>),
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
    Leaf(u16),
    Empty,
}

pub struct Forms<'a> {
    analysis: &'a Analysis<'a>,
    pub all: Table<FormId, Form>,
    of_meta: Map<MetaId, FormId>,
    by_shape: Map<Shape, FormId>,
    numbers: Map<String, u32>,
    sequences: Map<Vec<Symbol>, Option<FormId>>,
    /// Metanotions that are stored as text because they may be ambiguous.
    pub ambiguous: Vec<FormId>,
    assume_exact: bool,
}

impl<'a> Forms<'a> {
    pub fn new(analysis: &'a Analysis<'a>, assume_exact: bool) -> Self {
        let (all, of_meta, by_shape, numbers, sequences, ambiguous) = Default::default();
        let mut forms =
            Forms { analysis, all, of_meta, by_shape, numbers, sequences, ambiguous, assume_exact };
        forms.derive();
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
        matches!(*self.shape(form), Shape::List { element, .. } if matches!(self.shape(element), Shape::Finite(_)))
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

    /// Whether every value of `inner` is, as it is stored, the value of `outer` for the same notion.
    pub fn fits(&self, inner: FormId, outer: FormId) -> bool {
        let included =
            || self.languages().includes(self.all[outer].language, &[Piece::Any(self.all[inner].language)]);
        match (self.shape(inner), self.shape(outer)) {
            _ if inner == outer => true,
            (Shape::Tally(inner), Shape::Tally(outer)) => inner.mark == outer.mark && outer.includes(inner),
            (Shape::Finite(_), Shape::Finite(_)) => included(),
            (Shape::Text { .. }, Shape::Text { .. }) => self.all[outer].regular && included(),
            (&Shape::List { element, nullable }, &Shape::List { element: wider, nullable: allowed }) => {
                let flat = |form| !matches!(self.shape(form), Shape::List { .. });
                (allowed || !nullable) && (element == wider || flat(element) && self.fits(element, wider))
            }
            _ => false,
        }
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
        let Form { ref name, language, .. } = self.all[form];
        if self.is_text(form) {
            form
        } else {
            self.intern(&name.clone(), Shape::Text { language, syntax: Some(form), spelt: true })
        }
    }

    /// Text of any of the grammar's marks.
    pub fn any_text(&mut self) -> FormId {
        self.intern(
            "any notion",
            Shape::Text { language: self.analysis.any_notion(), syntax: None, spelt: false },
        )
    }

    /// A form with a field for each metanotion of `items`, if they can be told apart in every notion.
    pub fn sequence(&mut self, items: &[Typed]) -> Option<FormId> {
        let symbols = symbols(items.iter().map(|&item| (item, false)));
        if !self.sequences.contains_key(&symbols) {
            let exact = self.is_unambiguous(&symbols);
            let form = exact.then(|| self.intern("a stretch", Shape::Tree([symbols.clone()].into())));
            self.sequences.insert(symbols.clone(), form);
        }
        self.sequences[&symbols]
    }

    /// Each value with its marks, in written order, if there are few.
    pub fn values(&self, form: FormId) -> Option<Vec<(Constant, String)>> {
        match self.shape(form) {
            Shape::Finite(values) => {
                Some(values.iter().map(|it| (Constant::Small(it.number.into()), it.words.concat())).collect())
            }
            Shape::Tally(Tally { mark, least, most, step }) => {
                let counts = (*least..=(*most)?).step_by(*step as usize);
                Some(
                    counts
                        .map(|count| (Constant::Small(count), mark.to_string().repeat(count as usize)))
                        .collect(),
                )
            }
            _ => None,
        }
    }

    /// Whether the metanotions of `items` have few values between them.
    pub fn are_few(&self, items: &[Typed]) -> bool {
        let count = |item: &Typed| match *item {
            Typed::Mark(_) => Some(1),
            Typed::Form(form) => match self.shape(self.usual(form)) {
                Shape::Finite(values) => Some(values.len()),
                Shape::Tally(tally) => Some(((tally.most? - tally.least) / tally.step) as usize + 1),
                _ => None,
            },
        };
        items
            .iter()
            .try_fold(1, |all: usize, item| all.checked_mul(count(item)?))
            .is_some_and(|all| all <= MOST_VALUES)
    }

    /// The value of `form` that is `marks`, if there is one and it needs no heap.
    pub fn constant(&self, form: FormId, marks: &str) -> Option<Constant> {
        let accepted =
            || self.languages().get(self.all[form].language).matches(&marks.chars().collect::<Vec<_>>());
        match self.shape(form) {
            Shape::Tally(_) => accepted().then(|| Constant::Small(marks.chars().count() as u64)),
            Shape::Finite(_) => {
                self.numbers.get(marks).filter(|_| accepted()).map(|&it| Constant::Small(it.into()))
            }
            Shape::Tree(variants) => {
                let spells = |symbols: &Vec<Symbol>| {
                    let rest = symbols.iter().try_fold(marks, |rest, symbol| match symbol {
                        Symbol::Word(word) => rest.strip_prefix(word.as_str()),
                        Symbol::Field(_) => None,
                    });
                    rest == Some("")
                };
                variants.iter().position(spells).map(|variant| Constant::Leaf(variant as u16))
            }
            Shape::List { .. } | Shape::Text { .. } => None,
        }
    }

    fn intern(&mut self, name: &str, shape: Shape) -> FormId {
        if let Some(&form) = self.by_shape.get(&shape) {
            return form;
        }
        let (language, regular) = self.language_of(&shape);
        let form = self.all.push(Form {
            name: name.to_owned(),
            shape: shape.clone(),
            language,
            regular,
            cycle: None,
        });
        self.by_shape.insert(shape, form);
        form
    }

    fn language_of(&self, shape: &Shape) -> (LanguageId, bool) {
        let (languages, mut nfa) = (self.languages(), Nfa::default());
        let (start, end) = (nfa.state(), nfa.state());
        let mut regular = true;
        let mut path = |nfa: &mut Nfa, from, items: &[Typed], to| {
            regular &= fields(items).all(|form| self.all[form].regular);
            let last = languages.thread(nfa, from, &self.pieces(items));
            nfa.link(last, to);
        };
        match shape {
            Shape::Text { language, syntax, .. } => {
                return (*language, syntax.is_none_or(|it| self.all[it].regular));
            }
            Shape::Tally(Tally { mark, least, most, step }) => {
                let run = |count| vec![Typed::Mark(*mark); count as usize];
                let counts = (*least..=most.unwrap_or(*least)).step_by(*step as usize);
                counts.for_each(|count| path(&mut nfa, start, &run(count), end));
                if most.is_none() {
                    path(&mut nfa, end, &run(*step), end);
                }
            }
            Shape::Finite(values) => {
                let marks =
                    |value: &Finite| value.words.concat().chars().map(Typed::Mark).collect::<Vec<_>>();
                values.iter().for_each(|value| path(&mut nfa, start, &marks(value), end));
            }
            Shape::List { element, nullable } => {
                path(&mut nfa, start, &[Typed::Form(*element)], end);
                nfa.link(end, start);
                nfa.link(start, if *nullable { end } else { start });
            }
            Shape::Tree(variants) => variants.iter().for_each(|it| path(&mut nfa, start, &typed(it), end)),
        }
        let exact = nfa.automaton(start, end);
        let regular = regular && exact.is_some();
        (languages.add(exact.unwrap_or_else(|| nfa.roughly())), regular)
    }
}

/// The symbols for items, each given with whether it starts a word.
fn symbols(items: impl Iterator<Item = (Typed, bool)>) -> Vec<Symbol> {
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
    let items = symbols.iter().flat_map(|symbol| match symbol {
        Symbol::Word(word) => word.chars().map(Typed::Mark).collect(),
        Symbol::Field(form) => vec![Typed::Form(*form)],
    });
    items.collect()
}

pub fn fields(items: &[Typed]) -> impl Iterator<Item = FormId> + '_ {
    items.iter().filter_map(|item| if let Typed::Form(form) = *item { Some(form) } else { None })
}

/// Whether a tree is stored as just its one field.
pub fn is_wrapper(variants: &[Vec<Symbol>]) -> bool {
    matches!(variants, [only] if only.iter().filter(|it| matches!(it, Symbol::Field(_))).count() == 1)
}
