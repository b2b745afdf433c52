//! What generated code tells the runtime about its grammar: how values are spelt, and what messages say.
//!
//! The rules are not here. They are the generated code.

use crate::Label;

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
    /// A number for each value, in order of number, with the value's words.
    Finite(&'static [(u32, &'static [&'static str])]),
    /// `packed` says that short ones take one word.
    List { element: FormId, nullable: bool, packed: bool },
    /// A node, with a field for each [`Symbol::Field`] of its variant.
    Tree(&'static [&'static [Symbol]]),
    /// Just like its one field.
    Wrapper(&'static [Symbol]),
    /// A list of runs of marks. If `automaton` accepts too much, `syntax` is the form that decides.
    Text { automaton: Automaton, syntax: Option<FormId>, room: Room },
}

#[derive(Clone, Copy)]
pub enum Symbol {
    Word(&'static str),
    Field(FormId),
}

/// For each state, whether it accepts, and the state after each range of marks.
pub type Automaton = &'static [(bool, &'static [(char, char, u16)])];

/// For ranges of marks, the longest run of one of them that can come next. Other marks cannot.
pub type Room = &'static [(char, char, u64)];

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
