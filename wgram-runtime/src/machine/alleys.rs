//! The deepest blind alley, and the error of a run that has no derivation.

use super::Machine;
use crate::definition::Blank;
use crate::error::BlindAlley;
use crate::notion::abridged;
use crate::{Error, Value};

/// How many characters of a notion a message shows, and how many of one value.
const WIDTH: usize = 400;
const VALUE_WIDTH: usize = 100;

/// Stands for the asker of a function whose failure is not to be noted.
pub const NO_ASKER: u32 = u32::MAX;

/// A blind alley, kept as values because few are ever shown.
#[derive(Default)]
pub(super) struct Noted {
    pub alley: Option<u32>,
    pub asker: u32,
    pub values: Vec<Value>,
    /// How many rules had been asked on the way to it.
    pub progress: u64,
}

impl Machine<'_> {
    /// Notes that no rule derives a notion, if no such notion was met further into a derivation.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn blind_alley<const N: usize>(&mut self, alley: u32, asker: u32, values: [Value; N]) {
        if asker != NO_ASKER {
            self.note_fixed(alley, asker, values);
        }
    }

    /// A search may fail at every other step, so this is made for each number of values.
    #[cold]
    #[inline(never)]
    fn note_fixed<const N: usize>(&mut self, alley: u32, asker: u32, values: [Value; N]) {
        self.note_blind_alley(alley, asker, &values);
    }

    /// As [`blind_alley`](Self::blind_alley), for a number of values that is known only at run time.
    #[inline(always)]
    pub fn note_blind_alley(&mut self, alley: u32, asker: u32, values: &[Value]) {
        let progress = self.path() - self.aside;
        let deeper = self.deepest.alley.is_none() || progress > self.deepest.progress;
        if deeper && asker != NO_ASKER && !self.context.negated && !self.context.is_reading() {
            self.deepest.alley = Some(alley);
            self.deepest.asker = asker;
            self.deepest.progress = progress;
            self.deepest.values.clear();
            self.deepest.values.extend_from_slice(values);
        }
    }

    pub(crate) fn no_derivation(&mut self) -> Error {
        let deepest = std::mem::take(&mut self.deepest);
        self.reader.take_error().unwrap_or_else(|| Error::blind_alley(self.describe(&deepest)))
    }

    pub(super) fn describe(&mut self, noted: &Noted) -> Option<BlindAlley> {
        let alley = &self.definition.alleys[noted.alley? as usize];
        let values = alley.notion.iter().filter(|blank| !matches!(blank, Blank::Words(_))).count();
        let width = (WIDTH / values.max(1)).clamp(VALUE_WIDTH / 2, 2 * VALUE_WIDTH);
        let pieces = alley.notion.iter().map(|blank| {
            let value = match *blank {
                Blank::Words(words) => return words.to_owned(),
                Blank::Value(index, form) => (form, noted.values[index]),
                Blank::Node { start, end, tag, form } => {
                    (form, self.heap.node_of(tag, &noted.values[start..end]))
                }
            };
            abridged(&mut self.heap, self.definition.forms, value, width)
        });
        let notion = pieces.filter(|piece| !piece.is_empty()).collect::<Vec<_>>().join(" ");
        // These are the punctuation of a `not`, since as marks they would be in quotes.
        let notion = notion.replace("[ ", "[").replace(" ]", "]").replace(" ,", ",");
        Some(BlindAlley {
            notion,
            misfit: alley.misfit,
            asker: &self.definition.askers[noted.asker as usize],
        })
    }
}
