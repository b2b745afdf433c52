//! From a typed value to a value on the heap.

use super::view::{Head, Seen, View};
use crate::definition::{Form, FormId, Symbol};
use crate::heap::MOST_WORDS;
use crate::notion::{NotionRun, Refusal, value_of};
use crate::text::accepts_run;
use crate::{Heap, Machine, Stop, Value};

enum Task<'a> {
    Store(FormId, View<'a>),
    /// Makes a node of the last so many values.
    Node {
        tag: u16,
        fields: usize,
    },
    List {
        packed: bool,
        elements: usize,
    },
}

/// The value of `form` for a typed value. It is `None` if the type has more values than the metanotion, as a
/// `Vec` can be empty, and this is one of those.
#[inline]
pub fn store(machine: &mut Machine<'_>, form: FormId, typed: View<'_>) -> Result<Option<Value>, Stop> {
    let forms = machine.forms();
    typed.store(&mut machine.heap, forms, form)
}

impl View<'_> {
    #[inline]
    pub(crate) fn store(self, heap: &mut Heap, forms: &[Form], form: FormId) -> Result<Option<Value>, Stop> {
        match self.0 {
            Seen::Real(real) => Ok(Some(heap.real(real))),
            Seen::Node(_) | Seen::List(..) => with_parts(heap, forms, form, self),
            leaf => without_parts(heap, forms, form, leaf),
        }
    }
}

fn with_parts(heap: &mut Heap, forms: &[Form], form: FormId, typed: View<'_>) -> Result<Option<Value>, Stop> {
    let mut tasks = vec![Task::Store(form, typed)];
    let mut values = Vec::new();
    while let Some(task) = tasks.pop() {
        let value = match task {
            Task::Store(form, View(whole @ (Seen::Node(_) | Seen::List(..)))) => {
                if !open(Form::unwrapped(forms, form).1, whole, &mut tasks, &mut values) {
                    return Ok(None);
                }
                continue;
            }
            Task::Store(form, View(leaf)) => match without_parts(heap, forms, form, leaf)? {
                Some(value) => value,
                None => return Ok(None),
            },
            Task::Node { tag, fields } => heap.node_of(tag, &values.split_off(values.len() - fields)),
            Task::List { packed, elements } => {
                list(heap, &values.split_off(values.len() - elements), packed)?
            }
        };
        // Clones share their children, so a small typed value can stand for a huge one.
        if heap.size() > 2 * MOST_WORDS {
            return Err(Stop::Memory);
        }
        values.push(value);
    }
    Ok(values.pop())
}

/// Adds the tasks that store a node or a list, or its value if that needs none. `false` means that it has none.
fn open<'a>(form: &Form, whole: Seen<'a>, tasks: &mut Vec<Task<'a>>, values: &mut Vec<Value>) -> bool {
    let mut parts = Vec::new();
    match (whole, form) {
        (Seen::List(list, elements), &Form::List { element, nullable, packed }) => {
            elements(list, &mut parts);
            tasks.push(Task::List { packed, elements: parts.len() });
            tasks.extend(parts.iter().rev().map(|&part| Task::Store(element, part)));
            return nullable || !parts.is_empty();
        }
        (Seen::Node(node), _) => match (node.open(&mut parts), form) {
            (Head::SameAs(_, form), _) => tasks.push(Task::Store(form, parts[0])),
            (Head::Finite(_, number), _) => values.push(Value::small(number.into())),
            (Head::Variant(_, index), Form::Tree(variants)) => {
                let variant = &variants[index];
                tasks.extend(
                    (!variant.is_bare()).then_some(Task::Node { tag: variant.tag, fields: parts.len() }),
                );
                let fields = Symbol::fields(variant.symbols).rev().zip(parts.into_iter().rev());
                tasks.extend(fields.map(|(form, part)| Task::Store(form, part)));
            }
            (Head::Variant(..), _) => unreachable!("only a tree has variants"),
        },
        _ => unreachable!("a type looks like its form"),
    }
    true
}

fn without_parts(
    heap: &mut Heap,
    forms: &[Form],
    form: FormId,
    leaf: Seen<'_>,
) -> Result<Option<Value>, Stop> {
    let (id, form) = Form::unwrapped(forms, form);
    let parsed = |value| match value {
        Ok(value) => Ok(Some(value)),
        Err(Refusal::After(_)) => Ok(None),
        Err(Refusal::Stop(stop)) => Err(stop),
    };
    match (leaf, form) {
        (Seen::Tally(count), &Form::Tally { mark, automaton, .. }) => {
            accepts_run(automaton, mark, count).then(|| heap.tally(count.into())).transpose()
        }
        (Seen::Char(mark), _) => Ok(character(form, mark)),
        (Seen::String(marks), &Form::List { element, nullable, packed }) => {
            let element = Form::unwrapped(forms, element).1;
            let elements: Option<Vec<Value>> = marks.chars().map(|mark| character(element, mark)).collect();
            let elements = elements.filter(|elements| nullable || !elements.is_empty());
            elements.map(|elements| list(heap, &elements, packed)).transpose()
        }
        (Seen::String(marks), Form::Text { .. }) => {
            parsed(value_of(heap, forms, id, marks.chars().map(|mark| NotionRun::Char(mark, 1))))
        }
        (Seen::String(marks), _) => heap.text(marks).map(Some),
        (Seen::Real(real), _) => Ok(Some(heap.real(real))),
        (Seen::Integer(integer), _) => heap.integer(integer).map(Some),
        (Seen::Notion(notion), _) => parsed(value_of(heap, forms, id, notion.runs())),
        (Seen::User(mark), _) => mark.store(heap).map(Some),
        (Seen::Tally(_) | Seen::Node(_) | Seen::List(..), _) => unreachable!("a type looks like its form"),
    }
}

fn character(form: &Form, mark: char) -> Option<Value> {
    match *form {
        Form::Chars(automaton) => accepts_run(automaton, mark, 1).then_some(Value::small(mark.into())),
        Form::Finite(values) => values.with_letter(mark),
        _ => unreachable!("the form has only characters"),
    }
}

fn list(heap: &mut Heap, elements: &[Value], packed: bool) -> Result<Value, Stop> {
    if elements.len() > MOST_WORDS {
        return Err(Stop::Memory);
    }
    let list = if elements.is_empty() { Value::EMPTY } else { heap.list_of(elements) };
    Ok(if packed { heap.pack(list) } else { list })
}
