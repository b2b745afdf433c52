//! Making a text from runs and other texts.

use super::{Position, TextRun, single};
use crate::definition::FormId;
use crate::{Heap, Stop, Value};

/// A text may take 256 MiB, at a word a run.
const MOST_RUNS: usize = 1 << 25;

/// Makes a text, joining neighbouring runs of one mark.
#[derive(Default)]
pub(crate) struct Speller {
    words: Vec<Value>,
    /// The stretches that are copied only once, at the end, each with how many of `words` come before it.
    borrowed: Vec<(usize, Value)>,
    borrowed_runs: usize,
    mark: u32,
    count: u64,
    /// How many runs were added, which bounds the time even if they all join up.
    added: usize,
}

/// How far a speller had got.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    /// How many runs were complete.
    pub runs: usize,
    /// The length of the run in hand.
    count: u64,
    pub added: usize,
}

impl Progress {
    /// Where that is in the text that it went on to make.
    pub fn position(self, heap: &Heap, text: Value) -> Position {
        let start = Position { run: self.runs, offset: 0 };
        heap.run_at(text, start).map_or(start, |(_, left)| start.after(self.count, left))
    }
}

impl Speller {
    #[inline]
    pub fn add(&mut self, heap: &mut Heap, mark: u32, count: u64) -> Result<(), Stop> {
        self.count_added(1)?;
        self.join(heap, mark, count)
    }

    /// Adds a mark of the Rust type that has this code.
    pub fn add_rust(&mut self, heap: &mut Heap, code: u32, mark: Value) -> Result<(), Stop> {
        self.end_run(heap);
        self.words.push(heap.rust_word(code, mark));
        self.count_added(1)
    }

    pub(super) fn add_marks(&mut self, heap: &mut Heap, marks: &str) -> Result<(), Stop> {
        let bytes = marks.as_bytes();
        let &[first, .., last] = bytes else { return self.add_each(heap, marks) };
        // Most words are ASCII with no mark twice running, so only their outer marks can join a run.
        if !bytes.windows(2).all(|pair| pair[0] != pair[1] && (pair[0] | pair[1]).is_ascii()) {
            return self.add_each(heap, marks);
        }
        self.count_added(bytes.len())?;
        self.join(heap, first.into(), 1)?;
        self.end_run(heap);
        self.words.extend(bytes[1..bytes.len() - 1].iter().map(|&byte| single(byte)));
        self.join(heap, last.into(), 1)
    }

    fn add_each(&mut self, heap: &mut Heap, marks: &str) -> Result<(), Stop> {
        marks.chars().try_for_each(|mark| self.add(heap, mark.into(), 1))
    }

    pub(super) fn add_text(&mut self, heap: &mut Heap, text: Value) -> Result<(), Stop> {
        self.count_added(text.length())?;
        // Only the outer runs can join their neighbours.
        match *heap.elements(text) {
            [] => Ok(()),
            [only] => self.join_word(heap, only),
            [first, .., last] => {
                self.join_word(heap, first)?;
                self.end_run(heap);
                self.borrowed.push((self.words.len(), text.part(1, text.length() - 1)));
                self.borrowed_runs += text.length() - 2;
                self.join_word(heap, last)
            }
        }
    }

    /// Adds the runs of a node, if the heap has kept them.
    pub(super) fn add_kept(&mut self, heap: &mut Heap, form: FormId, node: Value) -> Result<bool, Stop> {
        let Some(spelling) = heap.spelling_of(form, node) else { return Ok(false) };
        let [first, .., last] = *heap.runs_of(spelling) else { return Ok(false) };
        self.count_added(spelling.cost)?;
        self.join_word(heap, first)?;
        self.end_run(heap);
        let runs = heap.runs_of(spelling);
        self.words.extend_from_slice(&runs[1..runs.len() - 1]);
        self.join_word(heap, last)?;
        Ok(true)
    }

    pub(super) fn progress(&self) -> Progress {
        Progress { runs: self.words.len() + self.borrowed_runs, count: self.count, added: self.added }
    }

    pub fn finish(&mut self, heap: &mut Heap) -> Value {
        self.end_run(heap);
        let text = heap.interleave(&self.words, &self.borrowed);
        self.words.clear();
        self.borrowed.clear();
        (self.borrowed_runs, self.added) = (0, 0);
        text
    }

    #[inline(always)]
    fn count_added(&mut self, runs: usize) -> Result<(), Stop> {
        self.added += runs;
        if self.added > MOST_RUNS { Err(Stop::Spelling) } else { Ok(()) }
    }

    #[inline(always)]
    fn join(&mut self, heap: &mut Heap, mark: u32, count: u64) -> Result<(), Stop> {
        if mark == self.mark {
            self.count = self.count.checked_add(count).ok_or(Stop::Tally)?;
        } else if count > 0 {
            self.end_run(heap);
            (self.mark, self.count) = (mark, count);
        }
        Ok(())
    }

    #[inline]
    fn join_word(&mut self, heap: &mut Heap, word: Value) -> Result<(), Stop> {
        match heap.text_run(word) {
            TextRun::Char(mark, count) => self.join(heap, mark.into(), count),
            TextRun::Rust(..) => {
                self.end_run(heap);
                self.words.push(word);
                Ok(())
            }
        }
    }

    #[inline(always)]
    fn end_run(&mut self, heap: &mut Heap) {
        if self.count > 0 {
            self.words.push(heap.run_word(self.mark, std::mem::take(&mut self.count)));
        }
    }
}
