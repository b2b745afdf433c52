//! Reading and writing terminals.

use std::rc::Rc;

use wgram_compiler::grammar::{Grammar, Skip};
use wgram_compiler::modes::Direction;

use super::events::{Event, Observer};
use super::search::{Next, Run};
use super::state::{Context, State};

/// An argument as it is read: with no byte-order mark, and unless the grammar cares, one kind of line end.
#[allow(dead_code)]
pub(super) fn as_read(grammar: &Grammar, text: &str) -> Rc<str> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    if !text.contains('\r') || grammar.mentions_return() {
        return text.into();
    }
    text.replace("\r\n", "\n").replace('\r', "\n").into()
}

impl<'a, O: Observer> Run<'a, '_, O> {
    pub(super) fn terminal(&mut self, terminal: &str, mut state: State<'a>, context: Context) -> Next<'a> {
        if context.is_reading() {
            let start = self.past_skip(state.at, &context);
            if !self.texts[context.text][start..].starts_with(terminal) {
                return self.blind_alley(Event::Expected(Some(terminal)), state, &context);
            }
            self.note(Event::Terminal(terminal), &mut state, &context);
            state.at = start + terminal.len();
        } else {
            self.note(Event::Terminal(terminal), &mut state, &context);
            if let Some(sink) = context.sink {
                self.written[sink as usize].push_str(terminal);
                state.written[sink as usize] += terminal.len();
            }
        }
        Ok(Some(state))
    }

    /// The place after all the text that there is to skip, which inside a token is none.
    pub(super) fn past_skip(&self, mut at: usize, context: &Context) -> usize {
        if context.direction != Direction::Read {
            return at;
        }
        let text = &self.texts[context.text];
        let Some(skip) = &self.interpreter.grammar.skip else {
            return text.len() - text[at..].trim_start().len();
        };
        while let Some(end) = end_of_match(skip, text, at).filter(|&end| end > at) {
            at = end;
        }
        at
    }
}

fn end_of_match(skip: &Skip, text: &str, from: usize) -> Option<usize> {
    const EDGE_OF_TEXT: usize = 256;
    let byte = |at: usize| text.as_bytes().get(at).map_or(EDGE_OF_TEXT, |&byte| byte.into());
    let (mut state, mut end) = (skip.starts[from.checked_sub(1).map_or(EDGE_OF_TEXT, byte)], None);
    for at in from..=text.len() {
        state = skip.next[usize::from(state)][usize::from(skip.classes[byte(at)])];
        if state == 0 {
            break;
        }
        if skip.matching[usize::from(state)] && text.is_char_boundary(at) {
            end = Some(at);
        }
    }
    end
}
