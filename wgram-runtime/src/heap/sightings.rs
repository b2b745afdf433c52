//! Searching a text for a word's landmarks. Many heads look for the same word, so the last text's searches are kept.

use super::Heap;
use crate::Value;

/// Any more would take longer to look through than a text does.
const MOST_SIGHTINGS: usize = 24;

/// Two runs of a word, each with how many runs of the word come before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Sought {
    pub runs: [Value; 2],
    pub distances: [u32; 2],
}

/// A search from any run of `from..=found` would end as this one did.
struct Sighting {
    sought: Sought,
    from: usize,
    /// The text's length, if the word is not there.
    found: usize,
}

#[derive(Default)]
pub(super) struct Sightings {
    text: Option<Value>,
    all: Vec<Sighting>,
}

impl Sightings {
    /// After a collection, the same handle may be another text.
    pub fn forget(&mut self) {
        self.text = None;
    }
}

impl Heap {
    /// The first run of `text`, from a given one on, at which the word may start.
    #[inline]
    pub(crate) fn sight(&mut self, text: Value, sought: Sought, from: usize) -> Option<usize> {
        let sightings = &mut self.sightings;
        if sightings.text.replace(text) != Some(text) {
            sightings.all.clear();
        }
        let known =
            sightings.all.iter().find(|it| it.sought == sought && (it.from..=it.found).contains(&from));
        let found = match known {
            Some(sighting) => sighting.found,
            None => self.sight_afresh(text, sought, from),
        };
        (found < text.length()).then_some(found)
    }

    fn sight_afresh(&mut self, text: Value, sought: Sought, from: usize) -> usize {
        let runs = self.elements(text);
        let [one, other] = sought.distances.map(|it| runs.get(from + it as usize..).unwrap_or_default());
        let is_sought = |(&one, &other)| Value::are_pairs_alike([one, other], sought.runs);
        let found = one.iter().zip(other).position(is_sought).map_or(runs.len(), |further| from + further);
        if self.sightings.all.len() < MOST_SIGHTINGS {
            self.sightings.all.push(Sighting { sought, from, found });
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::{Heap, MOST_SIGHTINGS, Sought, Value};

    #[test]
    fn a_kept_search_gives_what_a_fresh_one_would() {
        let mut heap = Heap::default();
        let texts =
            [3, 5].map(|modulus| Vec::from_iter((0..3 * MOST_SIGHTINGS as u64).map(|it| it * it % modulus)));
        let handles =
            texts.each_ref().map(|it| heap.list_of(&Vec::from_iter(it.iter().copied().map(Value::small))));
        for (runs, text) in texts.iter().zip(handles).cycle().take(4) {
            let places = (0..=runs.len()).map(|it| it * 7 % (runs.len() + 1));
            for (from, distance) in places.flat_map(|from| [(from, 2), (from, 3)]) {
                let sought = Sought { runs: [1, 0].map(Value::small), distances: [1, distance as u32] };
                let fits =
                    |&run: &usize| runs.get(run + 1) == Some(&1) && runs.get(run + distance) == Some(&0);
                assert_eq!(heap.sight(text, sought, from), (from..runs.len()).find(fits));
            }
        }
    }
}
