//! Generates the sentences of a grammar, for tests.

#[doc(hidden)]
pub mod generate;
