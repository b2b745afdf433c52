//! The pieces that a value is spelt with, from the left.

use crate::definition::{Form, FormId, Symbol, Variant};
use crate::{Heap, Value};

/// What a walk over a value meets.
pub(crate) enum Piece {
    Word(&'static str),
    /// A character of a class is a run of one.
    Tally(char, u64),
    /// A Rust mark is a text of one.
    Text(Value),
}

enum Pending {
    Value(FormId, Value),
    Word(&'static str),
    /// What is left of a slice.
    Elements(FormId, Value),
}

/// Shows `visit` the pieces of a value from the left, until it gives an error.
pub(crate) fn walk<E>(
    heap: &mut Heap,
    forms: &[Form],
    (form, value): (FormId, Value),
    mut visit: impl FnMut(&mut Heap, Piece) -> Result<(), E>,
) -> Result<(), E> {
    let mut next = Some(Pending::Value(form, value));
    let mut pending = Vec::new();
    while let Some(top) = next.take().or_else(|| pending.pop()) {
        let (form, value) = match top {
            Pending::Value(form, value) => (form, value),
            Pending::Word(word) => {
                visit(heap, Piece::Word(word))?;
                continue;
            }
            Pending::Elements(_, list) if list.length() == 0 => continue,
            Pending::Elements(form, list) => {
                pending.push(Pending::Elements(form, heap.slice(list, 1, list.length())));
                (form, heap.element(list, 0))
            }
        };
        let mut open = |symbols: &'static [Symbol], mut fields: &[Value]| {
            pending.extend(symbols.iter().rev().map(|symbol| match *symbol {
                Symbol::Word(word) => Pending::Word(word),
                Symbol::Field(form) => Pending::Value(form, fields.split_off_last().map_or(value, |&it| it)),
            }));
        };
        match forms[usize::from(form)] {
            Form::Tally { mark, .. } => visit(heap, Piece::Tally(mark, heap.count(value)))?,
            Form::Finite(values) => {
                values.words(value).try_for_each(|word| visit(heap, Piece::Word(word)))?
            }
            Form::Chars(_) => {
                let mark = char::from_u32(value.number() as u32).expect("a class has only characters");
                visit(heap, Piece::Tally(mark, 1))?;
            }
            Form::Rust { code, .. } => {
                let word = heap.rust_word(code, value);
                let text = heap.list([word]);
                visit(heap, Piece::Text(text))?;
            }
            Form::List { element, .. } => {
                let list = heap.unpack(value);
                next = Some(Pending::Elements(element, heap.flatten(list)));
            }
            Form::Tree(variants) => {
                let variant = &variants[Variant::index_of(variants, value).expect("a value has a variant")];
                open(variant.symbols, if variant.is_bare() { &[] } else { heap.parts(value) });
            }
            Form::Wrapper(symbols) => open(symbols, &[]),
            Form::Text { .. } => visit(heap, Piece::Text(value))?,
        }
    }
    Ok(())
}
