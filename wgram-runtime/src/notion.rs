//! A notion that has left its run.

use std::fmt;
use std::hash::{Hash, Hasher};

use crate::definition::{Form, FormId};
use crate::text::{Piece, Speller, TextRun, parse, walk};
use crate::{Heap, OwnedMark, Stop, Value};

/// A notion may take 256 MiB, and a longer run than that is shown as a count.
const MOST_BYTES: usize = 256 << 20;
/// A message shows a longer run than this as a count.
const LONGEST_RUN: u64 = 20;

/// A string of marks: the value that an entry found for a metanotion.
///
/// Notions are equal if their marks are. They are shown with blanks between words, in a form that an entry
/// takes back. A Rust mark is shown by its `Display`, and can only be given back inside a `Notion`.
#[derive(Clone)]
pub struct Notion {
    /// The longest runs of one character. `None` is the next of `rust_marks`.
    runs: Box<[(Option<char>, u64)]>,
    rust_marks: Box<[OwnedMark]>,
    /// How many marks come before each blank.
    blanks: Box<[u128]>,
}

/// A run of a [`Notion`].
#[derive(Clone, Copy)]
pub(crate) enum NotionRun<'a> {
    Char(char, u64),
    Rust(&'a OwnedMark),
}

/// A notion whose marks are still being added.
#[derive(Default)]
struct Growing {
    runs: Vec<(Option<char>, u64)>,
    rust_marks: Vec<Value>,
    blanks: Vec<u128>,
    length: u128,
    /// How many runs were added, which bounds the time even if they all join up.
    added: usize,
}

impl Growing {
    fn add_piece(&mut self, heap: &Heap, piece: Piece) -> Result<(), Stop> {
        if self.length > 0 && self.blanks.last() != Some(&self.length) {
            self.blanks.push(self.length);
        }
        match piece {
            Piece::Word(word) => word.chars().try_for_each(|mark| self.add(TextRun::Char(mark, 1))),
            Piece::Tally(mark, count) => self.add(TextRun::Char(mark, count)),
            Piece::Text(text) => heap.text_runs(text).try_for_each(|run| self.add(run)),
        }
    }

    fn add(&mut self, run: TextRun) -> Result<(), Stop> {
        match (run, self.runs.last_mut()) {
            (TextRun::Char(_, 0), _) => {}
            (TextRun::Char(mark, count), Some((Some(last), so_far))) if *last == mark => {
                *so_far = so_far.checked_add(count).ok_or(Stop::Tally)?;
            }
            (TextRun::Char(mark, count), _) => self.runs.push((Some(mark), count)),
            (TextRun::Rust(mark), _) => {
                self.runs.push((None, 1));
                self.rust_marks.push(mark);
            }
        }
        self.length += if let TextRun::Char(_, count) = run { count.into() } else { 1 };
        self.added += 1;
        if self.added > MOST_BYTES / 8 { Err(Stop::Spelling) } else { Ok(()) }
    }
}

impl Notion {
    /// The length of a tally: `Some` if the notion is one character repeated, or is empty.
    #[must_use]
    pub fn count(&self) -> Option<u64> {
        match *self.runs {
            [] => Some(0),
            [(Some(_), count)] => Some(count),
            _ => None,
        }
    }

    pub(crate) fn new(heap: &mut Heap, forms: &[Form], value: (FormId, Value)) -> Result<Notion, Stop> {
        let mut notion = Growing::default();
        walk(heap, forms, value, |heap, piece| notion.add_piece(heap, piece))?;
        let rust_marks = notion.rust_marks.into_iter().map(|mark| heap.export(mark)).collect();
        Ok(Notion { runs: notion.runs.into(), rust_marks, blanks: notion.blanks.into() })
    }

    pub(crate) fn runs(&self) -> impl Iterator<Item = NotionRun<'_>> {
        let mut rust_marks = self.rust_marks.iter();
        self.runs.iter().filter_map(move |&(mark, count)| match mark {
            Some(mark) => Some(NotionRun::Char(mark, count)),
            None => rust_marks.next().map(NotionRun::Rust),
        })
    }

    /// The notion as it is displayed. `on_run` sees the length of each run within a word, and its first byte.
    pub(crate) fn shown(&self, mut on_run: impl FnMut(u64, usize)) -> String {
        let mut shown = String::new();
        let mut blanks = self.blanks.iter().peekable();
        let mut length = 0;
        for run in self.runs() {
            let mut left = if let NotionRun::Char(_, count) = run { count } else { 1 };
            while left > 0 {
                if blanks.next_if(|&&blank| blank == length).is_some() && !shown.ends_with(' ') {
                    shown.push(' ');
                }
                let count = blanks.peek().map_or(left, |&&blank| (blank - length).min(left.into()) as u64);
                on_run(count, shown.len());
                let room = MOST_BYTES.saturating_sub(shown.len()).max(32);
                match run {
                    NotionRun::Char(mark, _) => write_mark(&mut shown, mark, count, room as u64),
                    NotionRun::Rust(mark) => shown.push_str(&mark.to_string()),
                }
                left -= count;
                length += u128::from(count);
            }
        }
        if self.runs.last().is_some_and(|(mark, _)| mark.is_some()) {
            shown.truncate(shown.trim_end().len());
        }
        shown
    }
}

/// Why some marks are no value of a form.
pub(crate) enum Refusal {
    /// Only so many could be the start of one.
    After(u64),
    Stop(Stop),
}

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Self {
        Refusal::Stop(stop)
    }
}

/// The value of `form` that some runs spell.
pub(crate) fn value_of<'a>(
    heap: &mut Heap,
    forms: &[Form],
    form: FormId,
    runs: impl Iterator<Item = NotionRun<'a>>,
) -> Result<Value, Refusal> {
    let mut speller = Speller::default();
    let mut marks = 0u64;
    for run in runs {
        match run {
            NotionRun::Char(mark, count) => {
                speller.add(heap, mark.into(), count)?;
                marks = marks.saturating_add(count);
            }
            NotionRun::Rust(mark) => {
                let (code, mark) =
                    code_of(mark, forms).zip(heap.import(mark)?).ok_or(Refusal::After(marks))?;
                speller.add_rust(heap, code, mark)?;
                marks = marks.saturating_add(1);
            }
        }
    }
    let text = speller.finish(heap);
    parse(heap, forms, form, text)?.map_err(|stop| Refusal::After(heap.marks_before(text, stop)))
}

/// The code of a mark's type, if the grammar has that type.
fn code_of(mark: &OwnedMark, forms: &[Form]) -> Option<u32> {
    forms.iter().find_map(|form| match *form {
        Form::Rust { code, kind, user_type } if kind == mark.kind() => {
            (user_type.map(|type_id| type_id()) == mark.type_id()).then_some(code)
        }
        _ => None,
    })
}

/// A value as a message shows it, cut off after about `width` characters.
pub(crate) fn abridged(heap: &mut Heap, forms: &[Form], value: (FormId, Value), width: usize) -> String {
    let mut shown = String::new();
    let mut pieces = 0;
    let walked = walk(heap, forms, value, |heap, piece| {
        let runs: Vec<TextRun> = match piece {
            Piece::Word(word) => word.chars().map(|mark| TextRun::Char(mark, 1)).collect(),
            Piece::Tally(_, 0) => Vec::new(),
            Piece::Tally(mark, count) => vec![TextRun::Char(mark, count)],
            Piece::Text(text) => heap.text_runs(text).take(width + 1).collect(),
        };
        if !shown.is_empty() && !runs.is_empty() {
            shown.push(' ');
        }
        for run in runs {
            match run {
                TextRun::Char(mark, count) => write_mark(&mut shown, mark, count, LONGEST_RUN),
                TextRun::Rust(mark) => shown.push_str(&heap.show(mark)),
            }
        }
        pieces += 1;
        if shown.len() > width || pieces > 100 * width { Err(()) } else { Ok(()) }
    });
    if walked.is_err() { shown.chars().take(width).chain(" …".chars()).collect() } else { shown }
}

/// Writes a run as an argument would give it, as `mark^count` if it is longer than `longest`.
fn write_mark(out: &mut String, mark: char, count: u64, longest: u64) {
    let times = if count > longest { 1 } else { count as usize };
    match mark {
        'a'..='z' | '0'..='9' | '(' | ')' | '+' | '*' | '/' | '<' | '>' | '=' => {
            out.extend(std::iter::repeat_n(mark, times));
        }
        _ => out.push_str(&format!("{mark:?}").repeat(times)),
    }
    if count > longest {
        out.push_str(&format!("^{count} "));
    }
}

impl fmt::Display for Notion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.shown(|_, _| {}))
    }
}

impl fmt::Debug for Notion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Notion({self})")
    }
}

impl PartialEq for Notion {
    fn eq(&self, other: &Self) -> bool {
        self.runs == other.runs && self.rust_marks == other.rust_marks
    }
}

impl Eq for Notion {}

impl Hash for Notion {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.runs.hash(state);
        self.rust_marks.hash(state);
    }
}
