//! What a run writes: kept while a choice can take it back, then passed on.

use super::control::{Activity, Kind};
use super::{Machine, label};
use crate::{Stop, Value};

/// The most text that is held at once.
const MOST_BYTES: usize = 1 << 30;

#[derive(Default)]
pub(super) struct Output {
    /// Whole terminals, so always UTF-8.
    held: Vec<u8>,
    /// How many bytes came before those.
    passed: usize,
    /// What an `error` wrote.
    pub message: String,
    /// Whether the caller takes the text as it comes.
    is_streamed: bool,
}

impl Output {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn length(&self) -> usize {
        self.passed + self.held.len()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take_back(&mut self, length: usize) {
        self.held.truncate(length - self.passed);
    }

    pub fn check_size(&self) -> Result<(), Stop> {
        if self.held.len() > MOST_BYTES { Err(Stop::Memory) } else { Ok(()) }
    }
}

impl Machine<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn write(&mut self, terminal: &str) {
        self.output.held.extend_from_slice(terminal.as_bytes());
        // Writing brings the next pause nearer, so that long terminals are passed on in time.
        self.alarm = self.alarm.saturating_sub(terminal.len() as u64 / 8);
    }

    /// Writes a symbol that stands for its own marks.
    pub fn write_marks(&mut self, text: Value) -> Result<(), Stop> {
        let terminal = self.marks_of(text)?;
        self.write(&terminal);
        Ok(())
    }

    pub(super) fn marks_of(&self, text: Value) -> Result<String, Stop> {
        self.heap.terminal(text)
    }

    /// Begins an `error`, whose members write its message.
    pub fn begin_error(&mut self) -> Result<(), Stop> {
        self.push_choice(label::FAIL, Kind::Bracket, &[])?;
        if self.context.is_reading() {
            self.context.activity = Activity::Complaining;
        }
        Ok(())
    }

    /// Ends the run with the message, unless it is reading. Then this is a blind alley.
    #[cold]
    pub fn end_error(&mut self) -> Result<(), Stop> {
        while self.choices.last().is_some_and(|choice| choice.kind != Kind::Bracket) {
            self.drop_choice();
        }
        let Some(&start) = self.choices.last() else { return Ok(()) };
        let message =
            String::from_utf8_lossy(&self.output.held[start.written - self.output.passed..]).into_owned();
        if start.context.activity == Activity::Writing {
            self.output.message = message;
            return Err(Stop::Reported);
        } else if start.context.is_reading() && !start.context.negated {
            self.reader.note_message(message);
        }
        Ok(())
    }

    pub(crate) fn message(&self) -> &str {
        &self.output.message
    }

    pub(crate) fn stream(&mut self) {
        self.output.is_streamed = true;
    }

    /// Whether the caller waits for text that a pause would pass on. It must come out before an effect.
    #[inline]
    pub fn has_settled_text(&self) -> bool {
        self.output.is_streamed && self.settled() > self.output.passed
    }

    /// How many bytes no choice can take back.
    #[inline]
    fn settled(&self) -> usize {
        self.choices.first().map_or(self.output.length(), |oldest| oldest.written)
    }

    /// Takes out the text that no choice can take back.
    pub(crate) fn pass_on<T>(&mut self, sink: impl FnOnce(&[u8]) -> T) -> T {
        let settled = self.settled();
        let result = sink(&self.output.held[..settled - self.output.passed]);
        self.output.held.drain(..settled - self.output.passed);
        self.output.passed = settled;
        result
    }

    /// The text so far that was not passed on, without any from inside `not`, `error` or a table.
    pub(crate) fn text(&self) -> &[u8] {
        let aside = self.choices.iter().find(|choice| choice.kind != Kind::Alternative);
        &self.output.held[..aside.map_or(self.output.length(), |choice| choice.written) - self.output.passed]
    }
}
