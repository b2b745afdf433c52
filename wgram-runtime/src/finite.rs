//! The values of a finite form. A range of characters can give it thousands, so they are listed in series.

use std::ops::Range;

use crate::{Heap, Position, Value};

/// In order of number.
#[derive(Clone, Copy)]
pub struct Finite(pub &'static [Series]);

/// Values that are numbered in a row, and differ only in their last word.
pub struct Series {
    pub first: u32,
    pub count: u32,
    /// The words before the last.
    pub stem: &'static [&'static str],
    /// The last word of each. All are equally long.
    pub endings: &'static str,
}

impl Series {
    fn ending(&self, index: u32) -> &'static str {
        let width = self.endings.len() / self.count as usize;
        &self.endings[index as usize * width..][..width]
    }

    /// The values whose ending may come next in a text. Of single letters, only one can.
    fn candidates(&self, heap: &Heap, text: Value, at: Position) -> Range<u32> {
        if self.endings.len() != self.count as usize {
            return 0..self.count;
        }
        let next = heap.mark_at(text, at);
        let found = self.endings.bytes().position(|ending| Some(ending.into()) == next);
        found.map_or(0..0, |index| index as u32..index as u32 + 1)
    }

    fn value(&self, index: u32) -> Value {
        Value::small((self.first + index).into())
    }
}

impl Finite {
    /// The series that has a value, and its index there.
    fn find(self, value: Value) -> Option<(&'static Series, u32)> {
        let number = u32::try_from(value.number()).ok()?;
        let series = self.0.get(self.0.partition_point(|series| series.first + series.count <= number))?;
        Some((series, number.checked_sub(series.first)?))
    }

    pub(crate) fn contains(self, value: Value) -> bool {
        self.find(value).is_some()
    }

    pub(crate) fn words(self, value: Value) -> impl Iterator<Item = &'static str> {
        let (series, index) = self.find(value).expect("a value is one of its form's");
        let ending = Some(series.ending(index)).filter(|ending| !ending.is_empty());
        series.stem.iter().copied().chain(ending)
    }

    fn values(self) -> impl Iterator<Item = Value> {
        self.0.iter().flat_map(|series| (0..series.count).map(|index| series.value(index)))
    }

    /// Each value that comes next in a text, and where it ends.
    pub(crate) fn after(
        self,
        heap: &Heap,
        text: Value,
        at: Position,
    ) -> impl Iterator<Item = (Value, Position)> {
        let after_stem = move |series: &'static Series| {
            Some((series, series.stem.iter().try_fold(at, |at, word| heap.after_marks(text, at, word))?))
        };
        self.0.iter().filter_map(after_stem).flat_map(move |(series, at)| {
            series.candidates(heap, text, at).filter_map(move |index| {
                Some((series.value(index), heap.after_marks(text, at, series.ending(index))?))
            })
        })
    }

    /// The character that sets a value apart, if the values differ in just one.
    pub(crate) fn letter(self, value: Value) -> Option<char> {
        let mut samples = self.values().map(|value| self.words(value));
        let place = samples.next()?.zip(samples.next()?).position(|(one, other)| one != other)?;
        self.words(value).nth(place)?.chars().next()
    }

    /// The value that has this [`letter`](Self::letter).
    pub(crate) fn with_letter(self, letter: char) -> Option<Value> {
        self.values().find(|&value| self.letter(value) == Some(letter))
    }
}

#[cfg(test)]
mod tests {
    use super::{Finite, Series, Value};

    const LETTERS: Finite = Finite(&[
        Series { first: 2, count: 2, stem: &["letter"], endings: "ab" },
        Series { first: 7, count: 3, stem: &["letter"], endings: "αβγ" },
    ]);

    #[test]
    fn only_the_numbers_of_a_series_are_values() {
        let numbers = (0..12).filter(|&number| LETTERS.contains(Value::small(number)));
        assert_eq!(Vec::from_iter(numbers), [2, 3, 7, 8, 9]);
    }

    #[test]
    fn a_value_has_the_stem_and_its_own_ending() {
        assert_eq!(Vec::from_iter(LETTERS.words(Value::small(8))), ["letter", "β"]);
        assert_eq!(LETTERS.with_letter('γ').map(Value::number), Some(9));
        let empty = Finite(&[Series { first: 0, count: 1, stem: &[], endings: "" }]);
        assert_eq!(empty.words(Value::ZERO).count(), 0);
    }
}
