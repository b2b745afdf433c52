//! From the parts of a notion to its text.

use super::speller::Progress;
use super::{Piece, Speller, walk};
use crate::definition::{Form, FormId, Symbol, Variant};
use crate::{Heap, Stop, Value};

/// This bounds the native stack. What lies deeper is left to a walk, which is slower.
const MOST_DEPTH: usize = 24;
/// A shorter text is spelt or parsed again about as quickly as it is looked up.
const WORTH_KEEPING: usize = 16;

/// A part of a notion that is to be spelt.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Marks(&'static str),
    Value(FormId, Value),
}

/// What spelling needs each time, kept for its memory.
#[derive(Default)]
pub(crate) struct Scratch {
    speller: Speller,
    /// The parts that are trees or lists.
    parts: Vec<Stretch>,
    /// The outermost of the old nodes whose runs are not kept yet.
    nodes: Vec<Stretch>,
}

/// Where a value is in the text that is being made.
struct Stretch {
    form: FormId,
    value: Value,
    from: Progress,
    to: Progress,
}

impl Stretch {
    fn is_worth_keeping(&self) -> bool {
        self.to.runs - self.from.runs >= WORTH_KEEPING
    }

    fn cut_from(&self, heap: &mut Heap, text: Value) -> Value {
        heap.cut(text, self.from.position(heap, text), self.to.position(heap, text))
    }
}

/// The text of some parts. It shows `note` each long tree or list among them, with its stretch of that text.
pub(crate) fn spell(
    heap: &mut Heap,
    forms: &[Form],
    scratch: &mut Scratch,
    parts: &[Part],
    mut note: impl FnMut(FormId, Value, Value),
) -> Result<Value, Stop> {
    if let Some(text) = heap.last_spelt_from(parts) {
        return Ok(text);
    }
    scratch.parts.clear();
    scratch.nodes.clear();
    let mut spelling = Spelling { heap, forms, scratch, is_in_old_node: false };
    let added = parts.iter().try_for_each(|&part| spelling.part(part));
    let text = scratch.speller.finish(heap);
    added?;
    for part in &scratch.parts {
        note(part.form, part.value, part.cut_from(heap, text));
    }
    for node in &scratch.nodes {
        let stretch = node.cut_from(heap, text);
        heap.keep_spelling(node.form, node.value, stretch, node.to.added - node.from.added);
    }
    if text.length() >= WORTH_KEEPING {
        heap.keep_last_spelt(parts, text);
    }
    Ok(text)
}

struct Spelling<'a> {
    heap: &'a mut Heap,
    forms: &'a [Form],
    scratch: &'a mut Scratch,
    is_in_old_node: bool,
}

impl Spelling<'_> {
    #[inline]
    fn part(&mut self, part: Part) -> Result<(), Stop> {
        let speller = &mut self.scratch.speller;
        match part {
            Part::Marks(marks) => speller.add_marks(self.heap, marks),
            Part::Value(form, value) => match self.forms[usize::from(form)] {
                Form::Text { .. } => speller.add_text(self.heap, value),
                Form::List { .. } | Form::Tree(_) | Form::Wrapper(_) => {
                    let stretch = self.stretch(form, value, |spelling| spelling.value(form, value, 0))?;
                    self.scratch.parts.extend(stretch);
                    Ok(())
                }
                _ => self.value(form, value, 0),
            },
        }
    }

    /// Where `spell` puts a value, if that is worth keeping.
    fn stretch(
        &mut self,
        form: FormId,
        value: Value,
        spell: impl FnOnce(&mut Self) -> Result<(), Stop>,
    ) -> Result<Option<Stretch>, Stop> {
        let from = self.scratch.speller.progress();
        spell(self)?;
        Ok(Some(Stretch { form, value, from, to: self.scratch.speller.progress() })
            .filter(Stretch::is_worth_keeping))
    }

    fn value(&mut self, form: FormId, value: Value, depth: usize) -> Result<(), Stop> {
        let (heap, speller) = (&mut *self.heap, &mut self.scratch.speller);
        match self.forms[usize::from(form)] {
            Form::Tally { mark, .. } => speller.add(heap, mark.into(), heap.count(value)),
            Form::Finite(values) => values.words(value).try_for_each(|word| speller.add_marks(heap, word)),
            Form::List { element, .. } if depth < MOST_DEPTH => {
                let list = heap.unpack(value);
                let list = heap.flatten(list);
                (0..list.length())
                    .try_for_each(|place| self.value(element, self.heap.field(list, place), depth + 1))
            }
            Form::Tree(variants) if depth < MOST_DEPTH => {
                let variant = &variants[Variant::index_of(variants, value).expect("a value has a variant")];
                if variant.is_bare() {
                    self.symbols(variant.symbols, |_, _| value, depth)
                } else {
                    self.node(form, variant, value, depth)
                }
            }
            Form::Wrapper(symbols) if depth < MOST_DEPTH => self.symbols(symbols, |_, _| value, depth),
            _ => walk(heap, self.forms, (form, value), |heap, piece| match piece {
                Piece::Word(word) => speller.add_marks(heap, word),
                Piece::Tally(mark, count) => speller.add(heap, mark.into(), count),
                Piece::Text(text) => speller.add_text(heap, text),
            }),
        }
    }

    /// A node that has lived through a collection, as a program's statements do, is likely to be spelt again.
    fn node(&mut self, form: FormId, variant: &Variant, node: Value, depth: usize) -> Result<(), Stop> {
        let spell = |spelling: &mut Self| {
            spelling.symbols(variant.symbols, |heap, field| heap.field(node, field), depth)
        };
        if !self.heap.is_old_node(node) {
            return spell(self);
        } else if self.scratch.speller.add_kept(self.heap, form, node)? {
            return Ok(());
        } else if self.is_in_old_node {
            return spell(self);
        }
        self.is_in_old_node = true;
        let stretch = self.stretch(form, node, spell)?;
        self.is_in_old_node = false;
        self.scratch.nodes.extend(stretch);
        Ok(())
    }

    #[inline]
    fn symbols(
        &mut self,
        symbols: &[Symbol],
        field: impl Fn(&Heap, usize) -> Value,
        depth: usize,
    ) -> Result<(), Stop> {
        let mut fields = 0;
        symbols.iter().try_for_each(|symbol| match *symbol {
            Symbol::Word(word) => self.scratch.speller.add_marks(self.heap, word),
            Symbol::Field(form) => {
                fields += 1;
                self.value(form, field(self.heap, fields - 1), depth + 1)
            }
        })
    }
}
