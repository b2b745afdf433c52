//! Why a run has no derivation. Nothing here changes what it finds.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::{CallId, Origin, Owner};

use super::Stop;
use super::events::{Event, Scene};
use super::marks::Values;
use super::ways::Way;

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
    texts: BTreeMap<usize, Option<Furthest>>,
    /// The look-aheads that are under way, innermost last.
    skims: Vec<Skim>,
}

#[derive(Default)]
struct Furthest {
    unreadable: Unreadable,
    /// The parameter and the offset to show instead, for an `error at`.
    named_place: Option<(usize, usize)>,
}

/// What fails while looking ahead counts only if that finds nothing, since the same text is then read exactly.
struct Skim {
    depth: usize,
    text: usize,
    furthest: Furthest,
}

impl Failures {
    pub fn note(&mut self, analysis: &Analysis, event: Event, scene: Scene) {
        let Scene { context, values, .. } = scene;
        if context.negated.is_some() {
            return;
        }
        if context.is_tentative {
            self.follow_skims(analysis, event, scene);
        }
        if let Some((_, at)) = scene.place {
            if let Some(furthest) = self.furthest(context.text) {
                furthest.note(analysis, event, scene, at);
            }
        } else if let Event::BlindAlley(call) | Event::Misfit(call) = event
            && self.deepest.as_ref().is_none_or(|(depth, _)| *depth < context.depth)
        {
            self.deepest = Some((context.depth, (call, values.clone())));
        }
    }

    fn furthest(&mut self, text: usize) -> Option<&mut Furthest> {
        match self.skims.last_mut() {
            Some(skim) => Some(&mut skim.furthest),
            None => self.texts.entry(text).or_insert_with(|| Some(Furthest::default())).as_mut(),
        }
    }

    fn follow_skims(&mut self, analysis: &Analysis, event: Event, Scene { context, .. }: Scene) {
        self.end_skims_below(context.depth);
        let looks_ahead = |way: &Way| analysis.grammar.rules[way.rule].origin == Origin::Ahead;
        let is_under_way = self.skims.last().is_some_and(|skim| skim.depth == context.depth);
        match event {
            Event::Used(way) if looks_ahead(way) && !is_under_way => {
                self.skims.push(Skim {
                    depth: context.depth,
                    text: context.text,
                    furthest: Furthest::default(),
                });
            }
            Event::Recalled(way, _) if looks_ahead(way) && is_under_way => _ = self.skims.pop(),
            _ => {}
        }
    }

    /// The search is back at `depth`, so the deeper ones have found nothing.
    fn end_skims_below(&mut self, depth: usize) {
        while let Some(skim) = self.skims.pop_if(|skim| skim.depth > depth) {
            let is_further = |outer: &&mut Furthest| skim.furthest.unreadable.at >= outer.unreadable.at;
            if let Some(outer) = self.furthest(skim.text).filter(is_further) {
                *outer = skim.furthest;
            }
        }
    }

    pub fn forgive(&mut self, parameter: usize) {
        self.end_skims_below(0);
        self.texts.insert(parameter, None);
    }

    pub fn explain(&mut self, texts: &[Rc<str>]) -> Stop {
        self.end_skims_below(0);
        let unread =
            self.texts.iter_mut().find_map(|(&parameter, furthest)| Some((parameter, furthest.take()?)));
        let Some((parameter, Furthest { unreadable, named_place })) = unread else {
            return Stop::BlindAlley(self.deepest.take().map(|(_, asking)| asking));
        };
        let is_in_a_text = |&(parameter, at): &(usize, usize)| {
            texts.get(parameter).is_some_and(|text| text.is_char_boundary(at))
        };
        let (parameter, at) = named_place.filter(is_in_a_text).unwrap_or((parameter, unreadable.at));
        Stop::Unreadable(Box::new(Unreadable { parameter, text: texts[parameter].clone(), at, ..unreadable }))
    }
}

impl Furthest {
    fn note(&mut self, analysis: &Analysis, event: Event, scene: Scene, at: usize) {
        if at < self.unreadable.at {
            return;
        }
        if at > self.unreadable.at {
            *self = Furthest { unreadable: Unreadable { at, ..Unreadable::default() }, named_place: None };
        }
        let is_between_terminals = match scene.context.owner {
            Owner::Alternative(rule, _) => analysis.rule_reaches_terminal(rule),
            Owner::Entry(_) => true,
        };
        let Unreadable { expected, predicates, message, .. } = &mut self.unreadable;
        match event {
            Event::Expected(terminal) => _ = expected.insert(terminal.map(str::to_owned)),
            Event::Error(written) if message.is_none() => {
                *message = Some(written.to_owned());
                self.named_place = scene.error_at;
            }
            Event::Asked(call) if is_between_terminals && !analysis.reaches_terminal(call) => {
                predicates.push((call, scene.values.clone()));
            }
            Event::Derived(question) => _ = predicates.pop_if(|(call, _)| *call == question.call),
            _ => {}
        }
    }
}
