//! The alphabet of automata: the characters, and after them one letter for each Rust type.

/// A character, or all the marks of one Rust type, which no automaton can tell apart.
///
/// Letters are numbered without the gap that surrogates leave, so that each number in a range is a letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Letter(pub(super) u32);

const FIRST_SURROGATE: u32 = 0xd800;
const SURROGATES: u32 = 0x800;

impl Letter {
    pub const LAST_CHAR: Letter = Letter::of(char::MAX);

    pub const fn of(mark: char) -> Self {
        let code = mark as u32;
        Letter(if code < FIRST_SURROGATE { code } else { code - SURROGATES })
    }

    /// The letter of the type that has this index in `Analysis::rust_types`.
    pub fn rust(index: usize) -> Self {
        Letter(Self::LAST_CHAR.0 + 1 + index as u32)
    }

    /// `None` for a Rust type.
    pub fn as_char(self) -> Option<char> {
        char::from_u32(if self.0 < FIRST_SURROGATE { self.0 } else { self.0 + SURROGATES })
    }

    /// The index in `Analysis::rust_types`, or `None` for a character.
    pub fn rust_index(self) -> Option<usize> {
        self.0.checked_sub(Self::LAST_CHAR.0 + 1).map(|index| index as usize)
    }

    /// Neighbouring letters have neighbouring numbers.
    pub fn number(self) -> u32 {
        self.0
    }

    pub fn next(self) -> Self {
        Letter(self.0 + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::Letter;

    #[test]
    fn letters_have_no_gaps() {
        assert_eq!(Letter::of('\u{d7ff}').next().as_char(), Some('\u{e000}'));
        assert_eq!(Letter::of(char::MAX).next(), Letter::rust(0));
        assert_eq!(Letter::rust(3).rust_index(), Some(3));
        assert_eq!(Letter::rust(0).as_char(), None);
        assert_eq!(Letter::of(char::MAX).rust_index(), None);
    }
}
