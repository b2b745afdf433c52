//! Names: lists of finite values, of which the short ones take one word.

use super::Heap;
use crate::{Stop, Value};

/// A name of up to this many small letters is packed in one word, a byte for each and one for its length.
const PACKED: usize = 7;

impl Heap {
    /// A list of finite values, in one word if it fits, so that most names compare at once.
    #[inline]
    pub fn pack(&mut self, list: Value) -> Value {
        if list.length() > PACKED {
            return list;
        }
        let list = self.flatten(list);
        let mut word = 0;
        for letter in self.parts(list).iter().rev() {
            if letter.number() > 0xff {
                return list;
            }
            word = word << 8 | letter.number();
        }
        Value::small(word << 3 | list.length() as u64)
    }

    #[inline]
    pub fn unpack(&mut self, name: Value) -> Value {
        if !name.is_small() {
            return name;
        }
        let letters: [Value; PACKED] =
            std::array::from_fn(|place| Value::small(name.number() >> (3 + 8 * place) & 0xff));
        let start = self.words.add(&letters);
        let length = name.index() & PACKED;
        self.words.set_len(start + length);
        Value::slice(start, length)
    }

    /// A packed name with one more letter.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn extend_name(&mut self, name: Value, letter: Value) -> Result<Value, Stop> {
        let length = name.index() & PACKED;
        if name.is_small() && length < PACKED && letter.number() <= 0xff {
            return Ok(Value::small((name.number() | letter.number() << (3 + 8 * length)) + 1));
        }
        let front = self.unpack(name);
        let back = self.list([letter]);
        self.join(front, back)
    }
}
