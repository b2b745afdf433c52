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

impl Characters<'_> {
    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        match self {
            Characters::Inline(bytes, length) => &bytes[..*length],
            Characters::Foreign(text) => text.as_bytes(),
        }
    }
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
        if is_interned && let Some(&index) = self.foreign.interned.get(text.as_bytes()) {
            return Ok(Value::interned(index));
        } else if text.len() > LONGEST_TEXT {
            return Err(Stop::Memory);
        }
        let string: Arc<str> = text.into();
        let key = is_interned.then(|| Arc::clone(&string).into());
        let text = Text { string, size: text.chars().count(), milestones: OnceLock::new() };
        let index = self.add_foreign(Foreign::Text(text))?;
        let Some(key) = key else { return Ok(Value::foreign(MarkKind::Text, index)) };
        self.foreign.interned.insert(key, index);
        Ok(Value::interned(index))
    }

    /// One text and then another.
    pub(crate) fn join_texts(&mut self, front: Value, back: Value) -> Result<Value, Stop> {
        let [front, back] = [front, back].map(|mark| self.characters(mark));
        let length = front.bytes().len() + back.bytes().len();
        if length > LONGEST_TEXT {
            return Err(Stop::Memory);
        } else if length > INTERNED_BYTES {
            return self.text(&[&*front, &*back].concat());
        }
        let mut buffer = [0; INTERNED_BYTES];
        let joined = &mut buffer[..length];
        let (first, second) = joined.split_at_mut(front.bytes().len());
        first.copy_from_slice(front.bytes());
        second.copy_from_slice(back.bytes());
        match self.foreign.interned.get(&*joined) {
            Some(&index) => Ok(Value::interned(index)),
            None => self.text(str::from_utf8(joined).expect("two strings make a string")),
        }
    }

    #[inline]
    pub fn text_of(&self, mark: Value) -> impl Deref<Target = str> {
        self.characters(mark)
    }

    #[inline(always)]
    fn characters(&self, mark: Value) -> Characters<'_> {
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
