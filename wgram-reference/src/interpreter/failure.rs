//! Why a run has no derivation. Nothing here changes what it finds.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::{CallId, Owner};

use super::Stop;
use super::events::{Event, Scene};
use super::marks::Values;

/// A member, with the values that it was asked with.
pub type Asking = (CallId, Values);

/// What went wrong at the furthest place that was reached in a text.
#[derive(Default)]
pub struct Unreadable {
    pub parameter: usize,
    pub text: Rc<str>,
    pub at: usize,
    /// `None` is the end of the text.
    pub expected: BTreeSet<Option<String>>,
    /// The predicates that were asked there and did not hold.
    pub predicates: Vec<Asking>,
    /// That of the first `error` there.
    pub message: Option<String>,
}

#[derive(Default)]
pub struct Failures {
    deepest: Option<(usize, Asking)>,
    /// By parameter. It is `None` once the text has been read.
    texts: BTreeMap<usize, Option<Unreadable>>,
}

impl Failures {
    pub fn note(&mut self, analysis: &Analysis, event: Event, scene: Scene) {
        let Scene { context, values, .. } = scene;
        if context.negated.is_some() {
            return;
        }
        let Some((_, at)) = scene.place else {
            if let Event::BlindAlley(call) | Event::Misfit(call) = event
                && self.deepest.as_ref().is_none_or(|(depth, _)| *depth < context.depth)
            {
                self.deepest = Some((context.depth, (call, values.clone())));
            }
            return;
        };
        let furthest = self.texts.entry(context.text).or_insert_with(|| Some(Unreadable::default()));
        let Some(furthest) = furthest.as_mut().filter(|furthest| furthest.at <= at) else { return };
        if furthest.at < at {
            *furthest = Unreadable { at, ..Unreadable::default() };
        }
        let is_outer_predicate = |call| match context.owner {
            _ if analysis.reaches_terminal(call) => false,
            Owner::Alternative(rule, _) => analysis.rule_reaches_terminal(rule),
            Owner::Entry(_) => true,
        };
        match event {
            Event::Expected(terminal) => _ = furthest.expected.insert(terminal.map(str::to_owned)),
            Event::Error(message) => _ = furthest.message.get_or_insert_with(|| message.to_owned()),
            Event::Asked(call) if is_outer_predicate(call) => {
                furthest.predicates.push((call, values.clone()))
            }
            Event::Derived(it) => _ = furthest.predicates.pop_if(|(call, _)| *call == it.call),
            _ => {}
        }
    }

    pub fn forgive(&mut self, parameter: usize) {
        self.texts.insert(parameter, None);
    }

    pub fn explain(&mut self, texts: &[Rc<str>]) -> Stop {
        match self.texts.iter_mut().find_map(|(&parameter, furthest)| Some((parameter, furthest.take()?))) {
            Some((parameter, furthest)) => Stop::Unreadable(Box::new(Unreadable {
                parameter,
                text: texts[parameter].clone(),
                ..furthest
            })),
            None => Stop::BlindAlley(self.deepest.take().map(|(_, asking)| asking)),
        }
    }
}
