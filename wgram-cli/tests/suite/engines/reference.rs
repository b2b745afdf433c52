//! Runs in the reference interpreter.

use std::collections::BTreeSet;
use std::io;
use std::str::SplitInclusive;

use wgram_compiler::grammar::{CallId, Outcome as Returns, Parameter, RuleId};
use wgram_reference::interpreter::library::Io;
use wgram_reference::interpreter::{Event, Interpreter, Leeway, Limits, Observer, Scene, Stop, Trail};
use wgram_reference::words::{Words, parse_marks};

use super::guarded;
use super::outcomes::{INPUT, marks};
use crate::trial::{Invocation, Outcome};

pub struct Interpreted {
    pub outcome: Outcome,
    pub leeway: Leeway,
    pub record: Record,
}

/// What a run did on its way.
#[derive(Default)]
pub struct Record {
    /// Each member, with each rule that was used for it.
    pub used: BTreeSet<(CallId, RuleId)>,
    pub read: bool,
    pub negated: bool,
    pub committed: bool,
    /// The marks in its longest value.
    pub longest: usize,
    /// Whether it was stopped for the length of its values, or the work of matching them.
    pub is_too_long: bool,
}

/// A run that passes one of these counts as having reached a limit.
#[derive(Clone, Copy)]
pub struct Budget {
    pub steps: u64,
    pub marks_in_a_value: usize,
}

/// The matching that a step may do, on average. A few would take minutes on long and ambiguous values.
const WORK_IN_A_STEP: u64 = 1_000;

struct Watch<'a> {
    interpreter: &'a Interpreter<'a>,
    record: Record,
    budget: Budget,
    most_work: u64,
    input: SplitInclusive<'static, char>,
    time: f64,
}

impl Io for Watch<'_> {
    fn read_line(&mut self) -> io::Result<Option<String>> {
        Ok(self.input.next().map(str::to_owned))
    }

    fn write_error(&mut self, _: &str) -> io::Result<()> {
        Ok(())
    }

    fn clock(&mut self) -> f64 {
        self.time += 1.0;
        self.time
    }
}

impl Observer for Watch<'_> {
    fn io(&mut self) -> Option<&mut dyn Io> {
        Some(self)
    }

    fn note(&mut self, event: Event, scene: Scene) -> Trail {
        let record = &mut self.record;
        match event {
            Event::Used(way) => _ = record.used.insert((way.call, way.rule)),
            Event::Terminal(_) => record.read |= scene.place.is_some(),
            Event::Held(_) | Event::Refuted => record.negated = true,
            Event::Committed => record.committed = true,
            _ => {}
        }
        record.longest = scene.values.0.iter().map(|(_, value)| value.len()).fold(record.longest, usize::max);
        scene.trail
    }

    fn carry_on(&mut self, _: u64) -> bool {
        self.record.is_too_long = self.record.longest > self.budget.marks_in_a_value
            || self.interpreter.languages.work() > self.most_work;
        !self.record.is_too_long
    }
}

pub fn interpret<'a>(
    interpreter: &'a Interpreter<'a>,
    invocation: &Invocation,
    budget: Budget,
) -> Interpreted {
    let mut watch = Watch {
        interpreter,
        record: Record::default(),
        budget,
        most_work: interpreter.languages.work() + budget.steps * WORK_IN_A_STEP,
        input: INPUT.split_inclusive('\n'),
        time: 0.0,
    };
    let (outcome, leeway) = guarded(|| run(interpreter, invocation, &mut watch))
        .unwrap_or_else(|why| (Outcome::crash(&format!("in the reference, {why}")), Leeway::default()));
    Interpreted { outcome, leeway, record: watch.record }
}

fn run<'a>(
    interpreter: &'a Interpreter<'a>,
    invocation: &Invocation,
    watch: &mut Watch,
) -> (Outcome, Leeway) {
    let grammar = interpreter.grammar;
    let entry = invocation.entry_in(grammar).unwrap_or_else(|| panic!("no entry for {invocation}"));
    let argument = |(parameter, text): (&Parameter, &String)| match parameter {
        Parameter::Notion(_) => parse_marks(text).unwrap(),
        Parameter::Text(_) => text.clone(),
    };
    let arguments =
        Vec::from_iter(grammar.entries[entry].parameters.iter().zip(&invocation.arguments).map(argument));
    let most_steps = watch.budget.steps;
    let mut run =
        match interpreter.run(entry, &arguments, Limits { steps: most_steps, ..Limits::default() }, watch) {
            Ok(run) => run,
            Err(stop) => return (Outcome::new([], name(stop)), Leeway::default()),
        };
    let mut results = Vec::new();
    let mut end = String::new();
    for found in &mut run {
        match found {
            Ok(derivation) => results.push(show(interpreter, entry, interpreter.result(entry, &derivation))),
            Err(stop) => end = name(stop),
        }
        // One step can have very many results.
        if results.len() as u64 > most_steps {
            end = name(Stop::Interrupted);
            break;
        }
    }
    (Outcome::new(results, end), run.leeway)
}

fn show(interpreter: &Interpreter, entry: usize, mut result: Vec<String>) -> String {
    if let Returns::Text = interpreter.grammar.entries[entry].result {
        return result.concat();
    }
    for notion in
        result.iter_mut().filter(|it| !it.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\'))
    {
        *notion = Words::new(interpreter.grammar).notion(notion);
    }
    marks(&result)
}

fn name(stop: Stop) -> String {
    match stop {
        Stop::Argument(..) => "bad argument".to_owned(),
        Stop::Unreadable(_) => "unreadable".to_owned(),
        Stop::BlindAlley(_) => "blind alley".to_owned(),
        Stop::Reported(message) => format!("error: {message}"),
        Stop::Limit(_) | Stop::Interrupted => "limit".to_owned(),
        Stop::Undetermined(_) => "crash: the checks let an undetermined metanotion through".to_owned(),
    }
}
