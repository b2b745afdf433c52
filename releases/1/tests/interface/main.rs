//! The Rust interface of compiled grammars.

mod errors;
mod extremes;
mod results;
mod streaming;
