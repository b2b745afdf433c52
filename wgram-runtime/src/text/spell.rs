//! From a value to its marks.

use crate::definition::{Form, FormId, Symbol};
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
    Tally(char, u64),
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
    let (mut next, mut pending) = (Some(Pending::Value(form, value)), Vec::new());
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
                let place = values.partition_point(|&(number, _)| u64::from(number) < value.number());
                values[place].1.iter().try_for_each(|word| visit(heap, Piece::Word(word)))?;
            }
            Form::List { element, .. } => {
                let list = heap.unpack(value);
                next = Some(Pending::Elements(element, heap.flatten(list)));
            }
            Form::Tree(variants) => open(variants[usize::from(value.variant())], heap.parts(value)),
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
                let [first, ref inner @ .., last] = *heap.parts(text) else {
                    let only = heap.parts(text).first().map(|&word| heap.run(word));
                    return only.map_or(Ok(()), |(mark, count)| self.add(heap, mark, count));
                };
                let (first, last) = (heap.run(first), heap.run(last));
                let inner = Value::slice(text.start() + 1, inner.len());
                self.added += inner.length();
                self.add(heap, first.0, first.1)?;
                self.end_run(heap);
                self.words.extend_from_slice(heap.parts(inner));
                (self.mark, self.count) = last;
                Ok(())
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
