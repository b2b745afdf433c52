//! The insides of the `wgram` command, shared with its tests. None of this is a stable interface.

#[doc(hidden)]
pub mod generate;
#[doc(hidden)]
pub mod interpreter;
#[doc(hidden)]
pub mod tree;
#[doc(hidden)]
pub mod witness;
#[doc(hidden)]
pub mod words;
