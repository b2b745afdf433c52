//! From marks to a value, by Earley's algorithm over the forms.
//!
//! Only an unambiguous form is stored as a tree, so each item has one derivation, and its value can be made
//! as soon as it is complete.

use std::collections::BTreeMap;

use super::automaton::{Automaton, find};
use super::descent::descend;
use super::{Ends, Position, TextRun};
use crate::definition::{Form, FormId, Room, Symbol};
use crate::hash::Set;
use crate::heap::MOST_WORDS;
use crate::{Heap, Stop, Value};

/// The value that a text spells, or else how far the text could be the start of one.
type Parsed = Result<Value, Position>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    Value,
    /// Only whether there is one. The text is its own value.
    Verdict,
}

/// It stops if it needs too much memory, which says nothing of the text.
pub(crate) fn parse(heap: &mut Heap, forms: &[Form], form: FormId, text: Value) -> Result<Parsed, Stop> {
    let (automaton, syntax) = match forms[usize::from(form)] {
        Form::Text { automaton, syntax, .. } => (automaton, syntax),
        Form::Tally { automaton, .. } => (automaton, None),
        _ => return parse_tree(heap, forms, form, text, Wanted::Value),
    };
    let Some(end) = Ends::new(automaton, Room::NONE, Position::START).next(heap, text) else {
        return Ok(Err(furthest(heap, automaton, text, Position::START)));
    };
    if let Some(syntax) = syntax
        && let Err(reached) = parse_tree(heap, forms, syntax, text, Wanted::Verdict)?
    {
        return Ok(Err(reached));
    }
    Ok(Ok(leaf(heap, &forms[usize::from(form)], text, Position::START, end)))
}

fn parse_tree(
    heap: &mut Heap,
    forms: &[Form],
    form: FormId,
    text: Value,
    wanted: Wanted,
) -> Result<Parsed, Stop> {
    match descend(heap, forms, form, text) {
        Some(value) => Ok(Ok(value)),
        None => Parser::new(heap, forms, text, wanted).parse(form),
    }
}

/// Where the automaton meets a mark that it cannot take, to within a long run.
fn furthest(heap: &mut Heap, automaton: Automaton, text: Value, from: Position) -> Position {
    const LONG: Room = Room::Runs(&[(0, u32::MAX, 1 << 12)]);
    let mut ends = Ends::new(automaton, LONG, from);
    while ends.next(heap, text).is_some() {}
    ends.reached()
}

fn leaf(heap: &mut Heap, form: &Form, text: Value, from: Position, to: Position) -> Value {
    match form {
        Form::Tally { .. } => heap.tally(heap.distance(text, from, to).into()).unwrap_or(Value::ZERO),
        _ => heap.cut(text, from, to),
    }
}

/// The mark at a position and the position after it, if it is in a class.
pub(super) fn one_mark(heap: &Heap, class: &Form, text: Value, at: Position) -> Option<(Value, Position)> {
    let (code, left) = heap.run_at(text, at)?;
    let value = match (class, heap.text_run(heap.field(text, at.run))) {
        (Form::Chars(automaton), _) => find(automaton[0].edges, code).map(|_| Value::small(code.into()))?,
        (&Form::Rust { code: wanted, .. }, TextRun::Rust(mark)) if code == wanted => mark,
        _ => return None,
    };
    Some((value, at.after(1, left)))
}

/// The most fields, and the most waiting items, that a parse keeps. Each is about 1 GiB.
const MOST_KEPT: usize = 30_000_000;

/// The variants of a list.
const EMPTY: u16 = 0;
const SINGLE: u16 = 1;
const LONGER: u16 = 2;
/// The form of the item that asks for the whole text, whose variant is the form that it asks for.
const ROOT: FormId = FormId::MAX;

#[derive(Clone, Copy)]
struct Item {
    form: FormId,
    variant: u16,
    dot: u16,
    /// The set in which it began.
    origin: usize,
    /// Its last field so far, as an index into `Parser::fields`.
    fields: Option<usize>,
}

struct Parser<'a> {
    heap: &'a mut Heap,
    forms: &'a [Form],
    text: Value,
    wanted: Wanted,
    here: Position,
    furthest: Position,
    now: Vec<Item>,
    later: BTreeMap<Position, Vec<Item>>,
    /// The items that wait for a form, set by set, and where each set starts.
    waiting: Vec<(FormId, Item)>,
    sets: Vec<usize>,
    /// The forms that were found empty in this set.
    empty: Vec<(FormId, Value)>,
    fields: Vec<(Value, Option<usize>)>,
}

impl<'a> Parser<'a> {
    fn new(heap: &'a mut Heap, forms: &'a [Form], text: Value, wanted: Wanted) -> Self {
        Parser {
            heap,
            forms,
            text,
            wanted,
            here: Position::START,
            furthest: Position::START,
            now: Vec::new(),
            later: BTreeMap::new(),
            waiting: Vec::new(),
            sets: Vec::new(),
            empty: Vec::new(),
            fields: Vec::new(),
        }
    }

    fn parse(mut self, form: FormId) -> Result<Parsed, Stop> {
        self.later
            .insert(self.here, vec![Item { form: ROOT, variant: form, dot: 0, origin: 0, fields: None }]);
        let mut seen = Set::default();
        while let Some((here, items)) = self.later.pop_first() {
            self.here = here;
            self.now = items;
            self.furthest = self.furthest.max(here);
            self.sets.push(self.waiting.len());
            self.empty.clear();
            seen.clear();
            while let Some(item) = self.now.pop() {
                if self.is_too_large() {
                    return Err(Stop::Memory);
                }
                let rule = u64::from(item.form) << 32 | u64::from(item.variant) << 16 | u64::from(item.dot);
                if item.dot > 0 && !seen.insert((rule, item.origin)) {
                    continue;
                }
                match (self.next_symbol(item), item.fields) {
                    (Some(Symbol::Word(word)), _) => {
                        let end = self.heap.after_marks(self.text, here, word);
                        end.into_iter().for_each(|end| self.advance(item, None, end));
                    }
                    (Some(Symbol::Field(form)), _) => self.ask(item, form)?,
                    (None, _) if item.form != ROOT => self.complete(item),
                    (None, Some(field)) if here == Position::end(self.text) => {
                        return Ok(Ok(self.fields[field].0));
                    }
                    (None, _) => {}
                }
            }
        }
        Ok(Err(self.furthest))
    }

    /// Garbage counts too, since none is collected during a parse.
    fn is_too_large(&self) -> bool {
        self.fields.len().max(self.waiting.len()) > MOST_KEPT || self.heap.size() > 2 * MOST_WORDS
    }

    fn next_symbol(&self, item: Item) -> Option<Symbol> {
        let symbols = match self.forms.get(usize::from(item.form)) {
            None => &[Symbol::Field(item.variant)][..],
            Some(Form::Tree(variants)) => variants[usize::from(item.variant)].symbols,
            Some(Form::Wrapper(symbols)) => symbols,
            Some(&Form::List { element, .. }) => {
                &[Symbol::Field(item.form), Symbol::Field(element)][usize::from(LONGER - item.variant)..]
            }
            Some(_) => &[],
        };
        symbols.get(usize::from(item.dot)).copied()
    }

    fn advance(&mut self, mut item: Item, field: Option<Value>, to: Position) {
        if let Some(field) = field {
            self.fields.push((field, item.fields));
            item.fields = Some(self.fields.len() - 1);
        }
        item.dot += 1;
        if to == self.here { self.now.push(item) } else { self.later.entry(to).or_default().push(item) }
    }

    fn ask(&mut self, item: Item, form: FormId) -> Result<(), Stop> {
        let (text, here) = (self.text, self.here);
        let variants = match self.forms[usize::from(form)] {
            // A parse of its own for each stretch would take a higher power of the length at each level of nesting.
            Form::Text { syntax: Some(syntax), .. } if self.wanted == Wanted::Verdict => {
                return self.ask(item, syntax);
            }
            Form::Tree(variants) => 0..variants.len() as u16,
            Form::Wrapper(_) => 0..1,
            Form::List { nullable, .. } => (if nullable { EMPTY } else { SINGLE })..LONGER + 1,
            Form::Finite(values) => {
                for (value, end) in Vec::from_iter(values.after(self.heap, text, here)) {
                    self.advance(item, Some(value), end);
                }
                return Ok(());
            }
            ref class @ (Form::Chars(_) | Form::Rust { .. }) => {
                if let Some((value, end)) = one_mark(self.heap, class, text, here) {
                    self.advance(item, Some(value), end);
                }
                return Ok(());
            }
            ref stored @ (Form::Tally { automaton, room, .. } | Form::Text { automaton, room, .. }) => {
                let mut ends = Ends::new(automaton, room, here);
                while let Some(end) = ends.next(self.heap, text) {
                    let value = leaf(self.heap, stored, text, here, end);
                    let nested = matches!(stored, Form::Text { syntax: Some(_), .. });
                    if !nested || parse(self.heap, self.forms, form, value)?.is_ok() {
                        self.advance(item, Some(value), end);
                    }
                }
                return Ok(());
            }
        };
        let origin = self.sets.len() - 1;
        if !self.waiting[self.sets[origin]..].iter().any(|&(wanted, _)| wanted == form) {
            self.now.extend(variants.map(|variant| Item { form, variant, dot: 0, origin, fields: None }));
        }
        self.waiting.push((form, item));
        if let Some(&(_, value)) = self.empty.iter().find(|&&(empty, _)| empty == form) {
            self.advance(item, Some(value), here);
        }
        Ok(())
    }

    fn complete(&mut self, item: Item) {
        let value = self.build(item);
        if item.origin + 1 == self.sets.len() {
            self.empty.push((item.form, value));
        }
        let end = self.sets.get(item.origin + 1).map_or(self.waiting.len(), |&end| end);
        for place in self.sets[item.origin]..end {
            if self.waiting[place].0 == item.form {
                self.advance(self.waiting[place].1, Some(value), self.here);
            }
        }
    }

    fn build(&mut self, item: Item) -> Value {
        let links = std::iter::successors(item.fields, |&field| self.fields[field].1);
        let mut fields: Vec<Value> = links.map(|field| self.fields[field].0).collect();
        fields.reverse();
        match self.forms[usize::from(item.form)] {
            Form::Wrapper(_) => fields[0],
            Form::List { packed, .. } => {
                let front =
                    if item.variant == LONGER { self.heap.unpack(fields.remove(0)) } else { Value::EMPTY };
                let back = self.heap.list_of(&fields);
                // A list has no more elements than its text has marks that were stepped through.
                let list = self.heap.join(front, back).unwrap_or(front);
                if packed { self.heap.pack(list) } else { list }
            }
            Form::Tree(variants) => match &variants[usize::from(item.variant)] {
                variant if variant.is_bare() => fields[0],
                variant => self.heap.node_of(variant.tag, &fields),
            },
            _ => unreachable!("only lists and trees have items"),
        }
    }
}
