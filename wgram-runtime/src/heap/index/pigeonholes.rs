//! The part of an index that generated code looks in for a variable. Its size is fixed, so a look takes no check of
//! bounds, and its keys are those that have a hole to themselves: usually all, if they are few.

use super::{MULTIPLIERS, Placed};
use crate::Value;

/// Only so many places of a list can have one.
const HOLES: usize = 64;
const NO_HOLE: u8 = u8::MAX;

pub(super) struct Pigeonholes {
    multiplier: u64,
    keys: [Value; HOLES],
    /// What a search gives for each key.
    given: [Value; HOLES],
    places: [u8; HOLES],
    /// The hole of each place.
    holes: [u8; HOLES],
}

impl Pigeonholes {
    /// For the keys at the start of a list. Each must be exact, and the only one of its kind.
    pub fn new(keys: &[(Value, Placed)]) -> Box<Pigeonholes> {
        let keys = &keys[..keys.partition_point(|&(_, (place, _))| place < HOLES)];
        let filled = |multiplier| {
            let holes = keys.iter().fold(0u64, |holes, &(key, _)| holes | 1 << hole(key, multiplier));
            holes.count_ones()
        };
        let multiplier = MULTIPLIERS.into_iter().max_by_key(|&it| filled(it)).expect("there are some");
        let mut all = Box::new(Pigeonholes {
            multiplier,
            keys: [Value::NONE; HOLES],
            given: [Value::ZERO; HOLES],
            places: [0; HOLES],
            holes: [NO_HOLE; HOLES],
        });
        for &(key, (place, given)) in keys {
            let hole = hole(key, multiplier);
            if all.keys[hole] == Value::NONE {
                (all.keys[hole], all.given[hole], all.places[hole]) = (key, given, place as u8);
                all.holes[place] = hole as u8;
            }
        }
        all
    }

    #[inline(always)]
    pub fn get(&self, key: Value) -> Option<Placed> {
        let hole = hole(key, self.multiplier);
        (self.keys[hole] == key).then(|| (self.places[hole].into(), self.given[hole]))
    }

    /// What is given for the key at a place, if that has a hole.
    #[inline(always)]
    pub fn given_at(&mut self, place: usize) -> Option<&mut Value> {
        self.given.get_mut(usize::from(*self.holes.get(place)?))
    }
}

#[inline(always)]
fn hole(key: Value, multiplier: u64) -> usize {
    (key.bits().wrapping_mul(multiplier) >> (u64::BITS - HOLES.ilog2())) as usize
}

#[cfg(test)]
mod tests {
    use super::{HOLES, Pigeonholes, Value};

    #[test]
    fn few_keys_all_have_holes_and_any_key_that_has_one_is_found_there() {
        for count in [6, 3 * HOLES] {
            let keys = Vec::from_iter(
                (0..count).map(|place| (Value::from_index(place * place), (place, Value::ZERO))),
            );
            let mut holes = Pigeonholes::new(&keys);
            for (key, (place, _)) in keys {
                let has_hole = holes.given_at(place).map(|given| *given = key).is_some();
                assert_eq!(holes.get(key), has_hole.then_some((place, key)));
                assert!(has_hole || count > HOLES);
            }
        }
    }
}
