//! The automaton of a form, and the codes by which the runtime knows its letters.

use super::form::{Form, FormId, Shape, Typed, typed};
use crate::analysis::{Automaton, LanguageId, Languages, Letter, Nfa, State, Tally};
use crate::index::Table;

/// A character's code point. Rust types come after all of those.
pub fn code(letter: Letter) -> u32 {
    letter.rust_index().map_or_else(|| letter.as_char().unwrap_or_default().into(), rust_code)
}

/// The code of the Rust type with this index.
pub fn rust_code(index: usize) -> u32 {
    u32::from(char::MAX) + 1 + index as u32
}

/// Whether it accepts every string of some marks, except perhaps the empty one.
pub fn is_any_string(automaton: &Automaton) -> bool {
    let last = automaton.states().end - 1;
    let steps = automaton.transitions(Automaton::START);
    last <= 1
        && automaton.accepts(last)
        && automaton.transitions(last) == steps
        && steps.iter().all(|step| step.to == last)
}

/// The notions of a shape or a superset of them, and whether it is just those.
pub fn of_shape(shape: &Shape, forms: &Table<FormId, Form>, languages: &Languages) -> (LanguageId, bool) {
    let mut builder = Builder { forms, languages, nfa: Nfa::default(), regular: true };
    let start = builder.nfa.state();
    let end = builder.nfa.state();
    match shape {
        &Shape::Text { language, syntax, .. } => {
            return (language, syntax.is_none_or(|it| forms[it].regular));
        }
        &Shape::Tally(Tally { mark, least, most, step }) => {
            let run = |count| vec![Typed::Mark(mark); count as usize];
            for count in (least..=most.unwrap_or(least)).step_by(step as usize) {
                builder.path(start, &run(count), end);
            }
            if most.is_none() {
                builder.path(end, &run(step), end);
            }
        }
        Shape::Finite(values) => {
            for value in values.iter() {
                builder.path(start, &Vec::from_iter(value.words.concat().chars().map(Typed::Mark)), end);
            }
        }
        Shape::Chars(ranges) => {
            let letters = ranges.iter().map(|&(first, last)| (Letter::of(first), Letter::of(last)));
            builder.letters(start, &Vec::from_iter(letters), end);
        }
        &Shape::Rust(_, index) => builder.letters(start, &[(Letter::rust(index), Letter::rust(index))], end),
        &Shape::List { element, nullable } => {
            builder.path(start, &[Typed::Form(element)], end);
            builder.nfa.link(end, start);
            if nullable {
                builder.nfa.link(start, end);
            }
        }
        Shape::Tree(variants) => {
            variants.iter().for_each(|symbols| builder.path(start, &typed(symbols), end))
        }
    }
    match builder.nfa.automaton(start, end) {
        Some(automaton) => (languages.add(automaton), builder.regular),
        None => (languages.add(builder.nfa.roughly()), false),
    }
}

struct Builder<'a> {
    forms: &'a Table<FormId, Form>,
    languages: &'a Languages,
    nfa: Nfa,
    /// Whether every field so far has an exact automaton.
    regular: bool,
}

impl Builder<'_> {
    fn path(&mut self, mut from: State, items: &[Typed], to: State) {
        for &item in items {
            from = match item {
                Typed::Mark(mark) => self.nfa.mark(from, mark),
                Typed::Form(form) => {
                    self.regular &= self.forms[form].regular;
                    self.nfa.embed(from, &self.languages.get(self.forms[form].language))
                }
            };
        }
        self.nfa.link(from, to);
    }

    fn letters(&mut self, from: State, ranges: &[(Letter, Letter)], to: State) {
        let after = self.nfa.letters(from, ranges);
        self.nfa.link(after, to);
    }
}
