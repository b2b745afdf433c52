//! Taking terminals from the text that is being read, and skipping between them.

use super::Machine;
use crate::definition::Skip;
use crate::{Stop, Value};

impl Machine<'_> {
    /// The next byte, or 256 at the end.
    #[inline(always)]
    pub fn peek(&self) -> usize {
        self.reader.text.as_bytes().get(self.reader.position).map_or(256, |&byte| usize::from(byte))
    }

    #[inline(always)]
    pub fn take(&mut self, terminal: &str) -> bool {
        let found = self.reader.text.as_bytes()[self.reader.position..].starts_with(terminal.as_bytes());
        self.reader.position += if found { terminal.len() } else { 0 };
        found
    }

    #[inline(always)]
    pub fn position(&self) -> usize {
        self.reader.position
    }

    /// Goes back to the start of a token that is not there.
    #[inline(always)]
    pub fn rewind(&mut self, position: usize) {
        self.reader.position = position;
    }

    /// Takes a byte that a guard has already seen.
    #[inline(always)]
    pub fn pass(&mut self) {
        self.reader.position += 1;
    }

    /// Takes a symbol that stands for its own marks.
    pub fn take_marks(&mut self, text: Value) -> Result<bool, Stop> {
        let terminal = self.marks_of(text)?;
        let found = self.take(&terminal);
        if !found {
            self.expect_marks(&terminal);
        }
        Ok(found)
    }

    #[inline(always)]
    pub fn skip_white_space(&mut self) {
        if !matches!(self.peek(), 0x21..=0x7f) {
            self.skip_some_white_space();
        }
    }

    fn skip_some_white_space(&mut self) {
        let (text, start) = (self.reader.text, self.reader.position);
        let rest = text.as_bytes()[start..].trim_ascii_start();
        let is_all = rest.first().is_none_or(|&byte| byte > 0x20 && byte.is_ascii());
        let left = if is_all {
            rest.len()
        } else {
            text.get(start..).map_or(rest.len(), |it| it.trim_start().len())
        };
        self.reader.position = text.len() - left;
        self.reader.note_skipped(start);
    }

    /// Passes all that `#![skip]` matches.
    pub fn skip(&mut self) {
        let Some(skip) = self.definition.skip else { return self.skip_white_space() };
        let start = self.reader.position;
        while let Some(end) = end_of_match(skip, self.reader.text.as_bytes(), self.reader.position) {
            self.reader.position = end;
        }
        self.reader.note_skipped(start);
    }
}

/// Where the match that starts at `start` ends, unless there is none or it is empty.
#[inline]
fn end_of_match(skip: &Skip, text: &[u8], start: usize) -> Option<usize> {
    let symbol = |place: usize| text.get(place).map_or(256, |&byte| usize::from(byte));
    let (mut state, mut end) = (usize::from(skip.starts[symbol(start.wrapping_sub(1))]), start);
    for place in start..=text.len() {
        state = usize::from(skip.next[state][usize::from(skip.classes[symbol(place)])]);
        if state == 0 {
            break;
        } else if skip.matching[state] {
            end = place;
        }
    }
    (end > start).then_some(end)
}
