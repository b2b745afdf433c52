//! The compiler behind `wgrammar!`.

#[doc(hidden)]
pub mod analysis;
#[doc(hidden)]
pub mod grammar;
mod graph;
mod hash;
#[doc(hidden)]
pub mod index;
#[doc(hidden)]
pub mod modes;
#[doc(hidden)]
pub mod source;
