//! A typed value of any type, opened one node at a time, and so its equality and its hash.

use std::any::Any;
use std::hash::{Hash, Hasher};
use std::panic::{RefUnwindSafe, UnwindSafe};

use crate::mark::AnyMark;
use crate::{FormId, Heap, Mark, Notion, Stop, Value};

/// A borrowed typed value.
#[derive(Clone, Copy)]
pub struct View<'a>(pub(super) Seen<'a>);

/// Adds the elements of a `Vec`, whose type it knows.
pub(super) type Elements = for<'a> fn(&'a dyn Any, &mut Vec<View<'a>>);

#[derive(Clone, Copy)]
pub(super) enum Seen<'a> {
    Tally(u64),
    Char(char),
    String(&'a str),
    Real(f64),
    Integer(i128),
    Notion(&'a Notion),
    User(&'a dyn User),
    Node(&'a dyn Node),
    List(&'a (dyn Any + Sync), Elements),
}

// Nothing is changed through it, and a `Run` must not lose these for holding one.
impl UnwindSafe for View<'_> {}
impl RefUnwindSafe for View<'_> {}

/// An enum or a struct that is made from a metarule.
pub trait Node: Sync {
    /// Adds its fields, and says what it is.
    fn open<'a>(&'a self, fields: &mut Vec<View<'a>>) -> Head;
}

/// What a node is, with its name in Rust.
#[derive(Clone, Copy)]
pub enum Head {
    /// By its index in [`Form::Tree`](crate::Form::Tree).
    Variant(&'static str, usize),
    /// A value of a finite form, by its number.
    Finite(&'static str, u32),
    /// It is stored as just its one field, which has this form.
    SameAs(&'static str, FormId),
}

impl Head {
    pub(super) fn name(self) -> &'static str {
        let (Head::Variant(name, _) | Head::Finite(name, _) | Head::SameAs(name, _)) = self;
        name
    }
}

/// A user's mark of any type.
pub(super) trait User: Sync {
    fn as_mark(&self) -> &dyn AnyMark;
    fn store(&self, heap: &mut Heap) -> Result<Value, Stop>;
}

impl<T: Mark> User for T {
    fn as_mark(&self) -> &dyn AnyMark {
        self
    }

    fn store(&self, heap: &mut Heap) -> Result<Value, Stop> {
        heap.mark(self.clone())
    }
}

impl<'a> View<'a> {
    pub fn node(node: &'a dyn Node) -> Self {
        View(Seen::Node(node))
    }

    pub fn tally(count: u64) -> Self {
        View(Seen::Tally(count))
    }

    pub fn char(mark: char) -> Self {
        View(Seen::Char(mark))
    }

    pub fn string(marks: &'a str) -> Self {
        View(Seen::String(marks))
    }

    pub fn real(real: f64) -> Self {
        View(Seen::Real(real))
    }

    pub fn integer(integer: i128) -> Self {
        View(Seen::Integer(integer))
    }
}

/// Whether two values of one type are the same notion. So reals are compared by their bits.
pub fn equal(one: View<'_>, other: View<'_>) -> bool {
    let mut ours = vec![one];
    let mut theirs = vec![other];
    while let Some((View(one), View(other))) = ours.pop().zip(theirs.pop()) {
        let is_same_at_top = match (one, other) {
            (Seen::Tally(one), Seen::Tally(other)) => one == other,
            (Seen::Char(one), Seen::Char(other)) => one == other,
            (Seen::String(one), Seen::String(other)) => one == other,
            (Seen::Real(one), Seen::Real(other)) => one.to_bits() == other.to_bits(),
            (Seen::Integer(one), Seen::Integer(other)) => one == other,
            (Seen::Notion(one), Seen::Notion(other)) => one == other,
            (Seen::User(one), Seen::User(other)) => one.as_mark().is_same(other.as_mark()),
            (Seen::Node(one), Seen::Node(other)) => {
                one.open(&mut ours).name() == other.open(&mut theirs).name()
            }
            (Seen::List(one, elements), Seen::List(other, _)) => {
                elements(one, &mut ours);
                elements(other, &mut theirs);
                ours.len() == theirs.len()
            }
            _ => unreachable!("values of one type look alike"),
        };
        if !is_same_at_top {
            return false;
        }
    }
    true
}

pub fn hash(value: View<'_>, mut state: &mut dyn Hasher) {
    let mut pending = vec![value];
    while let Some(View(value)) = pending.pop() {
        match value {
            Seen::Tally(count) => count.hash(&mut state),
            Seen::Char(mark) => mark.hash(&mut state),
            Seen::String(marks) => marks.hash(&mut state),
            Seen::Real(real) => real.to_bits().hash(&mut state),
            Seen::Integer(integer) => integer.hash(&mut state),
            Seen::Notion(notion) => notion.hash(&mut state),
            Seen::User(mark) => mark.as_mark().hash_into(state),
            Seen::Node(node) => node.open(&mut pending).name().hash(&mut state),
            Seen::List(list, elements) => {
                let before = pending.len();
                elements(list, &mut pending);
                (pending.len() - before).hash(&mut state);
            }
        }
    }
}
