//! What reading passes over: white space, or else what the expression and the rule of `#![skip]` take.

use std::collections::HashMap;

use wgram_compiler::grammar::{Owner, Role, Skip};
use wgram_compiler::modes::Direction;

use super::Stop;
use super::events::{Event, Observer, Scene, Trail};
use super::marks::Values;
use super::search::Run;
use super::state::{Context, State, Task};

#[derive(Default)]
pub struct Skipping {
    /// Where the rule's longest reading ends, by text and start.
    ends: HashMap<(usize, usize), usize>,
    /// What ended a run of the rule, and so ends this run at its next task.
    pub stop: Option<Stop>,
}

/// The `error`s that the rule meets, which may be why the text cannot be read.
#[derive(Default)]
struct Errors(Vec<Met>);

struct Met {
    message: String,
    context: Context,
    at: usize,
    error_at: Option<(usize, usize)>,
}

impl Observer for Errors {
    fn note(&mut self, event: Event, scene: Scene) -> Trail {
        if let (Event::Error(message), Some((_, at))) = (event, scene.place) {
            self.0.push(Met {
                message: message.to_owned(),
                context: *scene.context,
                at,
                error_at: scene.error_at,
            });
        }
        scene.trail
    }
}

impl<O: Observer> Run<'_, '_, O> {
    /// The place after all the text that there is to skip, which inside a token is none.
    pub(super) fn past_skip(&mut self, mut at: usize, context: &Context) -> usize {
        if context.direction != Direction::Read {
            return at;
        }
        let grammar = self.interpreter.grammar;
        let text = self.texts[context.text].clone();
        let rule = grammar.entries.iter().position(|entry| entry.role == Role::Skip);
        if grammar.skip.is_none() && rule.is_none() {
            return text.len() - text[at..].trim_start().len();
        }
        loop {
            let mut end = grammar.skip.as_ref().map_or(at, |skip| end_of_match(skip, &text, at));
            if let Some(entry) = rule.filter(|_| end == at) {
                end = self.end_of_rule(entry, context.text, at);
            }
            if end == at {
                return at;
            }
            at = end;
        }
    }

    /// The end of the longest text that the rule reads from `start`, in a run of its own.
    fn end_of_rule(&mut self, entry: usize, text: usize, start: usize) -> usize {
        if let Some(&end) = self.skipping.ends.get(&(text, start)) {
            return end;
        }
        let context = Context::reading(Owner::Entry(entry), Direction::Token, text);
        let members = Task::Members(&self.interpreter.grammar.entries[entry].members, context);
        let state = State { at: start, ..State::default() }.first(members);
        let mut errors = Errors::default();
        let mut run = Run::new(self.interpreter, state, self.texts.clone(), self.limits, &mut errors);
        run.steps = self.steps;
        let mut end = start;
        while let Some(found) = run.search().transpose() {
            match found {
                Ok(derivation) => end = end.max(derivation.end),
                Err(stop) => {
                    self.skipping.stop.get_or_insert(stop);
                    return start;
                }
            }
        }
        self.steps = run.steps;
        drop(run);
        for Met { message, context, at, error_at } in &errors.0 {
            let place = Some((&*self.texts[text], *at));
            let scene = Scene { context, values: &Values::default(), place, trail: 0, error_at: *error_at };
            self.failures.note(self.interpreter.analysis, Event::Error(message), scene);
        }
        self.skipping.ends.insert((text, start), end);
        end
    }
}

/// The end of the expression's match, or `start` if it has none.
fn end_of_match(skip: &Skip, text: &str, start: usize) -> usize {
    const EDGE_OF_TEXT: usize = 256;
    let byte = |at: usize| text.as_bytes().get(at).map_or(EDGE_OF_TEXT, |&byte| byte.into());
    let mut state = skip.starts[start.checked_sub(1).map_or(EDGE_OF_TEXT, byte)];
    let mut end = start;
    for at in start..=text.len() {
        state = skip.next[usize::from(state)][usize::from(skip.classes[byte(at)])];
        if state == 0 {
            break;
        }
        if skip.matching[usize::from(state)] && text.is_char_boundary(at) {
            end = at;
        }
    }
    end
}
