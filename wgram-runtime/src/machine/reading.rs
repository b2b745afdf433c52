//! Finding the readings of a text, in one or more attempts.
//!
//! The first attempt only backtracks, which is quickest. If it takes too many steps for the text that it has
//! passed, it starts again with tables, which bound the time. If there is no reading, a last attempt notes
//! what was expected where the others stopped. So success pays for neither.
//!
//! A text with one reading leaves no choice, which takes trying every other way first. One with many is given
//! a batch at a time, and read again if more are wanted.

use super::control::Kind;
use super::syntax_error::Diagnosis;
use super::{Label, Machine, label};
use crate::hash::Map;
use crate::{Error, Heap, Stop, Value};

/// How often recursive rules may be asked for each byte passed, and to begin with, before tables are used.
const ASKS_PER_BYTE: usize = 16;
const FREE_ASKS: usize = 4096;
/// The size of the first batch of readings, and how much larger each next one is.
const BATCH: usize = 4;

#[derive(Default)]
pub(super) struct Reader<'a> {
    /// For each of the entry's parameters.
    texts: Vec<&'a str>,
    pub text: &'a str,
    /// Outside a token, this is always past what is skipped.
    pub position: usize,
    pub furthest: usize,
    task: Task,
    /// The choice that ends the attempt.
    base: Option<usize>,
    readings: Readings,
    asks: usize,
    tabling: bool,
    pub diagnosis: Option<Box<Diagnosis>>,
    /// For each parameter, whether it has been read, or else why not.
    outcomes: Vec<Option<Result<(), Error>>>,
}

/// What is being read.
#[derive(Default)]
struct Task {
    parameter: usize,
    procedure: Label,
    arguments: Vec<Value>,
    results: usize,
    /// How many readings were in earlier batches.
    given: usize,
}

/// Distinct readings, in the form of a table's answers.
#[derive(Default)]
struct Readings {
    all: Vec<Value>,
    by_hash: Map<u64, Vec<usize>>,
    hashed: usize,
}

impl Readings {
    fn add(&mut self, heap: &mut Heap, reading: Value) {
        // The usual text has one reading, which is never hashed.
        for place in std::mem::replace(&mut self.hashed, self.all.len())..self.all.len() {
            self.by_hash.entry(heap.hash(self.all[place])).or_default().push(place);
        }
        let alike = if self.all.is_empty() { None } else { self.by_hash.get(&heap.hash(reading)) };
        if !alike.is_some_and(|places| places.iter().any(|&place| heap.equal(self.all[place], reading))) {
            self.all.push(reading);
        }
    }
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
        visit(&mut self.task.arguments);
        visit(&mut self.readings.all);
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
    /// Counts a recursive rule, and says whether to ask for it through a table.
    #[inline(always)]
    pub fn uses_tables(&mut self) -> bool {
        self.reader.asks += 1;
        self.reader.tabling
    }

    /// Gives each reading of a parameter by `procedure` to the frame in hand.
    pub fn read(
        &mut self,
        parameter: usize,
        procedure: Label,
        arguments: &[Value],
        results: usize,
    ) -> Result<Label, Stop> {
        self.begin(Task { parameter, procedure, arguments: arguments.to_vec(), results, given: 0 })
    }

    /// The last batch of readings has been used up.
    pub(super) fn read_more(&mut self) -> Result<Label, Stop> {
        let [parameter, procedure, results, arguments, given] = self.restore();
        self.reader.readings.all = self.heap.parts(given).to_vec();
        let (parameter, procedure, results) =
            (parameter.index(), procedure.number() as Label, results.index());
        self.begin(Task {
            parameter,
            procedure,
            arguments: self.heap.parts(arguments).to_vec(),
            results,
            given: given.length(),
        })
    }

    fn begin(&mut self, task: Task) -> Result<Label, Stop> {
        let reader = &mut self.reader;
        (reader.text, reader.furthest, reader.tabling) = (reader.texts[task.parameter], 0, false);
        reader.task = task;
        self.attempt()
    }

    fn attempt(&mut self) -> Result<Label, Stop> {
        self.tables = Default::default();
        let reader = &mut self.reader;
        (reader.base, reader.asks) = (Some(self.choices.len()), 0);
        reader.position = if reader.text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        self.registers[..reader.task.arguments.len()].copy_from_slice(&reader.task.arguments);
        self.skip();
        self.push_choice(label::UNREAD, Kind::Table, &[])?;
        self.push(label::READ, [])?;
        self.context.reading = true;
        Ok(self.reader.task.procedure)
    }

    fn abandon_attempt(&mut self) {
        while self.reader.base.is_some_and(|base| self.choices.len() > base + 1) {
            self.drop_choice();
        }
        self.backtrack();
    }

    /// At a pause: starts again with tables if that is due, and gives where and with how many registers.
    pub(super) fn review_reading(&mut self) -> Result<Option<(Label, usize)>, Stop> {
        let reader = &self.reader;
        let allowed = FREE_ASKS
            + ASKS_PER_BYTE * reader.furthest.max(reader.position) * reader.readings.all.len().max(1);
        let Some(base) = reader.base.filter(|_| !reader.tabling && reader.asks > allowed) else {
            return Ok(None);
        };
        // The pause may have come between a choice and the block that takes back what it saved.
        let saved = self.choices[base].saved as usize;
        self.abandon_attempt();
        self.saved.truncate(saved);
        self.reader.tabling = true;
        Ok(Some((self.attempt()?, self.reader.task.arguments.len())))
    }

    /// The member has been derived, though perhaps not from the whole text.
    pub(super) fn add_reading(&mut self) -> Result<Label, Stop> {
        if self.reader.position < self.reader.text.len() {
            self.expect_end();
            return Ok(label::FAIL);
        }
        let Task { results, given, .. } = self.reader.task;
        // What is read is usually a long list that is then searched and taken apart, which slices do best.
        self.registers[..results].iter_mut().for_each(|result| *result = self.heap.flatten(*result));
        let reading = self.answer(results, 0);
        self.reader.readings.add(&mut self.heap, reading);
        // With no results there can be no other reading to find.
        if results > 0 && self.reader.readings.all.len() < BATCH * given.max(1) {
            return Ok(label::FAIL);
        }
        self.abandon_attempt();
        self.give_readings(results > 0)
    }

    /// The attempt has no choice left.
    pub(super) fn end_attempt(&mut self) -> Result<Label, Stop> {
        if self.reader.readings.all.is_empty() && self.reader.diagnosis.is_none() {
            self.reader.diagnosis = Some(Box::new(Diagnosis::new(self.reader.furthest)));
            return self.attempt();
        }
        self.give_readings(false)
    }

    fn give_readings(&mut self, may_be_more: bool) -> Result<Label, Stop> {
        let (task, readings) =
            (std::mem::take(&mut self.reader.task), std::mem::take(&mut self.reader.readings));
        let outcome =
            self.reader.diagnosis.take().map_or(Ok(()), |diagnosis| Err(self.syntax_error(*diagnosis)));
        let earlier = &mut self.reader.outcomes[task.parameter];
        if outcome.is_ok() || earlier.is_none() {
            *earlier = Some(outcome);
        }
        (self.tables, self.reader.base) = Default::default();
        self.failures.excuse(self.undone);
        let readings = self.heap.list_of(&readings.all);
        if may_be_more {
            let [parameter, procedure, results] =
                [task.parameter, task.procedure as usize, task.results].map(Value::from_index);
            let arguments = self.heap.list_of(&task.arguments);
            self.choose(label::READ_MORE, &[parameter, procedure, results, arguments, readings])?;
        }
        let fresh = self.heap.slice(readings, task.given, readings.length());
        self.give_each(fresh)
    }
}
