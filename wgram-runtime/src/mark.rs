//! Rust values as marks: the trait that a user's type implements, and a mark that has left its run.

use std::any::{Any, TypeId};
use std::fmt::{self, Display};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_bigint::BigInt;

use crate::MarkKind;

/// A type whose values can be marks, as in `POINT :: rust [crate::Point].`
///
/// A run drops each value that it is given once: when the value has become garbage, or the run ends. A function
/// that takes one as an argument gets a clone. Messages and symbols show one by its `Display`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a mark",
    note = "implement `wgram::Mark` for it, with `fn identity(&self) -> impl Eq + Hash`"
)]
pub trait Mark: Clone + Display + Send + Sync + 'static {
    /// What tells values apart: two are the same mark if their identities are equal.
    ///
    /// For a type that is `Eq` and `Hash`, this can be `self`.
    fn identity(&self) -> impl Eq + Hash;
}

macro_rules! marks_by_equality {
    ($($type:ty),*) => {$(
        impl Mark for $type {
            fn identity(&self) -> impl Eq + Hash {
                self
            }
        }
    )*};
}

marks_by_equality!(bool, char, String, &'static str, Box<str>, Arc<str>);
marks_by_equality!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

impl Mark for f32 {
    fn identity(&self) -> impl Eq + Hash {
        self.to_bits()
    }
}

impl Mark for f64 {
    fn identity(&self) -> impl Eq + Hash {
        self.to_bits()
    }
}

impl<T: Mark> Mark for Arc<T> {
    fn identity(&self) -> impl Eq + Hash {
        T::identity(self)
    }
}

/// A [`Mark`] of any type.
pub(crate) trait AnyMark: Any + Display + Send + Sync {
    fn is_same(&self, other: &dyn AnyMark) -> bool;
    fn hash_into(&self, state: &mut dyn Hasher);
}

impl<T: Mark> AnyMark for T {
    fn is_same(&self, other: &dyn AnyMark) -> bool {
        (other as &dyn Any).downcast_ref::<T>().is_some_and(|other| self.identity() == other.identity())
    }

    fn hash_into(&self, mut state: &mut dyn Hasher) {
        self.identity().hash(&mut state);
    }
}

/// A value of one of the user's types.
#[derive(Clone)]
pub(crate) struct UserMark(pub Arc<dyn AnyMark>);

impl UserMark {
    pub fn as_any(&self) -> &dyn Any {
        &*self.0
    }
}

impl PartialEq for UserMark {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_same(&*other.0)
    }
}

impl Eq for UserMark {}

impl Hash for UserMark {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash_into(state);
    }
}

// Nothing here changes the value, and `Notion` must not lose these for holding one.
impl std::panic::UnwindSafe for UserMark {}
impl std::panic::RefUnwindSafe for UserMark {}

/// A Rust mark that needs no heap.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct OwnedMark(pub(crate) Owned);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Owned {
    /// Its bits.
    Real(u64),
    Integer(BigInt),
    Text(Arc<str>),
    User(UserMark),
    /// A place, map, cell or array, which means something only in its run. Just a hash of it is kept.
    Opaque(MarkKind, u64),
}

impl OwnedMark {
    pub fn kind(&self) -> MarkKind {
        match self.0 {
            Owned::Real(_) => MarkKind::Real,
            Owned::Integer(_) => MarkKind::Integer,
            Owned::Text(_) => MarkKind::Text,
            Owned::User(_) => MarkKind::User,
            Owned::Opaque(kind, _) => kind,
        }
    }

    /// Its type, if that is one of the user's.
    pub fn type_id(&self) -> Option<TypeId> {
        if let Owned::User(mark) = &self.0 { Some(mark.as_any().type_id()) } else { None }
    }
}

impl Display for OwnedMark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Owned::Real(bits) => f64::from_bits(*bits).fmt(f),
            Owned::Integer(integer) => integer.fmt(f),
            Owned::Text(text) => text.fmt(f),
            Owned::User(mark) => mark.0.fmt(f),
            Owned::Opaque(MarkKind::Place, _) => f.pad("<place>"),
            Owned::Opaque(MarkKind::Map, _) => f.pad("<map>"),
            Owned::Opaque(MarkKind::Cell, _) => f.pad("<cell>"),
            Owned::Opaque(..) => f.pad("<array>"),
        }
    }
}

impl fmt::Debug for OwnedMark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}({self})", self.kind())
    }
}
