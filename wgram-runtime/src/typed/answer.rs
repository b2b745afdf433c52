//! What a rule's function in Rust may return.

use std::marker::PhantomData;

use crate::{Machine, Stop};

type Fault = Box<dyn std::error::Error + Send + Sync>;

/// A way of giving the results `T`. `Way` is only there to tell the implementations apart.
#[diagnostic::on_unimplemented(
    message = "this rule's results are `{T}`, but its function returns `{Self}`",
    label = "the function",
    note = "it may also return an `Option` of them, or `bool` if there are none, or a `Result` of any of these"
)]
pub trait Answer<T, Way> {
    /// `None` is a blind alley.
    fn results(self) -> Result<Option<T>, Fault>;
}

pub struct Plain;
pub struct Optional;
pub struct Truth;
pub struct Fallible<Way>(PhantomData<Way>);

#[diagnostic::do_not_recommend]
impl<T> Answer<T, Plain> for T {
    fn results(self) -> Result<Option<T>, Fault> {
        Ok(Some(self))
    }
}

#[diagnostic::do_not_recommend]
impl<T> Answer<T, Optional> for Option<T> {
    fn results(self) -> Result<Option<T>, Fault> {
        Ok(self)
    }
}

#[diagnostic::do_not_recommend]
impl Answer<(), Truth> for bool {
    fn results(self) -> Result<Option<()>, Fault> {
        Ok(self.then_some(()))
    }
}

impl<T, Way, A: Answer<T, Way>, E: Into<Fault>> Answer<T, Fallible<Way>> for Result<A, E> {
    fn results(self) -> Result<Option<T>, Fault> {
        self.map_err(E::into)?.results()
    }
}

/// The results that a function gave. An `Err` acts as an `error` does.
#[inline]
pub fn answer<T, Way>(machine: &mut Machine<'_>, answer: impl Answer<T, Way>) -> Result<Option<T>, Stop> {
    answer.results().or_else(|fault| machine.raise(fault).map(|()| None))
}
