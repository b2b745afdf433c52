//! Notions as plain strings, and the values of a rule's metanotions.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::ops::{Deref, Range};
use std::rc::Rc;

use wgram_compiler::grammar::{Item, VarId, VarSet};

/// About what it costs to keep a notion, apart from its marks.
const OVERHEAD: usize = 128;

thread_local! {
    static HELD: Cell<usize> = const { Cell::new(0) };
}

/// The bytes that this thread's notions take, so that a run can stop before memory does.
pub fn bytes_held() -> usize {
    HELD.get()
}

struct Buffer(String);

impl Drop for Buffer {
    fn drop(&mut self) {
        HELD.set(HELD.get() - self.0.len() - OVERHEAD);
    }
}

/// A string of marks, which shares them with the notion that it was cut from.
#[derive(Clone)]
pub struct Marks(Rc<Buffer>, Range<usize>);

impl Marks {
    pub fn slice(&self, range: Range<usize>) -> Marks {
        Marks(self.0.clone(), self.1.start + range.start..self.1.start + range.end)
    }
}

impl From<String> for Marks {
    fn from(marks: String) -> Self {
        let length = marks.len();
        HELD.set(HELD.get() + length + OVERHEAD);
        Marks(Rc::new(Buffer(marks)), 0..length)
    }
}

impl Deref for Marks {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0.0[self.1.clone()]
    }
}

impl PartialEq for Marks {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Eq for Marks {}

impl Hash for Marks {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (**self).hash(hasher);
    }
}

/// The metanotions that are known, in the order in which they became so.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Values(pub Vec<(VarId, Marks)>);

impl Values {
    pub fn get(&self, var: VarId) -> Option<&Marks> {
        self.0.iter().find(|(known, _)| *known == var).map(|(_, value)| value)
    }

    pub fn with(mut self, var: VarId, value: Marks) -> Self {
        self.0.push((var, value));
        self
    }

    pub fn known(&self) -> VarSet {
        self.0.iter().map(|&(var, _)| var).collect()
    }

    pub fn knows(&self, items: &[Item]) -> bool {
        items.iter().all(|item| !matches!(*item, Item::Var(var) if self.get(var).is_none()))
    }

    /// Just those that occur in `items`.
    pub fn within(&self, items: &[Item]) -> Values {
        let mut kept = self.0.clone();
        kept.retain(|&(var, _)| items.contains(&Item::Var(var)));
        kept.sort_by_key(|&(var, _)| var);
        Values(kept)
    }

    /// The bytes of the known items.
    pub fn length(&self, items: &[Item]) -> usize {
        let length = |item: &Item| match *item {
            Item::Mark(mark) => mark.len_utf8(),
            Item::Var(var) => self.get(var).map_or(0, |value| value.len()),
        };
        items.iter().map(length).sum()
    }

    /// The notion that the known items spell.
    pub fn spell(&self, items: &[Item]) -> Marks {
        let mut notion = String::with_capacity(self.length(items));
        for item in items {
            match *item {
                Item::Mark(mark) => notion.push(mark),
                Item::Var(var) => notion.push_str(self.get(var).map_or("", |value| value)),
            }
        }
        notion.into()
    }
}
