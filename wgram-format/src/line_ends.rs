//! Takes a file's line ends and byte-order mark off for the lexer, and puts them back.

use crate::layout::{Layout, Start};

const BYTE_ORDER_MARK: char = '\u{feff}';

pub struct LineEnds {
    has_mark: bool,
    /// The offset of each line feed in the plain text, and what the file has there.
    ends: Vec<(usize, &'static str)>,
}

impl LineEnds {
    /// The text as the compiler sees it, and what that leaves out.
    pub fn split(original: &str) -> (String, Self) {
        let mut rest = original.strip_prefix(BYTE_ORDER_MARK).unwrap_or(original);
        let has_mark = rest.len() < original.len();
        let mut text = String::with_capacity(rest.len());
        let mut ends = Vec::new();
        while let Some(at) = rest.find(['\r', '\n']) {
            let end = match &rest.as_bytes()[at..] {
                [b'\r', b'\n', ..] => "\r\n",
                [b'\r', ..] => "\r",
                _ => "\n",
            };
            text.push_str(&rest[..at]);
            ends.push((text.len(), end));
            text.push('\n');
            rest = &rest[at + end.len()..];
        }
        text.push_str(rest);
        (text, Self { has_mark, ends })
    }

    /// How the line that holds an offset ends. A last line with no end takes that of the line before.
    fn after(&self, offset: usize) -> &'static str {
        let line = self.ends.partition_point(|&(at, _)| at < offset);
        self.ends.get(line).or(self.ends.last()).map_or("\n", |&(_, end)| end)
    }

    pub fn print(&self, layouts: &[Layout]) -> String {
        let mut out = String::from_iter(self.has_mark.then_some(BYTE_ORDER_MARK));
        // Where the last piece ended in the plain text.
        let mut end = None;
        for piece in layouts.iter().flat_map(|layout| &layout.pieces) {
            let (line_ends, blanks) = match piece.start {
                Start::SameLine => (0, piece.blanks),
                Start::NextLine => (1, piece.indent),
                Start::NextParagraph => (2, piece.indent),
            };
            if let Some(end) = end {
                out.extend(std::iter::repeat_n(self.after(end), line_ends));
            }
            out.extend(std::iter::repeat_n(' ', blanks));
            for (at, character) in piece.text.char_indices() {
                match character {
                    '\n' => out.push_str(self.after(piece.offset + at)),
                    _ => out.push(character),
                }
            }
            end = Some(piece.offset + piece.text.len());
        }
        out.extend(end.map(|end| self.after(end)));
        out
    }
}
