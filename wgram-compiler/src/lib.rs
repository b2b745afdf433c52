//! The compiler behind `wgrammar!`.

#[doc(hidden)]
pub mod grammar;
#[doc(hidden)]
pub mod index;
#[doc(hidden)]
pub mod source;
