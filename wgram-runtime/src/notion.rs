//! A notion that has left its run.

use std::fmt;
use std::hash::{Hash, Hasher};

use crate::definition::{Form, FormId};
use crate::text::{Piece, walk};
use crate::{Heap, Stop, Value};

/// A notion may take 256 MiB, and a longer run than that is shown as a count.
const MOST_BYTES: usize = 256 << 20;

/// A string of marks: the value that an entry found for a metanotion.
///
/// Notions are equal if their marks are. They are shown with blanks between words, in a form that an entry
/// takes back.
#[derive(Clone)]
pub struct Notion {
    /// The longest runs of one mark.
    runs: Box<[(char, u64)]>,
    /// How many marks come before each blank.
    blanks: Box<[u128]>,
}

impl Notion {
    /// The length of a tally: `Some` if the notion is one mark repeated, or is empty.
    #[must_use]
    pub fn count(&self) -> Option<u64> {
        match *self.runs {
            [] => Some(0),
            [(_, count)] => Some(count),
            _ => None,
        }
    }

    pub(crate) fn new(heap: &mut Heap, forms: &[Form], value: (FormId, Value)) -> Result<Notion, Stop> {
        let (mut runs, mut blanks) = (Vec::<(char, u64)>::new(), Vec::new());
        let (mut length, mut added) = (0, 0);
        walk(heap, forms, value, |heap, piece| {
            if length > 0 && blanks.last() != Some(&length) {
                blanks.push(length);
            }
            let mut add = |(mark, count): (char, u64)| {
                match runs.last_mut() {
                    Some(last) if last.0 == mark => last.1 = last.1.checked_add(count).ok_or(Stop::Tally)?,
                    _ if count > 0 => runs.push((mark, count)),
                    _ => {}
                }
                (length, added) = (length + u128::from(count), added + 1);
                if added > MOST_BYTES / 8 { Err(Stop::Spelling) } else { Ok(()) }
            };
            match piece {
                Piece::Word(word) => word.chars().try_for_each(|mark| add((mark, 1))),
                Piece::Tally(mark, count) => add((mark, count)),
                Piece::Text(text) => heap.runs(text).try_for_each(add),
            }
        })?;
        Ok(Notion { runs: runs.into(), blanks: blanks.into() })
    }

    pub(crate) fn runs(&self) -> &[(char, u64)] {
        &self.runs
    }
}

/// Writes a run as an argument would give it, as `mark^count` if it is longer than `longest`.
pub(crate) fn write_mark(out: &mut impl fmt::Write, mark: char, count: u64, longest: u64) -> fmt::Result {
    for _ in 0..if count > longest { 1 } else { count } {
        match mark {
            'a'..='z' | '0'..='9' | '(' | ')' | '+' | '*' | '/' | '<' | '>' | '=' => out.write_char(mark)?,
            _ => write!(out, "{mark:?}")?,
        }
    }
    if count > longest { write!(out, "^{count} ") } else { Ok(()) }
}

impl fmt::Display for Notion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut shown, mut blanks, mut length) = (String::new(), self.blanks.iter().peekable(), 0);
        for &(mark, mut left) in &self.runs {
            while left > 0 {
                if blanks.next_if(|&&blank| blank == length).is_some() && !shown.ends_with(' ') {
                    shown.push(' ');
                }
                let count = blanks.peek().map_or(left, |&&blank| (blank - length).min(left.into()) as u64);
                let room = MOST_BYTES.saturating_sub(shown.len()).max(32);
                write_mark(&mut shown, mark, count, room as u64)?;
                (left, length) = (left - count, length + u128::from(count));
            }
        }
        f.pad(shown.trim_end())
    }
}

impl fmt::Debug for Notion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Notion({self})")
    }
}

impl PartialEq for Notion {
    fn eq(&self, other: &Self) -> bool {
        self.runs == other.runs
    }
}

impl Eq for Notion {}

impl Hash for Notion {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.runs.hash(state);
    }
}
