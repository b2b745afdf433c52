//! Where a piece of a grammar was written.

use crate::index::id;

id! {
    /// A grammar file, or the tokens of an inline grammar.
    FileId
}

/// A range of one source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

/// A place as a person would look it up. Lines and columns count from 1, and columns count characters.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Place {
    /// As the grammar's author named it, so that generated code is the same in every checkout.
    pub file: String,
    pub line: u32,
    pub column: u32,
}
