//! Notions as text, for members that cannot be matched as trees.
//!
//! A text is a slice with one word for each longest run of one mark, so a tally is still a number, and
//! nothing here takes time in its size. A Rust mark is always a run of its own.

mod automaton;
mod belongs;
mod descent;
mod ends;
mod parse;
mod parses;
mod spell;
mod speller;
mod walk;

use std::cmp::Ordering;

pub(crate) use automaton::accepts_run;
pub use automaton::{Automaton, State};
pub(crate) use belongs::belongs;
pub use ends::Ends;
pub(crate) use parse::parse;
pub(crate) use parses::Parses;
pub use spell::Part;
pub(crate) use spell::{Scratch, spell};
pub(crate) use speller::Speller;
pub(crate) use walk::{Piece, walk};

use crate::{Heap, Stop, Value};

/// The bits of a run's word that hold its mark. The rest hold its length, unless that needs a node.
const MARK_BITS: u32 = 21;

/// The longest symbol that is spelt out.
const LONGEST_SYMBOL: u64 = 256 << 20;

/// The variants of a run that is a node. One has the mark and two halves of its length, and the other has the
/// code of a Rust type and the mark.
const LONG_RUN: u16 = 0;
const RUST_MARK: u16 = 1;

#[derive(Clone, Copy)]
pub(crate) enum TextRun {
    Char(char, u64),
    Rust(Value),
}

/// A place in a text: so many marks into a run, and never at that run's end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    run: usize,
    offset: u64,
}

impl Position {
    pub const START: Position = Position { run: 0, offset: 0 };

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end(text: Value) -> Position {
        Position { run: text.length(), offset: 0 }
    }

    /// The position `count` marks on, where `left` marks of the run are left.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn after(self, count: u64, left: u64) -> Position {
        if count == left {
            Position { run: self.run + 1, offset: 0 }
        } else {
            Position { offset: self.offset + count, ..self }
        }
    }
}

/// The word of a run that needs no node.
#[inline(always)]
const fn short_run(mark: u32, count: u64) -> Value {
    Value::small(count << MARK_BITS | mark as u64)
}

/// The word of one ASCII mark. For any other byte, it is the word of no run.
#[inline(always)]
fn single(byte: u8) -> Value {
    // Extending the sign takes no test.
    Value::small((byte as i8 as u64).wrapping_add(1 << MARK_BITS))
}

impl Heap {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run(&self, word: Value) -> (u32, u64) {
        if word.is_small() {
            return (word.number() as u32 & ((1 << MARK_BITS) - 1), word.number() >> MARK_BITS);
        }
        self.run_in_node(word)
    }

    #[cold]
    fn run_in_node(&self, word: Value) -> (u32, u64) {
        let mark = self.field(word, 0).number() as u32;
        if word.variant() == RUST_MARK {
            return (mark, 1);
        }
        (mark, self.field(word, 1).number() << 32 | self.field(word, 2).number())
    }

    fn text_run(&self, word: Value) -> TextRun {
        let (code, count) = self.run(word);
        match char::from_u32(code) {
            Some(mark) => TextRun::Char(mark, count),
            None => TextRun::Rust(self.field(word, 1)),
        }
    }

    fn rust_word(&mut self, code: u32, mark: Value) -> Value {
        self.node(RUST_MARK, [Value::small(code.into()), mark])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run_word(&mut self, mark: u32, count: u64) -> Value {
        if count >> (63 - MARK_BITS) == 0 {
            return short_run(mark, count);
        }
        self.node(LONG_RUN, [mark.into(), count >> 32, count & 0xffff_ffff].map(Value::small))
    }

    /// The mark at a position, and how many of it are left in its run.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run_at(&self, text: Value, at: Position) -> Option<(u32, u64)> {
        let (mark, count) = self.run(*self.elements(text).get(at.run)?);
        Some((mark, count - at.offset))
    }

    /// The code of the mark at a position.
    #[inline]
    pub(crate) fn mark_at(&self, text: Value, at: Position) -> Option<u32> {
        self.run_at(text, at).map(|(mark, _)| mark)
    }

    /// The position after `marks`, if they come next.
    #[inline]
    pub fn after_marks(&self, text: Value, mut at: Position, marks: &str) -> Option<Position> {
        let words = self.elements(text).get(at.run..)?;
        // Most marks of a word are ASCII, and runs of their own.
        for (place, (&word, byte)) in words.iter().zip(marks.bytes()).enumerate() {
            if word != single(byte) {
                let is_other_mark = word.is_small() && byte.is_ascii() && word.number() as u8 != byte;
                at.run += place;
                return if is_other_mark { None } else { self.after_any_marks(text, at, &marks[place..]) };
            }
        }
        at.run += marks.len();
        (marks.len() <= words.len()).then_some(at)
    }

    #[inline(never)]
    fn after_any_marks(&self, text: Value, mut at: Position, marks: &str) -> Option<Position> {
        let words = self.elements(text);
        for wanted in marks.chars() {
            let word = *words.get(at.run)?;
            if word == short_run(wanted.into(), 1) {
                at.run += 1;
                continue;
            }
            let (mark, count) = self.run(word);
            if mark != u32::from(wanted) {
                return None;
            }
            at = at.after(1, count - at.offset);
        }
        Some(at)
    }

    /// The position after the marks of `other`, if they come next.
    pub fn after_text(&mut self, text: Value, mut at: Position, other: Value) -> Option<Position> {
        for place in 0..other.length() {
            let word = self.field(other, place);
            let (wanted, count) = self.run(word);
            let (_, left) = self.run_at(text, at).filter(|&(mark, left)| mark == wanted && left >= count)?;
            if wanted > char::MAX.into() && !self.equal(word, self.field(text, at.run)) {
                return None;
            }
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
        let mut words = self.elements(runs).to_vec();
        if let Some(last) = words.last_mut().filter(|_| to.offset > 0) {
            *last = self.run_word(self.run(*last).0, to.offset);
        }
        if from.offset > 0 {
            let (mark, count) = self.run(words[0]);
            words[0] = self.run_word(mark, count - from.offset);
        }
        self.list_of(&words)
    }

    pub(crate) fn text_runs(&self, text: Value) -> impl DoubleEndedIterator<Item = TextRun> {
        self.elements(text).iter().map(|&word| self.text_run(word))
    }

    /// The code and the length of each run, which is all that an automaton sees.
    pub(crate) fn coded_runs(&self, text: Value) -> impl DoubleEndedIterator<Item = (u32, u64)> {
        self.elements(text).iter().map(|&word| self.run(word))
    }

    /// The terminal of a symbol that stands for these marks.
    pub(crate) fn terminal(&self, text: Value) -> Result<String, Stop> {
        let mut terminal = String::new();
        for run in self.text_runs(text) {
            let room = LONGEST_SYMBOL.checked_sub(terminal.len() as u64).ok_or(Stop::Spelling)?;
            match run {
                TextRun::Char(_, count) if count > room => return Err(Stop::Spelling),
                TextRun::Char(mark, count) => terminal.extend(std::iter::repeat_n(mark, count as usize)),
                TextRun::Rust(mark) => terminal.push_str(&self.show(mark)),
            }
        }
        Ok(terminal)
    }

    /// The order of two texts, mark by mark. Characters come before Rust marks.
    pub(crate) fn order_texts(&mut self, one: Value, other: Value) -> Ordering {
        let mut here = Position::START;
        let mut there = Position::START;
        loop {
            let (ours, theirs) = (self.run_at(one, here), self.run_at(other, there));
            let Some(((_, our_count), (_, their_count))) = ours.zip(theirs) else {
                return ours.is_some().cmp(&theirs.is_some());
            };
            let ours = self.text_run(self.field(one, here.run));
            let theirs = self.text_run(self.field(other, there.run));
            let order = match (ours, theirs) {
                (TextRun::Char(ours, _), TextRun::Char(theirs, _)) => ours.cmp(&theirs),
                (TextRun::Char(..), TextRun::Rust(..)) => Ordering::Less,
                (TextRun::Rust(..), TextRun::Char(..)) => Ordering::Greater,
                (TextRun::Rust(ours), TextRun::Rust(theirs)) => self.order_marks(ours, theirs),
            };
            if order.is_ne() {
                return order;
            }
            let both = our_count.min(their_count);
            here = here.after(both, our_count);
            there = there.after(both, their_count);
        }
    }

    /// How many marks come before a position.
    pub(crate) fn marks_before(&self, text: Value, at: Position) -> u64 {
        self.coded_runs(text).take(at.run).fold(at.offset, |sum, (_, count)| sum.saturating_add(count))
    }
}
