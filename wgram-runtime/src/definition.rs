//! What generated code tells the runtime about its grammar: how values are spelt, and what messages say.
//!
//! The rules are not here. They are the generated code.

use std::any::TypeId;

use crate::{Automaton, Finite, MarkKind, Value};

/// A block of generated code, or one of the machine's own.
pub type Label = u32;

pub struct Definition {
    /// The most values that pass to one label.
    pub registers: usize,
    pub forms: &'static [Form],
    pub skip: Option<&'static Skip>,
    pub alleys: &'static [Alley],
    pub askers: &'static [Asker],
    /// What reading can go on with, at each point that says so.
    pub expectations: &'static [&'static [&'static str]],
}

/// An index into [`Definition::forms`].
pub type FormId = u16;

/// How the values of a metanotion are stored.
pub enum Form {
    /// A number: the length of a run of one mark.
    Tally { mark: char, automaton: Automaton, room: Room },
    /// A number for each value.
    Finite(Finite),
    /// A character of a class, as its code point.
    Chars(Automaton),
    /// A mark of the Rust type that automata know by `code`. Only generated code can name a user's type.
    Rust { code: u32, kind: MarkKind, user_type: Option<fn() -> TypeId> },
    /// `packed` says that short ones take one word.
    List { element: FormId, nullable: bool, packed: bool },
    /// In written order.
    Tree(&'static [Variant]),
    /// Just like its one field.
    Wrapper(&'static [Symbol]),
    /// A list of runs of marks. If `automaton` accepts too much, `syntax` is the form that decides.
    Text { automaton: Automaton, syntax: Option<FormId>, room: Room },
}

impl Form {
    /// The form inside any wrappers, whose values are the same words.
    pub(crate) fn unwrapped(forms: &[Form], mut id: FormId) -> (FormId, &Form) {
        while let Form::Wrapper(symbols) = forms[usize::from(id)] {
            id = Symbol::fields(symbols).next().expect("a wrapper has a field");
        }
        (id, &forms[usize::from(id)])
    }
}

/// A node with a field for each [`Symbol::Field`], unless it is bare.
pub struct Variant {
    pub tag: u16,
    pub symbols: &'static [Symbol],
}

impl Variant {
    /// Whether its values are just their one field, whose `case` is its tag.
    pub(crate) fn is_bare(&self) -> bool {
        self.tag >= MarkKind::Real.case()
    }

    /// Which of a tree's variants a value is. Only a value of a wider tree can be none.
    pub(crate) fn index_of(variants: &[Variant], value: Value) -> Option<usize> {
        variants.iter().position(|variant| variant.tag == value.case())
    }
}

#[derive(Clone, Copy)]
pub enum Symbol {
    Word(&'static str),
    Field(FormId),
}

impl Symbol {
    pub(crate) fn fields(symbols: &'static [Symbol]) -> impl DoubleEndedIterator<Item = FormId> {
        symbols.iter().filter_map(Symbol::field)
    }

    pub(crate) fn field(&self) -> Option<FormId> {
        if let Symbol::Field(form) = *self { Some(form) } else { None }
    }
}

/// What can come after a value in a text.
#[derive(Clone, Copy)]
pub enum Room {
    Runs(Runs),
    /// Only if the value can be anything.
    Word(&'static Word),
}

impl Room {
    /// The value ends the text.
    pub const NONE: Room = Room::Runs(&[]);
}

/// Ranges of codes, in order, each with the longest run of one of those marks.
pub type Runs = &'static [(u32, u32, u64)];

pub struct Word {
    /// How many marks its first run has.
    pub first_run: u64,
    pub landmarks: Landmarks,
    /// A bit for each character that can follow it, by its code modulo 64.
    pub followers: u64,
}

/// What tells the places of a word in a text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Landmarks {
    pub rarest: [Landmark; 2],
    /// The word's last run, which what follows can make longer.
    pub last: Landmark,
}

/// A run of a word, to look for instead of trying the word at each place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Landmark {
    pub(crate) run: Value,
    /// How many runs of the word come before it.
    pub(crate) runs_before: usize,
}

/// The automaton of `#![skip]`. State 0 is dead, and a match shows one byte late.
pub struct Skip {
    /// The class of each byte, and then of the text's end.
    pub classes: &'static [u16],
    /// The first state after each byte, and then at the text's start.
    pub starts: &'static [u16],
    pub next: &'static [&'static [u16]],
    pub matching: &'static [bool],
}

/// A notion that may turn out to be a blind alley.
pub struct Alley {
    pub notion: &'static [Blank],
    /// Whether a rule derived it, but with a result that does not fit.
    pub misfit: bool,
}

/// A piece of a notion in a message.
pub enum Blank {
    Words(&'static str),
    /// One of the values that were noted with the alley.
    Value(usize, FormId),
    /// A node that was never made, whose fields were noted from `start` and before `end`.
    Node {
        start: usize,
        end: usize,
        tag: u16,
        form: FormId,
    },
}

/// A member, or the head of a rule, as a message cites it.
pub struct Asker {
    pub rule: &'static str,
    pub file: &'static str,
    pub line: u32,
    pub column: u32,
}

pub struct Entry {
    pub definition: &'static Definition,
    pub label: Label,
    /// The name of each, and its form unless it is a text.
    pub parameters: &'static [(&'static str, Option<FormId>)],
    pub results: &'static [FormId],
    pub writes: bool,
}
