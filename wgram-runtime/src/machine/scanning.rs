//! Taking terminals from the text that is being read, and skipping between them.

use super::Machine;
use super::reading::is_within;
use crate::definition::Skip;
use crate::{Stop, Value};

/// What stands for a byte before the start of the text, and at its end.
const EDGE: usize = 256;

impl Machine<'_> {
    /// The next byte, or 256 at the end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn peek(&self) -> usize {
        self.reader.text.as_bytes().get(self.reader.position).map_or(EDGE, |&byte| usize::from(byte))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take(&mut self, terminal: &str) -> bool {
        let found = self.reader.text.as_bytes()[self.reader.position..].starts_with(terminal.as_bytes());
        self.reader.position += if found { terminal.len() } else { 0 };
        found
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn position(&self) -> usize {
        self.reader.position
    }

    /// Goes back to the start of a token that is not there.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn rewind(&mut self, position: usize) {
        self.reader.position = position;
    }

    /// Takes a byte that a guard has already seen.
    #[cfg_attr(not(debug_assertions), inline(always))]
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

    /// Takes one character that is in one of the ranges, as a mark.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take_class(&mut self, ranges: &[(char, char)]) -> Option<Value> {
        let next = self.reader.text.get(self.reader.position..)?.chars().next();
        let next = next.filter(|&next| is_within(next, ranges))?;
        self.reader.position += next.len_utf8();
        Some(Value::small(next.into()))
    }

    /// [`skip`](Self::skip), for a grammar with no `#![skip]`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn skip_white_space(&mut self) {
        if !matches!(self.peek(), 0x21..=0x7f) {
            self.skip_some_white_space();
        }
    }

    fn skip_some_white_space(&mut self) {
        let start = self.reader.position;
        self.reader.position = end_of_white_space(&self.reader.text, start);
        self.reader.note_skipped(start);
    }

    /// Passes all that is skipped between terminals.
    pub fn skip(&mut self) {
        let start = self.reader.position;
        self.reader.position = self.past_skipped(start);
        self.reader.note_skipped(start);
    }

    #[inline]
    pub(super) fn past_skipped(&mut self, mut position: usize) -> usize {
        let rule = self.reader.aids.skip_rule;
        if self.definition.skip.is_none() && rule.is_none() {
            return end_of_white_space(&self.reader.text, position);
        }
        loop {
            if let Some(skip) = self.definition.skip {
                while let Some(end) = end_of_match(skip, self.reader.text.as_bytes(), position) {
                    position = end;
                }
            }
            match rule.map(|rule| self.end_of_rule(rule, position)) {
                Some(end) if end > position => position = end,
                _ => return position,
            }
        }
    }
}

#[inline]
fn end_of_white_space(text: &str, start: usize) -> usize {
    let rest = text.as_bytes()[start..].trim_ascii_start();
    let end = text.len() - rest.len();
    let may_be_more = rest.first().is_some_and(|&byte| byte <= b' ' || !byte.is_ascii());
    if may_be_more { text.len() - text[end..].trim_start().len() } else { end }
}

/// Where the match that starts at `start` ends, unless there is none or it is empty.
#[inline]
fn end_of_match(skip: &Skip, text: &[u8], start: usize) -> Option<usize> {
    let symbol = |place: usize| text.get(place).map_or(EDGE, |&byte| usize::from(byte));
    let mut state = usize::from(skip.starts[symbol(start.wrapping_sub(1))]);
    let mut end = start;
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
