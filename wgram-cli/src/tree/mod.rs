//! Derivation trees as text and as pictures.

pub mod svg;
pub mod text;
