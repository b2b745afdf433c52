//! How a Rust value stands in a notion, which is a string.
//!
//! Such a mark spells itself out: two noncharacters, which Unicode keeps for a program's own use, its type, and
//! a *payload* after its length. So equal marks are equal strings, and nothing has to own them. Matching
//! passes over one whole, and since it ends in a noncharacter too, it never ends a word.

use std::borrow::Cow;

use wgram_compiler::analysis::Letter;
use wgram_compiler::grammar::RustType;

use crate::interpreter::library;

const OPEN: &str = "\u{fdd0}\u{fdef}";
const CLOSE: char = '\u{fdd1}';

pub struct RustMark<'m> {
    /// Among the grammar's Rust types.
    index: usize,
    /// The library's name for its type, or nothing.
    pub kind: &'m str,
    pub payload: &'m str,
    /// In bytes, all told.
    pub length: usize,
}

pub fn spell(index: usize, rust_type: &RustType, payload: &str) -> String {
    let kind = if rust_type.in_library { &rust_type.path } else { "" };
    format!("{OPEN}{index} {kind} {} {payload}{CLOSE}", payload.len())
}

/// The Rust mark that a notion begins with, if it does.
pub fn first(notion: &str) -> Option<RustMark<'_>> {
    let mut fields = notion.strip_prefix(OPEN)?.splitn(4, ' ');
    let index = fields.next()?.parse().ok()?;
    let kind = fields.next()?;
    let size = fields.next()?.parse().ok()?;
    let (payload, rest) = fields.next()?.split_at_checked(size)?;
    let length = notion.len() - rest.strip_prefix(CLOSE)?.len();
    Some(RustMark { index, kind, payload, length })
}

/// The first mark of a notion as automata see it, and its length in bytes.
pub fn first_letter(notion: &str) -> Option<(Letter, usize)> {
    match first(notion) {
        Some(mark) => Some((Letter::rust(mark.index), mark.length)),
        None => notion.chars().next().map(|mark| (Letter::of(mark), mark.len_utf8())),
    }
}

/// A notion in pieces, each of which is one Rust mark or a run of characters.
pub fn pieces(mut notion: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let next = notion.match_indices(OPEN).find_map(|(at, _)| Some((at, first(&notion[at..])?)));
        let length = match next {
            Some((0, mark)) => mark.length,
            Some((at, _)) => at,
            None => notion.len(),
        };
        let piece;
        (piece, notion) = notion.split_at(length);
        (length > 0).then_some(piece)
    })
}

/// A notion with each Rust mark as it is written.
pub fn displayed(notion: &str) -> Cow<'_, str> {
    if !notion.contains(OPEN) {
        return notion.into();
    }
    let show = |piece: &str| match first(piece) {
        Some(mark) => library::show(mark.kind, mark.payload),
        None => piece.to_owned(),
    };
    pieces(notion).map(show).collect::<String>().into()
}
