//! Reading a text: terminals, skipping, and the up to three attempts that make a reading.
//!
//! The first attempt only backtracks, which is quickest. If it takes too many steps for the text that it has
//! passed, it starts again with tables, which bound the time. If there is no reading, a last attempt notes
//! what was expected where the others stopped. So success pays for neither.

use super::control::Kind;
use super::syntax_error::Diagnosis;
use super::{Label, Machine, label};
use crate::definition::Skip;
use crate::hash::Map;
use crate::{Error, Stop, Value};

/// How often recursive rules may be asked for each byte passed, and to begin with, before tables are used.
const ASKS_PER_BYTE: usize = 16;
const FREE_ASKS: usize = 4096;

#[derive(Default)]
pub(super) struct Reader<'a> {
    /// For each of the entry's parameters.
    texts: Vec<&'a str>,
    pub text: &'a str,
    /// Outside a token, this is always past what is skipped.
    pub position: usize,
    pub furthest: usize,
    /// What is being read: the parameter, the procedure and its arguments, and how many results it has.
    parameter: usize,
    procedure: Label,
    arguments: Vec<Value>,
    results: usize,
    /// The choice that ends the attempt.
    base: Option<usize>,
    readings: Vec<Value>,
    by_hash: Map<u64, Vec<usize>>,
    asks: usize,
    tabling: bool,
    pub diagnosis: Option<Box<Diagnosis>>,
    /// For each parameter, whether it has been read, or else why not.
    outcomes: Vec<Option<Result<(), Error>>>,
}

impl<'a> Reader<'a> {
    pub fn new(texts: Vec<&'a str>) -> Self {
        Reader { outcomes: texts.iter().map(|_| None).collect(), texts, ..Reader::default() }
    }

    #[inline(always)]
    pub fn note_position(&mut self) {
        self.furthest = self.furthest.max(self.position);
    }

    pub fn visit(&mut self, visit: &mut dyn FnMut(&mut [Value])) {
        visit(&mut self.arguments);
        visit(&mut self.readings);
        if let Some(diagnosis) = &mut self.diagnosis {
            visit(&mut diagnosis.predicate.values);
        }
    }

    /// Why a text that was never read could not be.
    pub fn take_error(&mut self) -> Option<Error> {
        self.outcomes.iter_mut().find_map(|outcome| outcome.take()?.err())
    }
}

impl Machine<'_> {
    /// The next byte, or 256 at the end.
    #[inline(always)]
    pub fn peek(&self) -> usize {
        self.reader.text.as_bytes().get(self.reader.position).map_or(256, |&byte| usize::from(byte))
    }

    /// Whether to let a rule end although what follows it cannot start here. A diagnosis does, to see what does.
    #[inline(always)]
    pub fn looks_on(&self) -> bool {
        self.reader.diagnosis.as_ref().is_some_and(|diagnosis| self.reader.position >= diagnosis.from)
    }

    #[inline(always)]
    pub fn take(&mut self, terminal: &str) -> bool {
        let found = self.reader.text.as_bytes()[self.reader.position..].starts_with(terminal.as_bytes());
        self.reader.position += if found { terminal.len() } else { 0 };
        found
    }

    #[inline(always)]
    pub fn position(&self) -> usize {
        self.reader.position
    }

    /// Goes back to the start of a token that is not there.
    #[inline(always)]
    pub fn rewind(&mut self, position: usize) {
        self.reader.position = position;
    }

    /// Takes a byte that a guard has already seen.
    #[inline(always)]
    pub fn pass(&mut self) {
        self.reader.position += 1;
    }

    /// Takes a symbol that stands for its own marks.
    pub fn take_marks(&mut self, text: Value) -> Result<bool, Stop> {
        let terminal = self.marks_of(text)?;
        let found = self.take(&terminal);
        if !found {
            self.expect_marks(&terminal);
        }
        Ok(found)
    }

    #[inline(always)]
    pub fn skip_white_space(&mut self) {
        if !matches!(self.peek(), 0x21..=0x7f) {
            self.skip_some_white_space();
        }
    }

    fn skip_some_white_space(&mut self) {
        let (text, start) = (self.reader.text, self.reader.position);
        let rest = text.as_bytes()[start..].trim_ascii_start();
        let is_all = rest.first().is_none_or(|&byte| byte > 0x20 && byte.is_ascii());
        let left = if is_all {
            rest.len()
        } else {
            text.get(start..).map_or(rest.len(), |it| it.trim_start().len())
        };
        self.reader.position = text.len() - left;
        self.reader.note_skipped(start);
    }

    /// Passes all that `#![skip]` matches.
    pub fn skip(&mut self) {
        let Some(skip) = self.definition.skip else { return self.skip_white_space() };
        let start = self.reader.position;
        while let Some(end) = end_of_match(skip, self.reader.text.as_bytes(), self.reader.position) {
            self.reader.position = end;
        }
        self.reader.note_skipped(start);
    }

    /// Counts a recursive rule, and says whether to ask for it through a table.
    #[inline(always)]
    pub fn uses_tables(&mut self) -> bool {
        self.reader.asks += 1;
        self.reader.tabling
    }

    /// Finds every reading of a parameter by `procedure`, and then gives each to the frame in hand.
    pub fn read(
        &mut self,
        parameter: usize,
        procedure: Label,
        arguments: &[Value],
        results: usize,
    ) -> Result<Label, Stop> {
        let reader = &mut self.reader;
        (reader.parameter, reader.procedure, reader.results) = (parameter, procedure, results);
        (reader.text, reader.arguments) = (reader.texts[parameter], arguments.to_vec());
        (reader.furthest, reader.tabling) = (0, false);
        self.attempt()
    }

    fn attempt(&mut self) -> Result<Label, Stop> {
        self.tables = Default::default();
        let reader = &mut self.reader;
        (reader.base, reader.asks) = (Some(self.choices.len()), 0);
        reader.position = if reader.text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        reader.readings.clear();
        reader.by_hash.clear();
        self.registers[..reader.arguments.len()].copy_from_slice(&reader.arguments);
        self.skip();
        self.push_choice(label::UNREAD, Kind::Table, &[])?;
        self.push(label::READ, [])?;
        self.context.reading = true;
        Ok(self.reader.procedure)
    }

    pub(super) fn is_reading_slowly(&self) -> bool {
        let reader = &self.reader;
        let allowed = FREE_ASKS + ASKS_PER_BYTE * reader.furthest.max(reader.position);
        reader.base.is_some() && !reader.tabling && reader.asks > allowed
    }

    /// Gives where to go on, and how many registers that needs.
    pub(super) fn read_again_with_tables(&mut self) -> Result<(Label, usize), Stop> {
        while self.reader.base.is_some_and(|base| self.choices.len() > base + 1) {
            self.drop_choice();
        }
        if let Some(base) = self.choices.last() {
            self.saved.truncate(base.saved as usize);
        }
        self.backtrack();
        self.reader.tabling = true;
        Ok((self.attempt()?, self.reader.arguments.len()))
    }

    /// The member has been derived, though perhaps not from the whole text.
    pub(super) fn add_reading(&mut self) -> Result<Label, Stop> {
        if self.reader.position < self.reader.text.len() {
            self.expect_end();
            return Ok(label::FAIL);
        }
        let (start, reader) = (self.heap.size(), &mut self.reader);
        self.heap.node_of(0, &self.registers[..reader.results]);
        self.heap.node(0, [Value::ZERO]);
        let reading = Value::node(0, start, reader.results + 1);
        // The usual text has one reading, which is not worth hashing.
        if let ([first], true) = (&reader.readings[..], reader.by_hash.is_empty()) {
            reader.by_hash.insert(self.heap.hash(*first), vec![0]);
        }
        if !reader.readings.is_empty() {
            let alike = reader.by_hash.entry(self.heap.hash(reading)).or_default();
            if alike.iter().any(|&place| self.heap.equal(reader.readings[place], reading)) {
                return Ok(label::FAIL);
            } else if reader.readings.len() >= self.limits.depth {
                return Err(Stop::Depth);
            }
            alike.push(reader.readings.len());
        }
        reader.readings.push(reading);
        Ok(label::FAIL)
    }

    /// The attempt has no choice left.
    pub(super) fn end_attempt(&mut self) -> Result<Label, Stop> {
        if self.reader.readings.is_empty() && self.reader.diagnosis.is_none() {
            self.reader.diagnosis = Some(Box::new(Diagnosis::new(self.reader.furthest)));
            return self.attempt();
        }
        let outcome =
            self.reader.diagnosis.take().map_or(Ok(()), |diagnosis| Err(self.syntax_error(*diagnosis)));
        let earlier = &mut self.reader.outcomes[self.reader.parameter];
        if outcome.is_ok() || earlier.is_none() {
            *earlier = Some(outcome);
        }
        let readings = self.heap.list_of(&std::mem::take(&mut self.reader.readings));
        (self.tables, self.reader.base, self.reader.arguments) = Default::default();
        self.failures.excuse(self.undone);
        self.give_each(readings)
    }
}

/// Where the match that starts at `start` ends, unless there is none or it is empty.
#[inline]
fn end_of_match(skip: &Skip, text: &[u8], start: usize) -> Option<usize> {
    let symbol = |place: usize| text.get(place).map_or(256, |&byte| usize::from(byte));
    let (mut state, mut end) = (usize::from(skip.starts[symbol(start.wrapping_sub(1))]), start);
    for place in start..=text.len() {
        state = usize::from(skip.next[state][usize::from(skip.classes[symbol(place)])]);
        if state == 0 {
            break;
        } else if skip.matching[state] {
            end = place;
        }
    }
    (end > start).then_some(end)
}
