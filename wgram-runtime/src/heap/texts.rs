//! Strings as marks. A very short one is a word by itself and a name is interned, so both compare at once.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use super::Heap;
use super::foreign::{Foreign, INTERNED_BYTES, Text};
use crate::{MarkKind, Stop, Value};

/// The most bytes in a text.
pub(crate) const LONGEST_TEXT: usize = 256 << 20;
/// How many characters come from one milestone of a text to the next.
const MILE: usize = 32;

/// The characters of a text mark.
enum Characters<'h> {
    Inline([u8; 8], usize),
    Foreign(&'h str),
}

impl Deref for Characters<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Characters::Inline(bytes, length) => {
                str::from_utf8(&bytes[..*length]).expect("an inline text is made from a string")
            }
            Characters::Foreign(text) => text,
        }
    }
}

impl Heap {
    #[inline]
    pub fn text(&mut self, text: &str) -> Result<Value, Stop> {
        match Value::inline_text(text) {
            Some(mark) => Ok(mark),
            None => self.foreign_text(text),
        }
    }

    fn foreign_text(&mut self, text: &str) -> Result<Value, Stop> {
        let is_interned = text.len() <= INTERNED_BYTES;
        if is_interned && let Some(&index) = self.foreign.interned.get(text) {
            return Ok(Value::interned(index));
        } else if text.len() > LONGEST_TEXT {
            return Err(Stop::Memory);
        }
        let string: Arc<str> = text.into();
        let key = is_interned.then(|| Arc::clone(&string));
        let text = Text { string, size: text.chars().count(), milestones: OnceLock::new() };
        let index = self.add_foreign(Foreign::Text(text))?;
        let Some(key) = key else { return Ok(Value::foreign(MarkKind::Text, index)) };
        self.foreign.interned.insert(key, index);
        Ok(Value::interned(index))
    }

    #[inline]
    pub fn text_of(&self, mark: Value) -> impl Deref<Target = str> {
        if mark.is_foreign() {
            return Characters::Foreign(&self.foreign_text_of(mark).string);
        }
        let (bytes, length) = mark.inline_bytes();
        Characters::Inline(bytes, length)
    }

    /// How many characters a text has.
    pub(crate) fn text_size(&self, mark: Value) -> usize {
        if mark.is_foreign() { self.foreign_text_of(mark).size } else { self.text_of(mark).chars().count() }
    }

    /// The byte at which a character of a text begins, or the text ends.
    pub(crate) fn offset_in_text(&self, mark: Value, place: usize) -> Option<usize> {
        if !mark.is_foreign() {
            return offsets(&self.text_of(mark)).nth(place);
        }
        let Text { string, size, milestones } = self.foreign_text_of(mark);
        if place > *size {
            return None;
        } else if string.len() == *size {
            return Some(place);
        }
        let milestones =
            milestones.get_or_init(|| offsets(string).step_by(MILE).map(|it| it as u32).collect());
        let start = milestones[place / MILE] as usize;
        Some(start + offsets(&string[start..]).nth(place % MILE)?)
    }

    #[inline]
    fn foreign_text_of(&self, mark: Value) -> &Text {
        let Foreign::Text(text) = self.foreign.get(mark) else { unreachable!("it is no text") };
        text
    }
}

/// Where each character begins, and then where the last ends.
fn offsets(text: &str) -> impl Iterator<Item = usize> {
    text.char_indices().map(|(offset, _)| offset).chain([text.len()])
}
