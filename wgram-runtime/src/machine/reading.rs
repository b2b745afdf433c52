//! Finding the readings of a text, in one or more attempts.
//!
//! The first attempt only backtracks, which is quickest. If it takes too many steps for the text that it has
//! passed, it starts again with tables, which bound the time: see [`Strategy`]. If there is no reading, a last
//! attempt notes what was expected where the others stopped. So success pays for neither.
//!
//! A text with one reading leaves no choice, which takes trying every other way first. One with many is given
//! a batch at a time, and read again if more are wanted.

pub(super) mod aids;
mod following;
mod places;
mod readings;
mod skimming;
mod skip_rule;
mod text;

use std::sync::Arc;

use super::control::{Activity, Kind};
use super::syntax_error::Diagnosis;
use super::tables::MOST_ANSWERS;
use super::{Label, Machine, label};
use crate::{Error, Stop, Value};
use aids::{Idle, Reading};
use following::Following;
use readings::Readings;
use skimming::Skim;
use text::Text;

/// How often recursive rules may be asked for each byte passed, and to begin with, before tables are used.
const ASKS_PER_BYTE: usize = 16;
const FREE_ASKS: usize = 4096;
/// The size of the first batch of readings, and how much larger each next one is.
const BATCH: usize = 4;

static NO_AIDS: Reading = Reading { skip_rule: None, keeps_returns: true, idle: &[], skeleton: &[] };

pub(super) struct Reader<'a> {
    /// For each of the entry's parameters.
    texts: Vec<Text<'a>>,
    /// For each parameter, whether it has been read, or else why not.
    outcomes: Vec<Option<Result<(), Error>>>,
    pub aids: &'static Reading,

    pub text: Arc<str>,
    /// Outside a token, this is always past what is skipped.
    pub position: usize,
    furthest: usize,
    task: Task,
    readings: Readings,

    strategy: Strategy,
    /// The choice that ends the attempt.
    base: Option<usize>,
    /// How often the attempt has asked a recursive rule, or found that a text is ambiguous.
    pub asks: usize,
    following: Following,
    pub diagnosis: Option<Box<Diagnosis>>,
    /// Those that are under way, innermost last.
    skims: Vec<Skim>,
    skimmed_to: usize,

    places_matter: bool,
    /// That of the `error` that is ending.
    pub error_place: Option<u64>,
    skipper: Option<Box<Machine<'a>>>,
    /// A limit that the skipper has met.
    stop: Option<Stop>,
}

/// What is being read.
#[derive(Default)]
struct Task {
    parameter: usize,
    procedure: Label,
    arguments: Vec<Value>,
    results: usize,
    start: usize,
    goal: Goal,
    /// How many readings were in earlier batches.
    given: usize,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Goal {
    /// The readings of all the text.
    #[default]
    Whole,
    /// The longest match, which so far ends here.
    Longest(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Strategy {
    Backtracking,
    /// With tables that overlook [`Idle`] values. An ambiguous text has exponentially many of those, and none
    /// is needed to find a slip. If overlooking them makes no difference, this finds the readings too.
    Recognising,
    /// With tables that keep every answer.
    Tabling,
}

impl<'a> Reader<'a> {
    pub fn new(texts: Vec<&'a str>) -> Self {
        Reader {
            outcomes: texts.iter().map(|_| None).collect(),
            texts: texts.into_iter().map(Text::new).collect(),
            aids: &NO_AIDS,
            text: Arc::default(),
            position: 0,
            furthest: 0,
            task: Task::default(),
            readings: Readings::default(),
            strategy: Strategy::Backtracking,
            base: None,
            asks: 0,
            following: Following::default(),
            diagnosis: None,
            skims: Vec::new(),
            skimmed_to: 0,
            places_matter: false,
            error_place: None,
            skipper: None,
            stop: None,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn note_position(&mut self) {
        self.furthest = self.furthest.max(self.position);
    }

    /// Backtracking has put back so many frames, which had been unwound in vain.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn note_unwound(&mut self, frames: usize) {
        self.following.waste = self.following.waste.saturating_add(frames);
    }

    /// How many bytes the task has passed.
    fn passed(&self) -> usize {
        self.furthest.max(self.position).max(self.skimmed_to) - self.task.start
    }

    /// The values of a procedure that its tables are to overlook.
    pub fn idle(&self, procedure: Label) -> Idle {
        if self.strategy != Strategy::Recognising || self.base.is_none() {
            return Idle::default();
        }
        self.aids.idle.iter().find(|idle| idle.procedure == procedure).copied().unwrap_or_default()
    }

    pub fn visit(&mut self, visit: &mut dyn FnMut(&mut [Value])) {
        visit(&mut self.task.arguments);
        visit(&mut self.readings.all);
        let set_aside = self.skims.iter_mut().flat_map(|skim| &mut skim.diagnosis);
        for diagnosis in self.diagnosis.iter_mut().chain(set_aside) {
            visit(&mut diagnosis.predicate.values);
        }
    }

    /// Why a text that was never read could not be.
    pub fn take_error(&mut self) -> Option<Error> {
        self.outcomes.iter_mut().find_map(|outcome| outcome.take()?.err())
    }

    fn check_stop(&self) -> Result<(), Stop> {
        self.stop.map_or(Ok(()), Err)
    }
}

/// Whether a character is in one of some ranges, which are in order.
#[inline]
pub(super) fn is_within(character: char, ranges: &[(char, char)]) -> bool {
    let next = ranges.partition_point(|&(_, last)| last < character);
    ranges.get(next).is_some_and(|&(first, _)| first <= character)
}

impl Machine<'_> {
    /// Counts a recursive rule, and says whether to ask for it through a table.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn uses_tables(&mut self) -> bool {
        self.reader.asks += 1;
        self.reader.strategy != Strategy::Backtracking
    }

    /// Gives each reading of a parameter by `procedure` to the frame in hand.
    pub fn read_with(
        &mut self,
        aids: &'static Reading,
        parameter: usize,
        procedure: Label,
        arguments: &[Value],
        results: usize,
    ) -> Result<Label, Stop> {
        self.reader.aids = aids;
        self.begin_whole(Task {
            parameter,
            procedure,
            arguments: arguments.to_vec(),
            results,
            ..Task::default()
        })
    }

    /// The last batch of readings has been used up.
    pub(super) fn read_more(&mut self) -> Result<Label, Stop> {
        let [parameter, procedure, results, arguments, given] = self.restore();
        self.reader.readings.all = self.heap.parts(given).to_vec();
        self.begin_whole(Task {
            parameter: parameter.index(),
            procedure: procedure.number() as Label,
            arguments: self.heap.parts(arguments).to_vec(),
            results: results.index(),
            given: given.length(),
            ..Task::default()
        })
    }

    fn begin_whole(&mut self, task: Task) -> Result<Label, Stop> {
        let reader = &mut self.reader;
        reader.text = reader.texts[task.parameter].prepare(reader.aids.keeps_returns);
        self.begin(task)
    }

    fn begin(&mut self, task: Task) -> Result<Label, Stop> {
        self.reader.furthest = task.start;
        self.reader.skimmed_to = task.start;
        self.reader.task = task;
        self.attempt(Strategy::Backtracking)
    }

    fn attempt(&mut self, strategy: Strategy) -> Result<Label, Stop> {
        self.tables = Default::default();
        let reader = &mut self.reader;
        reader.strategy = strategy;
        reader.base = Some(self.choices.len());
        reader.asks = 0;
        reader.following = Following::new(strategy != Strategy::Backtracking);
        reader.position = reader.task.start;
        self.registers[..reader.task.arguments.len()].copy_from_slice(&reader.task.arguments);
        if reader.task.goal == Goal::Whole {
            self.skip();
        }
        self.push_choice(label::UNREAD, Kind::Table, &[])?;
        self.push(label::READ, [])?;
        self.context.activity = Activity::Reading;
        Ok(self.reader.task.procedure)
    }

    fn abandon_attempt(&mut self) {
        let base = self.reader.base.expect("an attempt is under way");
        while self.choices.len() > base + 1 {
            self.drop_choice();
        }
        // A pause may have come between a choice and the block that takes back what it saved.
        self.saved.truncate(self.choices[base].saved as usize);
        self.backtrack();
        while !self.reader.skims.is_empty() {
            self.reader.end_skim(true);
        }
    }

    /// At a pause: starts again with tables if that is due, and gives where and with how many registers.
    pub(super) fn review_reading(&mut self) -> Result<Option<(Label, usize)>, Stop> {
        let reader = &self.reader;
        reader.check_stop()?;
        if reader.base.is_none() || reader.strategy != Strategy::Backtracking {
            return Ok(None);
        }
        let readings = reader.readings.all.len();
        if reader.asks
            <= FREE_ASKS.saturating_add((ASKS_PER_BYTE * reader.passed()).saturating_mul(readings.max(1)))
        {
            return Ok(None);
        }
        self.abandon_attempt();
        let first = self.attempt(if readings == 0 { Strategy::Recognising } else { Strategy::Tabling })?;
        Ok(Some((first, self.reader.task.arguments.len())))
    }

    /// The member has been derived, though perhaps not from the whole text.
    pub(super) fn add_reading(&mut self) -> Result<Label, Stop> {
        self.reader.check_stop()?;
        if let Goal::Longest(end) = &mut self.reader.task.goal {
            *end = self.reader.position.max(*end);
            return Ok(label::FAIL);
        }
        if self.reader.position < self.reader.text.len() {
            self.expect_end();
            return Ok(label::FAIL);
        }
        let Task { results, given, .. } = self.reader.task;
        if results > 0 && self.tables.have_overlooked() {
            self.abandon_attempt();
            return self.attempt(Strategy::Tabling);
        }
        if self.reader.readings.all.len() >= MOST_ANSWERS {
            return Err(Stop::Memory);
        }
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
        self.reader.check_stop()?;
        if self.reader.task.goal != Goal::Whole {
            self.reader.base = None;
            return Ok(label::EXHAUSTED);
        }
        let has_reading = !self.reader.readings.all.is_empty();
        if has_reading && self.tables.have_overlooked() {
            return self.attempt(Strategy::Tabling);
        }
        if !has_reading && self.reader.diagnosis.is_none() {
            self.reader.diagnosis = Some(Box::new(Diagnosis::new(self.reader.furthest)));
            return self.attempt(self.reader.strategy);
        }
        self.give_readings(false)
    }

    fn give_readings(&mut self, may_be_more: bool) -> Result<Label, Stop> {
        let outcome =
            self.reader.diagnosis.take().map_or(Ok(()), |diagnosis| Err(self.syntax_error(*diagnosis)));
        let task = std::mem::take(&mut self.reader.task);
        let readings = std::mem::take(&mut self.reader.readings);
        let earlier = &mut self.reader.outcomes[task.parameter];
        if outcome.is_ok() || earlier.is_none() {
            *earlier = Some(outcome);
        }
        self.tables = Default::default();
        self.reader.base = None;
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
