//! One version of one file, and the two ways to name a place in it.
//!
//! The compiler counts bytes in a text whose lines end in bare line feeds. The protocol counts lines, and then
//! units of the encoding that the client chose.

use std::ops::Range;
use std::sync::OnceLock;

use lsp_types::Position;
use wgram_format::concrete::{self, Item};

const BYTE_ORDER_MARK: char = '\u{feff}';

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    fn units(self, character: char) -> usize {
        match self {
            Self::Utf8 => character.len_utf8(),
            Self::Utf16 => character.len_utf16(),
            Self::Utf32 => 1,
        }
    }
}

pub struct Text {
    /// As the client has it.
    pub original: String,
    /// As the compiler sees it. Offsets are into this.
    pub plain: String,
    encoding: Encoding,
    line_starts: Vec<usize>,
    /// The offset after each character beyond ASCII, and by how much bytes outnumber units up to there.
    excesses: Vec<(usize, usize)>,
    items: OnceLock<Vec<Item>>,
}

impl Text {
    pub fn new(original: String, encoding: Encoding) -> Self {
        let plain = original.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&original);
        let plain = plain.replace("\r\n", "\n").replace('\r', "\n");
        let line_starts = std::iter::once(0).chain(plain.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let mut excesses = Vec::new();
        let mut excess = 0;
        for (at, character) in plain.char_indices().filter(|(_, character)| !character.is_ascii()) {
            excess += character.len_utf8() - encoding.units(character);
            excesses.push((at + character.len_utf8(), excess));
        }
        Self { original, plain, encoding, line_starts, excesses, items: OnceLock::new() }
    }

    pub fn items(&self) -> &[Item] {
        self.items.get_or_init(|| concrete::items(&self.plain))
    }

    pub fn item_at(&self, offset: usize) -> Option<&Item> {
        concrete::item_at(self.items(), offset)
    }

    /// The units that the client has at the start of a line, and the compiler has not.
    fn hidden_units(&self, line: usize) -> usize {
        let has_mark = line == 0 && self.original.starts_with(BYTE_ORDER_MARK);
        if has_mark { self.encoding.units(BYTE_ORDER_MARK) } else { 0 }
    }

    fn units_before(&self, offset: usize) -> usize {
        let passed = self.excesses.partition_point(|&(end, _)| end <= offset);
        offset - self.excesses[..passed].last().map_or(0, |&(_, excess)| excess)
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
        let units = self.units_before(offset) - self.units_before(self.line_starts[line]);
        Position::new(line as u32, (self.hidden_units(line) + units) as u32)
    }

    pub fn range(&self, range: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(range.start), self.position(range.end))
    }

    /// All of it, with any byte-order mark.
    pub fn whole(&self) -> lsp_types::Range {
        lsp_types::Range::new(Position::new(0, 0), self.position(self.plain.len()))
    }

    /// A position past the end of its line, or of the text, is at that end. One within a character is before it.
    pub fn offset(&self, position: Position) -> usize {
        let line = position.line as usize;
        let Some(&start) = self.line_starts.get(line) else { return self.plain.len() };
        let mut units = (position.character as usize).saturating_sub(self.hidden_units(line));
        for (at, character) in self.plain[start..].char_indices() {
            match units.checked_sub(self.encoding.units(character)) {
                Some(left) if character != '\n' => units = left,
                _ => return start + at,
            }
        }
        self.plain.len()
    }

    /// The text after one of the client's edits.
    pub fn edited(&self, range: lsp_types::Range, replacement: &str) -> Self {
        let start = self.original_offset(range.start);
        let end = self.original_offset(range.end).max(start);
        Self::new([&self.original[..start], replacement, &self.original[end..]].concat(), self.encoding)
    }

    fn original_offset(&self, position: Position) -> usize {
        if position == Position::new(0, 0) {
            return 0;
        }
        let offset = self.offset(position);
        let mut at = if self.original.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len_utf8() } else { 0 };
        for _ in 0..offset {
            at += if self.original.as_bytes()[at..].starts_with(b"\r\n") { 2 } else { 1 };
        }
        at
    }
}
