//! A quick first try at parsing a text: each part takes as many marks as it can, and nothing is taken back.
//!
//! That can miss a parse, but any that it finds is the only one. Most metarules need no more.

use super::parse::one_mark;
use super::{Position, accepts_run};
use crate::definition::{Form, FormId, Symbol, Variant};
use crate::{Heap, Value};

/// This bounds the native stack, and ends left recursion.
const MOST_DEPTH: usize = 40;
/// Variants that start alike are each parsed afresh, so the work is limited to so many parts for each run.
const PARTS_FOR_A_RUN: usize = 8;

struct Descent<'a> {
    heap: &'a mut Heap,
    forms: &'a [Form],
    text: Value,
    parts_left: usize,
    /// The fields and elements of the values that are not yet complete.
    parts: Vec<Value>,
}

/// The value of `form` that `text` spells. `None` proves nothing.
pub(super) fn descend(heap: &mut Heap, forms: &[Form], form: FormId, text: Value) -> Option<Value> {
    let parts_left = PARTS_FOR_A_RUN * (text.length() + 1);
    let mut descent = Descent { heap, forms, text, parts_left, parts: Vec::new() };
    let (value, end) = descent.value(form, Position::START, 0)?;
    (end == Position::end(text)).then_some(value)
}

impl Descent<'_> {
    /// A value that starts at a position, and where it ends.
    fn value(&mut self, form: FormId, at: Position, depth: usize) -> Option<(Value, Position)> {
        self.parts_left = if depth > MOST_DEPTH { 0 } else { self.parts_left };
        self.parts_left = self.parts_left.checked_sub(1)?;
        match self.forms[usize::from(form)] {
            Form::Tally { mark, automaton, .. } => {
                let end = self.heap.after_run(self.text, at, mark);
                let count = self.heap.distance(self.text, at, end);
                accepts_run(automaton, mark, count).then_some(())?;
                Some((self.heap.tally(count.into()).ok()?, end))
            }
            Form::Finite(values) => values.after(self.heap, self.text, at).max_by_key(|&(_, end)| end),
            ref class @ (Form::Chars(_) | Form::Rust { .. }) => one_mark(self.heap, class, self.text, at),
            Form::List { element, nullable, packed } => self.list(element, nullable, packed, at, depth),
            Form::Tree(variants) => {
                let found = variants.iter().filter_map(|variant| self.node(variant, at, depth));
                found.max_by_key(|&(_, end)| end)
            }
            Form::Wrapper(symbols) => {
                let end = self.fields(symbols, at, depth)?;
                Some((self.parts.pop()?, end))
            }
            Form::Text { .. } => None,
        }
    }

    fn list(
        &mut self,
        element: FormId,
        nullable: bool,
        packed: bool,
        mut at: Position,
        depth: usize,
    ) -> Option<(Value, Position)> {
        let first = self.parts.len();
        while let Some((value, end)) = self.value(element, at, depth + 1).filter(|&(_, end)| end > at) {
            self.parts.push(value);
            at = end;
        }
        let list = match &self.parts[first..] {
            [] => nullable.then_some(Value::EMPTY)?,
            elements => self.heap.list_of(elements),
        };
        self.parts.truncate(first);
        Some((if packed { self.heap.pack(list) } else { list }, at))
    }

    fn node(&mut self, variant: &Variant, at: Position, depth: usize) -> Option<(Value, Position)> {
        let first = self.parts.len();
        let end = self.fields(variant.symbols, at, depth)?;
        let fields = &self.parts[first..];
        let node = if variant.is_bare() { fields[0] } else { self.heap.node_of(variant.tag, fields) };
        self.parts.truncate(first);
        Some((node, end))
    }

    /// Adds a part for each field, or none if the symbols do not come next.
    fn fields(&mut self, symbols: &[Symbol], at: Position, depth: usize) -> Option<Position> {
        let first = self.parts.len();
        let end = symbols.iter().try_fold(at, |at, symbol| match *symbol {
            Symbol::Word(word) => self.heap.after_marks(self.text, at, word),
            Symbol::Field(form) => {
                let (value, end) = self.value(form, at, depth + 1)?;
                self.parts.push(value);
                Some(end)
            }
        });
        if end.is_none() {
            self.parts.truncate(first);
        }
        end
    }
}
