//! The insides of the `wgram` command, shared with its tests. None of this is a stable interface.

#[doc(hidden)]
pub mod tree;
