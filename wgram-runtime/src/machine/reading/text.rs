//! A text as it is read: with no byte-order mark, and with one kind of line end.

use std::sync::Arc;

use crate::excerpt::Excerpt;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// An argument that can be read.
pub struct Text<'a> {
    given: &'a str,
    /// Made when it is first needed. Positions are offsets into this.
    read: Option<Arc<str>>,
    /// Empty until a line is asked for.
    line_starts: Vec<usize>,
}

impl<'a> Text<'a> {
    pub fn new(given: &'a str) -> Self {
        Text { given, read: None, line_starts: Vec::new() }
    }

    pub fn prepare(&mut self, keeps_returns: bool) -> Arc<str> {
        let text = self.given.strip_prefix(BYTE_ORDER_MARK).unwrap_or(self.given);
        let read = self.read.get_or_insert_with(|| {
            if keeps_returns || !text.contains('\r') {
                text.into()
            } else {
                text.replace("\r\n", "\n").replace('\r', "\n").into()
            }
        });
        Arc::clone(read)
    }

    pub fn excerpt(&self, position: usize) -> Option<Excerpt> {
        let read = self.read.as_deref().filter(|read| read.is_char_boundary(position))?;
        Some(Excerpt { offset: self.given_offset(read, position), ..Excerpt::new(read, position) })
    }

    /// Where a position is in the text as it was given, which is the one that the caller has.
    fn given_offset(&self, read: &str, position: usize) -> usize {
        let given = self.given.as_bytes();
        let mut offset = if self.given.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len_utf8() } else { 0 };
        for &byte in &read.as_bytes()[..position] {
            let was_pair = byte == b'\n' && given[offset..].starts_with(b"\r\n");
            offset += if was_pair { 2 } else { 1 };
        }
        offset
    }

    /// Both count from 1, as in an [`Excerpt`].
    pub fn line_and_column(&mut self, position: usize) -> Option<(usize, usize)> {
        let read = self.read.as_deref().filter(|read| read.is_char_boundary(position))?;
        if self.line_starts.is_empty() {
            let ends = read.match_indices(['\n', '\r']).filter(|&(at, _)| !read[at..].starts_with("\r\n"));
            self.line_starts = std::iter::once(0).chain(ends.map(|(at, _)| at + 1)).collect();
        }
        let line = self.line_starts.partition_point(|&start| start <= position);
        Some((line, read[self.line_starts[line - 1]..position].chars().count() + 1))
    }
}

#[cfg(test)]
mod tests {
    use super::Text;

    #[test]
    fn a_position_is_traced_back_to_the_given_text() {
        let mut text = Text::new("\u{feff}a\r\nb\ré\r\nc");
        assert_eq!(&*text.prepare(false), "a\nb\né\nc");
        let excerpt = text.excerpt(7).unwrap();
        assert_eq!((excerpt.offset, excerpt.line, excerpt.column), (12, 4, 1));
        assert_eq!(text.line_and_column(6), Some((3, 2)));
        assert_eq!(text.line_and_column(99), None);
    }

    #[test]
    fn returns_that_are_kept_still_end_lines() {
        let mut text = Text::new("a\r\nb\rc");
        assert_eq!(&*text.prepare(true), "a\r\nb\rc");
        assert_eq!(text.line_and_column(5), Some((3, 1)));
        assert_eq!(text.excerpt(5).map(|excerpt| excerpt.offset), Some(5));
    }
}
