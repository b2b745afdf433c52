//! Names: lists of finite values, of which the short ones take one word.
//!
//! That word is like a short text's, with a letter for each byte, and a longer name is a node of the same case that
//! holds its list. So a tree that has a name as an alternative needs no node round it.

use super::Heap;
use crate::{MarkKind, Stop, Value};

impl Heap {
    /// A list of finite values as a name, so that most compare at once.
    #[inline]
    pub fn pack(&mut self, list: Value) -> Value {
        self.short_name(list).unwrap_or_else(|| self.long_name(list))
    }

    #[inline]
    fn short_name(&mut self, list: Value) -> Option<Value> {
        if list.length() > Value::MOST_LETTERS {
            return None;
        }
        let list = self.flatten(list);
        self.elements(list).iter().try_fold(Value::EMPTY_NAME, |name, &letter| name.with_letter(letter))
    }

    #[inline]
    fn long_name(&mut self, list: Value) -> Value {
        self.node(MarkKind::Text.case(), [list])
    }

    /// The letters of a name. Any other list is left as it is.
    #[inline]
    pub fn unpack(&mut self, name: Value) -> Value {
        if name.is_node() {
            return self.field(name, 0);
        } else if !name.is_tagged_mark() {
            return name;
        }
        let (bytes, length) = name.inline_bytes();
        let start = self.words.add(&bytes.map(|byte| Value::small(byte.into())));
        self.words.set_len(start + length);
        Value::slice(start, length)
    }

    /// A name with one more letter.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn extend_name(&mut self, name: Value, letter: Value) -> Result<Value, Stop> {
        if name.is_tagged_mark()
            && let Some(longer) = name.with_letter(letter)
        {
            return Ok(longer);
        }
        self.extend_long_name(name, letter)
    }

    #[inline(never)]
    fn extend_long_name(&mut self, name: Value, letter: Value) -> Result<Value, Stop> {
        let front = self.unpack(name);
        let list = self.append(front, &[letter])?;
        Ok(self.long_name(list))
    }
}

#[cfg(test)]
mod tests {
    use super::{Heap, MarkKind, Value};

    #[test]
    fn a_name_is_one_value_however_it_is_made_and_gives_back_its_letters() {
        let mut heap = Heap::default();
        for number in [0, 0x7f, 0xfd, 0xfe, 0xff, 0x100] {
            let (mut letters, mut extended) = (Vec::new(), heap.pack(Value::EMPTY));
            for length in 1..30 {
                letters.push(Value::small(number));
                extended = heap.extend_name(extended, Value::small(number)).ok().unwrap();
                let list = heap.list_of(&letters);
                let packed = heap.pack(list);
                assert_eq!(packed.is_exact(), length <= 7 && number <= 0xfd);
                assert!(packed.is_name() && packed.case() == MarkKind::Text.case() && !packed.is_foreign());
                assert!(heap.equal(packed, extended) && heap.hash(packed) == heap.hash(extended));
                let unpacked = heap.unpack(extended);
                assert!(heap.equal(unpacked, list));
            }
        }
    }
}
