//! Notions as text, for members that cannot be matched as trees.
//!
//! A text is a slice with one word for each longest run of one mark, so a tally is still a number, and
//! nothing here takes time in its size.

mod ends;
mod parse;
mod spell;

pub use ends::Ends;
pub(crate) use parse::parse;
pub use spell::Part;
pub(crate) use spell::{Piece, Speller, spell, walk};

use crate::{Heap, Value};

/// The bits of a run's word that hold its mark. The rest hold its length, unless that needs a node.
const MARK_BITS: u32 = 21;

/// A place in a text: so many marks into a run, and never at that run's end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    run: usize,
    offset: u64,
}

impl Position {
    pub const START: Position = Position { run: 0, offset: 0 };

    #[inline(always)]
    pub fn end(text: Value) -> Position {
        Position { run: text.length(), offset: 0 }
    }

    /// The position `count` marks on, where `left` marks of the run are left.
    #[inline(always)]
    fn after(self, count: u64, left: u64) -> Position {
        if count == left {
            Position { run: self.run + 1, offset: 0 }
        } else {
            Position { offset: self.offset + count, ..self }
        }
    }
}

impl Heap {
    #[inline(always)]
    fn run(&self, word: Value) -> (u32, u64) {
        if word.is_small() {
            return (word.number() as u32 & ((1 << MARK_BITS) - 1), word.number() >> MARK_BITS);
        }
        let [mark, high, low] = self.fields(word);
        (mark.number() as u32, high.number() << 32 | low.number())
    }

    #[inline(always)]
    fn run_word(&mut self, mark: u32, count: u64) -> Value {
        if count >> (63 - MARK_BITS) == 0 {
            return Value::small(count << MARK_BITS | u64::from(mark));
        }
        self.node(0, [mark.into(), count >> 32, count & 0xffff_ffff].map(Value::small))
    }

    /// The mark at a position, and how many of it are left in its run.
    #[inline(always)]
    fn run_at(&self, text: Value, at: Position) -> Option<(u32, u64)> {
        let (mark, count) = self.run(*self.parts(text).get(at.run)?);
        Some((mark, count - at.offset))
    }

    /// The position after `marks`, if they come next.
    #[inline]
    pub fn after_marks(&self, text: Value, mut at: Position, marks: &str) -> Option<Position> {
        for wanted in marks.chars() {
            let (_, left) = self.run_at(text, at).filter(|&(mark, _)| mark == wanted as u32)?;
            at = at.after(1, left);
        }
        Some(at)
    }

    /// The position after the marks of `other`, if they come next.
    pub fn after_text(&self, text: Value, mut at: Position, other: Value) -> Option<Position> {
        for &word in self.parts(other) {
            let (wanted, count) = self.run(word);
            let (_, left) = self.run_at(text, at).filter(|&(mark, left)| mark == wanted && left >= count)?;
            at = at.after(count, left);
        }
        Some(at)
    }

    /// The position after all of `mark` that comes next.
    #[inline]
    pub fn after_run(&self, text: Value, at: Position, mark: char) -> Position {
        let run = self.run_at(text, at).filter(|&(found, _)| found == mark as u32);
        run.map_or(at, |(_, left)| at.after(left, left))
    }

    /// The number of marks between two positions that have only one run between them.
    #[inline]
    pub fn distance(&self, text: Value, from: Position, to: Position) -> u64 {
        match self.run_at(text, from) {
            Some((_, left)) if from.run < to.run => left,
            _ => to.offset - from.offset,
        }
    }

    /// The text between two positions.
    pub fn cut(&mut self, text: Value, from: Position, to: Position) -> Value {
        if from == to {
            return Value::EMPTY;
        }
        let runs = Value::slice(text.start() + from.run, to.run - from.run + usize::from(to.offset > 0));
        if from.offset == 0 && to.offset == 0 {
            return runs;
        }
        let mut words = self.parts(runs).to_vec();
        if let Some(last) = words.last_mut().filter(|_| to.offset > 0) {
            *last = self.run_word(self.run(*last).0, to.offset);
        }
        let (mark, count) = self.run(words[0]);
        words[0] = self.run_word(mark, count - from.offset);
        self.list_of(&words)
    }

    pub(crate) fn runs(&self, text: Value) -> impl DoubleEndedIterator<Item = (char, u64)> {
        let runs = self.parts(text).iter().map(|&word| self.run(word));
        runs.map(|(mark, count)| (char::from_u32(mark).unwrap_or_default(), count))
    }

    /// How many marks come before a position.
    pub(crate) fn marks_before(&self, text: Value, at: Position) -> u64 {
        self.runs(text).take(at.run).fold(at.offset, |sum, (_, count)| sum.saturating_add(count))
    }
}
