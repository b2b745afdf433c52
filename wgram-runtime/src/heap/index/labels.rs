//! The part of an index that generated code looks in for a label. Jumps mostly come in the same order again, so it
//! tries the label that came next last time, which need not wait for the key.

use crate::Value;
use crate::hint::slow_path;

#[derive(Default)]
pub(in crate::heap) struct Labels {
    /// One for each place of the list.
    all: Vec<Label>,
    /// The place of the last label, and its follower.
    last: usize,
    guess: usize,
}

#[derive(Clone, Copy)]
struct Label {
    /// No value, unless its word tells the key and no other element has that.
    key: Value,
    /// What a search gives for it.
    given: Value,
    /// The elements after it.
    rest: Value,
    /// The place of the label that was sought after this one, last time.
    follower: usize,
}

impl Labels {
    /// From the key of each element of a slice, and what is given for it.
    pub(super) fn new(slice: Value, elements: impl Iterator<Item = (Value, Value)>) -> Labels {
        let label =
            |(place, (key, given))| Label { key, given, rest: slice.trimmed(place + 1, 0), follower: 0 };
        Labels { all: elements.enumerate().map(label).collect(), last: 0, guess: 0 }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.all[..])
    }

    /// The words that it refers to, apart from the elements.
    pub(super) fn longest_rest(&self) -> Value {
        self.all.first().map_or(Value::EMPTY, |label| label.rest)
    }

    /// What is given for a key and what comes after it, if that is the one that was expected.
    #[inline(always)]
    pub fn expected(&mut self, key: Value) -> Option<(Value, Value)> {
        // Each way to miss is marked, or rustc takes a miss to be likelier than a hit.
        let Some(label) = self.all.get(self.guess) else {
            slow_path();
            return None;
        };
        if label.key != key {
            slow_path();
            return None;
        }
        (self.last, self.guess) = (self.guess, label.follower);
        Some((label.given, label.rest))
    }

    /// Notes a jump that was not expected, and gives what comes after its label.
    #[inline(always)]
    pub fn arrive(&mut self, place: usize) -> Option<Value> {
        self.all.get_mut(self.last)?.follower = place;
        let label = self.all.get(place)?;
        (self.last, self.guess) = (place, label.follower);
        Some(label.rest)
    }
}

#[cfg(test)]
mod tests {
    use super::{Labels, Value};

    #[test]
    fn the_label_that_came_next_last_time_is_expected() {
        let slice = Value::slice(10, 4);
        let key = |place| Value::from_index(100 + place);
        let mut labels = Labels::new(slice, (0..4).map(|place| (key(place), Value::from_index(place))));
        for place in [2, 1, 3, 2] {
            assert_eq!(labels.expected(key(place)), None);
            assert_eq!(labels.arrive(place), Some(slice.part(place + 1, 4)));
        }
        for place in [1, 3, 2, 1] {
            assert_eq!(labels.expected(key(0)), None);
            assert_eq!(
                labels.expected(key(place)),
                Some((Value::from_index(place), slice.part(place + 1, 4)))
            );
        }
    }
}
