//! Rust marks as words.
//!
//! A mark's form tells its type. The word tells only its [`MarkKind`], so that a tree can hold one alternative of
//! each kind with no node round it. Most reals are small numbers. Every other mark has this low byte:
//!
//! | Bits 5 to 7 | Bit 4 | Bit 3 | Bits 0 to 2 |
//! |---|---|---|---|
//! | its kind | it has words on the heap | an equal mark may be a different word | `111` |
//!
//! | Bits 4, 3 | Marks | Bits 8 to 31 | Bits 32 to 63 |
//! |---|---|---|---|
//! | `00` | a place, most integers, a text of a few bytes, a short name | the mark | the mark |
//! | `00` | an interned text | [`INTERNED`] | its foreign index |
//! | `01` | a long text, a large integer, a user's | | its foreign index |
//! | `10` | a cell, an array | size, serial number | its words |
//! | `11` | a map, a very large or small real | size | its words |

use super::{MARK, Value};
use crate::hint::seldom;

const LOOSE: u64 = 1 << 3;
const IN_WORDS: u64 = 1 << 4;
const KIND_SHIFT: u32 = 5;
const PAYLOAD_SHIFT: u32 = 8;
/// The bits of a cell or an array that hold its size, below its serial number.
const STORED_SIZE_BITS: u32 = 2;
/// The first case that is no variant of a node.
const FIRST_CASE: u16 = 0xfff8;

/// A text of up to this many bytes is held in its word.
const INLINE_BYTES: usize = 7;
/// Fills the word after such a text. UTF-8 has no such byte.
const PADDING: u8 = 0xff;
/// Nor has it this one, which stands in the place of a text's first byte.
const INTERNED: u64 = 0xfe;

/// Adding this to a double clears bit 61 just if it is zero, infinite, NaN, between 2⁻²⁵⁵ and 2²⁵⁷, or next to
/// the ends of its range. Rotating that bit to the bottom then makes it a small number.
const REAL_BIAS: u64 = 1 << 60;
const REAL_ROTATION: u32 = 3;

/// What the word of a Rust mark tells of its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum MarkKind {
    Real,
    Integer,
    Text,
    Place,
    Map,
    Cell,
    Array,
    /// Any type of the user's.
    User,
}

impl MarkKind {
    const ALL: [MarkKind; 8] = {
        use MarkKind::*;
        [Real, Integer, Text, Place, Map, Cell, Array, User]
    };

    /// What [`Value::case`] gives for its marks.
    #[inline(always)]
    pub const fn case(self) -> u16 {
        FIRST_CASE + self as u16
    }

    #[inline(always)]
    const fn tag(self, flags: u64) -> u64 {
        (self as u64) << KIND_SHIFT | flags | MARK
    }
}

/// A part of the store.
#[derive(Clone, Copy)]
pub(crate) enum Stored {
    /// One word: what it holds.
    Cell,
    /// Two words: a slice with room for its items, and how many they are.
    Array,
}

impl Value {
    pub(crate) const INTEGER_SCALE: i64 = 1 << PAYLOAD_SHIFT;
    /// A name of up to so many letters may be one word, which is that of a text with those as its bytes.
    pub(crate) const MOST_LETTERS: usize = INLINE_BYTES;
    pub(crate) const EMPTY_NAME: Value = Value(u64::MAX << PAYLOAD_SHIFT | MarkKind::Text.tag(0));

    /// Which alternative it is of a tree where some are bare: a node's variant, or a mark's [`MarkKind::case`].
    #[inline(always)]
    pub const fn case(self) -> u16 {
        if self.is_small() {
            MarkKind::Real.case()
        } else if self.0 & 0b010 == 0 {
            self.variant()
        } else {
            FIRST_CASE + (self.0 as u8 >> KIND_SHIFT) as u16
        }
    }

    /// Its [`case`](Self::case), if it is known to be no Rust mark.
    #[inline(always)]
    pub const fn plain_case(self) -> u16 {
        if self.is_small() { MarkKind::Real.case() } else { self.variant() }
    }

    /// Whether it is a Rust mark of that kind, in a tree where that is bare.
    #[inline(always)]
    pub const fn is_mark(self, kind: MarkKind) -> bool {
        match kind {
            MarkKind::Real => self.is_usual(kind) || seldom(self.has_tag(kind, LOOSE | IN_WORDS)),
            MarkKind::Integer | MarkKind::Text => self.is_usual(kind) || seldom(self.has_tag(kind, LOOSE)),
            _ => self.is_usual(kind),
        }
    }

    /// The same, but for the large values of a kind, which are stored in another way.
    #[inline(always)]
    pub const fn is_usual(self, kind: MarkKind) -> bool {
        match kind {
            MarkKind::Real => self.is_small(),
            MarkKind::Integer | MarkKind::Text | MarkKind::Place => self.has_tag(kind, 0),
            MarkKind::Map => self.has_tag(kind, LOOSE | IN_WORDS),
            MarkKind::Cell | MarkKind::Array => self.has_tag(kind, IN_WORDS),
            MarkKind::User => self.has_tag(kind, LOOSE),
        }
    }

    #[inline(always)]
    const fn has_tag(self, kind: MarkKind, flags: u64) -> bool {
        self.0 as u8 == kind.tag(flags) as u8
    }

    /// Whether it is a tally, in a tree where that is bare.
    #[inline(always)]
    pub const fn is_tally(self) -> bool {
        self.is_small() || seldom(self.is_node_of(MarkKind::Real.case(), 1))
    }

    /// Whether it is a name, in a tree where that is bare.
    #[inline(always)]
    pub const fn is_name(self) -> bool {
        self.has_tag(MarkKind::Text, 0) || seldom(self.is_node_of(MarkKind::Text.case(), 1))
    }

    /// The kind of a Rust mark.
    pub(crate) fn kind(self) -> MarkKind {
        MarkKind::ALL[usize::from(self.case() - FIRST_CASE)]
    }

    /// Whether it is a Rust mark other than a small real.
    #[inline(always)]
    pub(crate) const fn is_tagged_mark(self) -> bool {
        self.0 & MARK == MARK
    }

    /// Whether no other word of its form is the same notion.
    #[inline(always)]
    pub(crate) const fn is_exact(self) -> bool {
        // A bit for each value of the low five bits: set for the even ones, and for a mark that is not loose.
        const EXACT: u32 = 0x5555_5555 | 1 << MARK | 1 << (IN_WORDS | MARK);
        EXACT.wrapping_shr(self.0 as u32) & 1 == 1
    }

    /// A hash of an exact value, which moving it does not change.
    #[inline(always)]
    pub(crate) const fn exact_hash(self) -> u64 {
        if self.is_small() {
            self.number()
        } else if self.is_mark_in_words() {
            self.0 as u32 as u64
        } else {
            self.0
        }
    }

    #[inline(always)]
    pub(super) const fn is_mark_in_words(self) -> bool {
        self.0 & IN_WORDS != 0
    }

    /// How many words a mark has, if it has any.
    #[inline(always)]
    pub(crate) const fn mark_size(self) -> usize {
        let bits = (self.0 as u32 >> PAYLOAD_SHIFT) as usize;
        if self.0 & LOOSE == 0 { bits & ((1 << STORED_SIZE_BITS) - 1) } else { bits }
    }

    /// A mark that is its words: a map, or a real that is not small.
    #[inline(always)]
    pub(crate) const fn mark_in_words(kind: MarkKind, start: usize, size: usize) -> Value {
        Value((start as u64) << 32 | (size as u64) << PAYLOAD_SHIFT | kind.tag(LOOSE | IN_WORDS))
    }

    /// A cell or an array. Its serial number is only a hash, so may wrap.
    #[inline(always)]
    pub(crate) const fn stored(what: Stored, start: usize, serial: u32) -> Value {
        let (kind, size) = match what {
            Stored::Cell => (MarkKind::Cell, 1),
            Stored::Array => (MarkKind::Array, 2),
        };
        let middle = (serial << STORED_SIZE_BITS | size) << PAYLOAD_SHIFT;
        Value((start as u64) << 32 | middle as u64 | kind.tag(IN_WORDS))
    }

    #[inline(always)]
    pub(crate) const fn foreign(kind: MarkKind, index: usize) -> Value {
        Value((index as u64) << 32 | kind.tag(LOOSE))
    }

    #[inline(always)]
    pub(crate) const fn interned(index: usize) -> Value {
        Value((index as u64) << 32 | INTERNED << PAYLOAD_SHIFT | MarkKind::Text.tag(0))
    }

    /// Whether it stands for an entry of the heap's foreign table, whose index is then its `start`.
    #[inline(always)]
    pub(crate) const fn is_foreign(self) -> bool {
        self.0 & (IN_WORDS | LOOSE | MARK) == LOOSE | MARK || self.0 as u16 == Value::interned(0).0 as u16
    }

    #[inline(always)]
    pub(crate) const fn small_real(real: f64) -> Option<Value> {
        let value = Value(real.to_bits().wrapping_add(REAL_BIAS).rotate_left(REAL_ROTATION));
        if value.is_small() { Some(value) } else { None }
    }

    #[inline(always)]
    pub(crate) const fn as_small_real(self) -> Option<f64> {
        let bits = self.0.rotate_right(REAL_ROTATION).wrapping_sub(REAL_BIAS);
        if self.is_small() { Some(f64::from_bits(bits)) } else { None }
    }

    /// An integer of up to 56 bits.
    #[inline(always)]
    pub(crate) const fn inline_integer(integer: i64) -> Option<Value> {
        let shifted = integer << PAYLOAD_SHIFT;
        let fits = shifted >> PAYLOAD_SHIFT == integer;
        if fits { Some(Value(shifted as u64 | MarkKind::Integer.tag(0))) } else { None }
    }

    #[inline(always)]
    pub(crate) const fn as_inline_integer(self) -> Option<i64> {
        if self.0 & LOOSE == 0 { Some(self.0 as i64 >> PAYLOAD_SHIFT) } else { None }
    }

    /// An inline integer times [`INTEGER_SCALE`](Self::INTEGER_SCALE), which takes no shift.
    #[inline(always)]
    pub(crate) const fn as_scaled_integer(self) -> Option<i64> {
        if self.0 & LOOSE == 0 { Some((self.0 - MarkKind::Integer.tag(0)) as i64) } else { None }
    }

    /// The integer that has been scaled to this. Any multiple of the scale is an inline one.
    #[inline(always)]
    pub(crate) const fn from_scaled_integer(scaled: i64) -> Value {
        Value(scaled as u64 | MarkKind::Integer.tag(0))
    }

    #[inline]
    pub(crate) fn inline_text(text: &str) -> Option<Value> {
        if text.len() > INLINE_BYTES {
            return None;
        }
        let padding = u64::from_le_bytes([PADDING; 8]);
        let payload = text.bytes().rev().fold(padding, |word, byte| word << 8 | u64::from(byte));
        Some(Value(payload << PAYLOAD_SHIFT | MarkKind::Text.tag(0)))
    }

    /// The bytes of a text that is not foreign, and how many of them count.
    #[inline(always)]
    pub(crate) const fn inline_bytes(self) -> ([u8; 8], usize) {
        // The byte before the padding has a 0 in it, so does not add to the count.
        let padding = self.0.leading_ones() as usize / 8;
        ((self.0 >> PAYLOAD_SHIFT).to_le_bytes(), INLINE_BYTES - padding)
    }

    /// A name of one word with one more letter, if that fits.
    #[inline(always)]
    pub(crate) const fn with_letter(self, letter: Value) -> Option<Value> {
        let length = self.inline_bytes().1;
        if length == INLINE_BYTES || letter.number() >= INTERNED {
            return None;
        }
        Some(Value(self.0 ^ (letter.number() ^ PADDING as u64) << (PAYLOAD_SHIFT as usize + 8 * length)))
    }

    /// Two texts as one, if that fits in a word.
    #[inline(always)]
    pub(crate) const fn join_inline(front: Value, back: Value) -> Option<Value> {
        let length = front.inline_bytes().1;
        if front.is_foreign() || back.is_foreign() || length + back.inline_bytes().1 > INLINE_BYTES {
            return None;
        }
        // Each is all ones where the other has its bytes.
        let below = u64::MAX >> (8 * (INLINE_BYTES - length));
        Some(Value(front.0 & (back.0 << (8 * length) | below)))
    }

    /// The mark for a place, which is the parameter shifted left by 40, and the byte offset.
    #[inline(always)]
    pub const fn from_place(place: u64) -> Value {
        Value(place << PAYLOAD_SHIFT | MarkKind::Place.tag(0))
    }

    #[inline(always)]
    pub const fn place(self) -> u64 {
        self.0 >> PAYLOAD_SHIFT
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn usual_reals_are_small() {
        for real in [0.0, -0.0, 1.0, -0.1, 1e-70, 1e70, f64::MAX, f64::NEG_INFINITY, f64::NAN] {
            let back = Value::small_real(real).and_then(Value::as_small_real);
            assert_eq!(back.map(f64::to_bits), Some(real.to_bits()));
        }
        assert_eq!(Value::small_real(1e100), None);
    }

    #[test]
    fn inline_texts_join_as_strings_do() {
        let texts = ["", "a", "\0", "é", "abc", "\u{10ffff}", "abcdefg"];
        for front in texts {
            for back in texts {
                let [one, other] = [front, back].map(|text| Value::inline_text(text).unwrap());
                assert!(one.is_mark(MarkKind::Text) && !one.is_foreign());
                assert_eq!(Value::join_inline(one, other), Value::inline_text(&format!("{front}{back}")));
            }
        }
    }

    #[test]
    fn no_mark_passes_for_a_node() {
        let marks = [
            (Value::small_real(1.5).unwrap(), MarkKind::Real),
            (Value::mark_in_words(MarkKind::Real, 9, 2), MarkKind::Real),
            (Value::inline_integer(-1).unwrap(), MarkKind::Integer),
            (Value::interned(3), MarkKind::Text),
            (Value::from_place(5), MarkKind::Place),
            (Value::stored(Stored::Array, 4, u32::MAX), MarkKind::Array),
            (Value::foreign(MarkKind::User, 0), MarkKind::User),
        ];
        for (mark, kind) in marks {
            assert_eq!(mark.kind(), kind);
            assert!(MarkKind::ALL.iter().all(|&other| mark.is_mark(other) == (other == kind)));
            assert!(!mark.is_variant(mark.variant()));
            assert_eq!(mark.is_exact(), mark.is_small() || mark.0 & LOOSE == 0);
        }
        assert_eq!(Value::leaf(7).case(), 7);
        let links = [Value::EMPTY.linked_from(1), Value::EMPTY.bound_from(1)];
        let others = [Value::node(0, 1, 3), Value::slice(1, 1), Value::pair(1, 2)];
        assert!(!others.into_iter().chain(links).any(Value::is_exact));
    }
}
