//! From a value to its marks.

use super::TextRun;
use crate::definition::{Form, FormId, Symbol, Variant};
use crate::{Heap, Stop, Value};

/// A text may take 256 MiB, at a word a run.
const MOST_RUNS: usize = 1 << 25;

/// A part of a notion that is to be spelt.
pub enum Part {
    Marks(&'static str),
    Value(FormId, Value),
}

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

/// Makes a text, joining neighbouring runs of one mark.
#[derive(Default)]
pub(crate) struct Speller {
    words: Vec<Value>,
    mark: u32,
    count: u64,
    /// How many runs were added, which bounds the time even if they all join up.
    added: usize,
}

impl Speller {
    #[inline]
    pub fn add(&mut self, heap: &mut Heap, mark: u32, count: u64) -> Result<(), Stop> {
        self.added += 1;
        if self.added > MOST_RUNS {
            return Err(Stop::Spelling);
        } else if mark == self.mark {
            self.count = self.count.checked_add(count).ok_or(Stop::Tally)?;
        } else if count > 0 {
            self.end_run(heap);
            (self.mark, self.count) = (mark, count);
        }
        Ok(())
    }

    /// Adds a mark of the Rust type that has this code.
    pub fn add_rust(&mut self, heap: &mut Heap, code: u32, mark: Value) -> Result<(), Stop> {
        self.added += 1;
        self.end_run(heap);
        self.words.push(heap.rust_word(code, mark));
        if self.added > MOST_RUNS { Err(Stop::Spelling) } else { Ok(()) }
    }

    fn add_word(&mut self, heap: &mut Heap, word: Value) -> Result<(), Stop> {
        match heap.text_run(word) {
            TextRun::Char(mark, count) => self.add(heap, mark.into(), count),
            TextRun::Rust(code, mark) => self.add_rust(heap, code, mark),
        }
    }

    #[inline]
    fn end_run(&mut self, heap: &mut Heap) {
        if self.count > 0 {
            self.words.push(heap.run_word(self.mark, std::mem::take(&mut self.count)));
        }
    }

    fn add_piece(&mut self, heap: &mut Heap, piece: Piece) -> Result<(), Stop> {
        match piece {
            Piece::Word(word) => word.chars().try_for_each(|mark| self.add(heap, mark as u32, 1)),
            Piece::Tally(mark, count) => self.add(heap, mark as u32, count),
            Piece::Text(text) => {
                // Only the outer runs can join their neighbours.
                let [first, ref inner @ .., last] = *heap.elements(text) else {
                    let only = heap.elements(text).first().copied();
                    return only.map_or(Ok(()), |word| self.add_word(heap, word));
                };
                let inner = Value::slice(text.start() + 1, inner.len());
                self.added += inner.length();
                self.add_word(heap, first)?;
                self.end_run(heap);
                self.words.extend_from_slice(heap.elements(inner));
                self.add_word(heap, last)
            }
        }
    }

    pub fn finish(&mut self, heap: &mut Heap) -> Value {
        self.end_run(heap);
        let text = heap.list_of(&self.words);
        self.words.clear();
        self.added = 0;
        text
    }
}

pub(crate) fn spell(
    heap: &mut Heap,
    forms: &[Form],
    speller: &mut Speller,
    parts: &[Part],
) -> Result<Value, Stop> {
    let added = parts.iter().try_for_each(|part| match *part {
        Part::Marks(marks) => speller.add_piece(heap, Piece::Word(marks)),
        Part::Value(form, value) => {
            walk(heap, forms, (form, value), |heap, piece| speller.add_piece(heap, piece))
        }
    });
    let text = speller.finish(heap);
    added.map(|()| text)
}
