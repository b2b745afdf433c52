//! Places in texts: what `std::place` finds while reading, and what `error at` shows.

use super::Reader;
use crate::excerpt::Excerpt;
use crate::machine::control::Kind;
use crate::{Error, Machine, Value};

/// A place is a parameter, and in this many lower bits a position in its text.
const POSITION_BITS: u32 = 40;

fn open(place: u64) -> (usize, usize) {
    ((place >> POSITION_BITS) as usize, (place & ((1 << POSITION_BITS) - 1)) as usize)
}

impl Reader<'_> {
    pub(in crate::machine) fn place(&self, position: usize) -> u64 {
        (self.task.parameter as u64) << POSITION_BITS | position as u64
    }

    /// What a notion that reads nothing may still depend on: where it is asked, once anything has asked that.
    pub(in crate::machine) fn setting(&self) -> u64 {
        if self.places_matter && self.base.is_some() { self.place(self.position) + 1 } else { 0 }
    }

    /// There is none for a place that another run found.
    pub(in crate::machine) fn excerpt(&self, place: u64) -> Option<Excerpt> {
        let (parameter, position) = open(place);
        self.texts.get(parameter)?.excerpt(position)
    }
}

impl Machine<'_> {
    /// Where the next terminal would be read, if a text is being read.
    pub fn here(&mut self) -> Option<u64> {
        self.reader.places_matter = true;
        self.reader.base.map(|_| self.reader.place(self.reader.position))
    }

    /// Both count from 1. They are 0 for a place that is in no text of this run.
    pub fn line_and_column(&mut self, place: u64) -> (usize, usize) {
        let (parameter, position) = open(place);
        let text = self.reader.texts.get_mut(parameter);
        text.and_then(|text| text.line_and_column(position)).unwrap_or_default()
    }

    /// Gives a place to the `error` that is about to [end](Self::end_error).
    pub fn error_at(&mut self, place: Value) {
        let start = self.choices.iter().rfind(|choice| choice.kind == Kind::Bracket);
        let is_ignored = start.is_some_and(|start| start.context.is_reading() && start.context.negated);
        self.reader.error_place = (!is_ignored).then(|| place.place());
    }

    /// Adds the place of the `error` that has ended the run, if it had one.
    pub fn locate(&self, error: Error) -> Error {
        error.at(self.reader.error_place.and_then(|place| self.reader.excerpt(place)))
    }
}
