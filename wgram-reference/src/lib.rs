//! The reference interpreter: the manual's meaning, followed literally on strings of marks.
//!
//! It shares nothing with the back end, so that each can be tested against the other. None of this is a stable
//! interface.

#[doc(hidden)]
pub mod interpreter;
#[doc(hidden)]
pub mod tree;
#[doc(hidden)]
pub mod witness;
#[doc(hidden)]
pub mod words;
