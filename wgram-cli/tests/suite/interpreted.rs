//! Runs in the reference interpreter.

use std::collections::BTreeSet;

use wgram_compiler::grammar::{CallId, Parameter, RuleId};
use wgram_reference::interpreter::{Event, Interpreter, Leeway, Limits, Observer, Scene, Stop, Trail};
use wgram_reference::words::parse_marks;

use crate::trial::{Invocation, Outcome};

pub struct Interpreted {
    pub outcome: Outcome,
    pub leeway: Leeway,
    /// Each member, with each rule that was used for it.
    pub used: BTreeSet<(CallId, RuleId)>,
}

/// A run that passes one of these counts as having reached a limit.
#[derive(Clone, Copy)]
pub struct Budget {
    pub steps: u64,
    pub marks_in_a_value: usize,
}

struct Watch {
    used: BTreeSet<(CallId, RuleId)>,
    longest: usize,
    budget: Budget,
}

impl Observer for Watch {
    fn note(&mut self, event: Event, scene: Scene) -> Trail {
        if let Event::Used(way) = event {
            self.used.insert((way.call, way.rule));
        }
        self.longest = scene.values.0.iter().map(|(_, value)| value.len()).fold(self.longest, usize::max);
        scene.trail
    }

    fn carry_on(&mut self, _: u64) -> bool {
        self.longest <= self.budget.marks_in_a_value
    }
}

pub fn interpret<'a>(
    interpreter: &'a Interpreter<'a>,
    invocation: &Invocation,
    budget: Budget,
) -> Interpreted {
    let entry =
        invocation.entry_in(interpreter.grammar).unwrap_or_else(|| panic!("no entry for {invocation}"));
    let parameters = interpreter.grammar.entries[entry].parameters.iter();
    let argument = |(parameter, text): (&Parameter, &String)| match parameter {
        Parameter::Notion(_) => parse_marks(text).unwrap(),
        Parameter::Text(_) => text.clone(),
    };
    let arguments: Vec<String> = parameters.zip(&invocation.arguments).map(argument).collect();
    let mut watch = Watch { used: BTreeSet::new(), longest: 0, budget };
    let (mut results, mut end, mut leeway) = (Vec::new(), String::new(), Leeway::default());
    match interpreter.run(entry, &arguments, Limits { steps: budget.steps, ..Limits::default() }, &mut watch)
    {
        Err(stop) => end = name(stop),
        Ok(mut run) => {
            for found in &mut run {
                match found {
                    Ok(derivation) => results.push(interpreter.result(entry, &derivation).join(",")),
                    Err(stop) => end = name(stop),
                }
                // One step can have very many results.
                if results.len() as u64 > budget.steps {
                    end = name(Stop::Interrupted);
                    break;
                }
            }
            leeway = run.leeway;
        }
    }
    Interpreted { outcome: Outcome::new(results, end), leeway, used: watch.used }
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
