//! Users' values as marks, and what can be done with a Rust mark of any kind.

use std::cmp::Ordering;
use std::sync::Arc;

use super::Heap;
use super::foreign::Foreign;
use crate::mark::{Owned, UserMark};
use crate::{Mark, MarkKind, OwnedMark, Stop, Value};

impl Heap {
    pub fn mark<T: Mark>(&mut self, value: T) -> Result<Value, Stop> {
        self.user_mark(UserMark(Arc::new(value)))
    }

    fn user_mark(&mut self, mark: UserMark) -> Result<Value, Stop> {
        Ok(Value::foreign(MarkKind::User, self.add_foreign(Foreign::User(mark))?))
    }

    /// A clone of the value that a mark of that type stands for.
    pub fn unmark<T: Mark>(&self, mark: Value) -> T {
        self.user_mark_of(mark).as_any().downcast_ref::<T>().expect("a mark's form tells its type").clone()
    }

    fn user_mark_of(&self, mark: Value) -> &UserMark {
        let Foreign::User(mark) = self.foreign.get(mark) else { unreachable!("it is no user's mark") };
        mark
    }

    /// What a symbol or a message shows for a mark.
    pub fn show(&self, mark: Value) -> String {
        match mark.kind() {
            MarkKind::Text => self.text_of(mark).to_owned(),
            _ => self.owned(mark, 0).to_string(),
        }
    }

    pub fn export(&mut self, mark: Value) -> OwnedMark {
        let is_opaque =
            matches!(mark.kind(), MarkKind::Place | MarkKind::Map | MarkKind::Cell | MarkKind::Array);
        let hash = if is_opaque { self.hash(mark) } else { 0 };
        self.owned(mark, hash)
    }

    /// `hash` stands for a mark that cannot leave its run.
    fn owned(&self, mark: Value, hash: u64) -> OwnedMark {
        OwnedMark(match mark.kind() {
            MarkKind::Real => Owned::Real(self.real_of(mark).to_bits()),
            MarkKind::Integer => Owned::Integer(self.big_integer_of(mark).into_owned()),
            MarkKind::Text => Owned::Text(Arc::from(&*self.text_of(mark))),
            MarkKind::User => Owned::User(self.user_mark_of(mark).clone()),
            kind => Owned::Opaque(kind, hash),
        })
    }

    /// `None` for a place, map, cell or array, which means something only in its own run.
    pub fn import(&mut self, mark: &OwnedMark) -> Result<Option<Value>, Stop> {
        Ok(Some(match &mark.0 {
            Owned::Real(bits) => self.real(f64::from_bits(*bits)),
            Owned::Integer(integer) => self.big_integer(integer.clone())?,
            Owned::Text(text) => self.text(text)?,
            Owned::User(mark) => self.user_mark(mark.clone())?,
            Owned::Opaque(..) => return Ok(None),
        }))
    }

    /// The order in which a map lists marks as its keys.
    pub(crate) fn order_marks(&mut self, one: Value, other: Value) -> Ordering {
        one.kind().cmp(&other.kind()).then_with(|| match one.kind() {
            MarkKind::Real => self.real_of(one).total_cmp(&self.real_of(other)),
            MarkKind::Integer => self.big_integer_of(one).cmp(&self.big_integer_of(other)),
            MarkKind::Text => self.text_of(one).cmp(&self.text_of(other)),
            MarkKind::Place => one.place().cmp(&other.place()),
            // The collector keeps words in order of age.
            MarkKind::Cell | MarkKind::Array => one.start().cmp(&other.start()),
            MarkKind::Map => {
                let by_size = self.map_size(one).cmp(&self.map_size(other));
                by_size.then_with(|| self.hash(one).cmp(&self.hash(other)))
            }
            MarkKind::User => {
                let by_display = self.show(one).cmp(&self.show(other));
                by_display.then_with(|| self.hash(one).cmp(&self.hash(other)))
            }
        })
    }
}
