//! Reading and writing terminals.

use std::rc::Rc;

use wgram_compiler::grammar::Grammar;

use super::events::{Event, Observer};
use super::search::{Next, Run};
use super::state::{Context, State};

/// An argument as it is read: with no byte-order mark, and unless the grammar cares, one kind of line end.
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
}
