//! Equality and hashing by structure, in time that follows the words stored and not the notion's length.

use super::Heap;
use crate::hash::{Set, mix};
use crate::{MarkKind, Value};

/// After this many pairs, a comparison remembers which it has seen, in case the values share parts.
const FORGETFUL: usize = 256;
/// The hash of a value with this few parts is not worth keeping, if theirs are at hand.
const QUICK: usize = 8;
/// A list hashes as a polynomial in this, so that it does not matter how it is cut into pairs.
const BASE: u64 = 0x2545_f491_4f6c_dd1d;
/// The words that keeping one hash takes.
const HASH_FOOTPRINT: usize = 2;

impl Heap {
    /// Whether two values of one form are the same notion.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn equal(&mut self, one: Value, other: Value) -> bool {
        one == other || !other.is_exact() && !one.is_small() && self.equal_in_parts(one, other)
    }

    #[inline(never)]
    fn equal_in_parts(&mut self, one: Value, other: Value) -> bool {
        if one.is_tagged_mark() {
            return !one.is_exact() && self.equal_throughout(one, other);
        } else if !have_one_shape(one, other) {
            return false;
        } else if !one.is_joined() && !other.is_joined() {
            // Most unequal values differ at once.
            match self.parts(one).iter().zip(self.parts(other)).find(|(a, b)| a != b) {
                None => return true,
                Some((a, b)) if a.is_exact() || b.is_exact() => return false,
                Some(_) => {}
            }
        }
        self.equal_throughout(one, other)
    }

    #[inline(never)]
    fn equal_throughout(&mut self, one: Value, other: Value) -> bool {
        // Keeping one apart spares most comparisons an allocation.
        let mut next = Some((one, other));
        let mut pending = Vec::new();
        let mut seen = Set::default();
        let mut compared = 0;
        while let Some((one, other)) = next.take().or_else(|| pending.pop()) {
            compared += 1;
            if compared > FORGETFUL && !seen.insert((one, other)) {
                continue;
            } else if one.is_tagged_mark() {
                if !self.compare_marks(one, other, &mut pending) {
                    return false;
                }
                continue;
            } else if !have_one_shape(one, other) {
                return false;
            }
            // Flattening a link copies it each time, and lists of links often share their ends.
            let [mut one, mut other] = [one, other];
            while one != other && (one.is_linked() || other.is_linked()) {
                let (a, b);
                [(a, one), (b, other)] = [self.pop(one), self.pop(other)];
                if a != b {
                    if a.is_exact() || b.is_exact() {
                        return false;
                    }
                    pending.extend(next.replace((a, b)));
                }
            }
            if one == other {
                continue;
            }
            let [one, other] = [self.flatten(one), self.flatten(other)];
            for (&a, &b) in self.parts(one).iter().zip(self.parts(other)).filter(|(a, b)| a != b) {
                if a.is_exact() || b.is_exact() {
                    return false;
                }
                pending.extend(next.replace((a, b)));
            }
        }
        true
    }

    /// Whether a mark and a different word are equal, provided that what it adds to `pending` is.
    fn compare_marks(&mut self, one: Value, other: Value, pending: &mut Vec<(Value, Value)>) -> bool {
        if one.is_exact() || other.is_exact() || !other.is_tagged_mark() || one.kind() != other.kind() {
            return false;
        }
        match one.kind() {
            MarkKind::Map => self.compare_maps(one, other, pending),
            MarkKind::Real => self.parts(one) == self.parts(other),
            _ => self.foreign.get(one) == self.foreign.get(other),
        }
    }

    fn compare_maps(&mut self, one: Value, other: Value, pending: &mut Vec<(Value, Value)>) -> bool {
        if self.map_size(one) != self.map_size(other) {
            return false;
        }
        for address in self.pairs(one) {
            let [key, item] = self.pair_at(address);
            // Pairing keys by their hashes keeps maps within keys off the native stack.
            let alike = match self.pairs_with_hash_of(other, key)[..] {
                [] => None,
                [only] => Some(only),
                _ => self.find_pair(other, key),
            };
            let Some(alike) = alike else { return false };
            for (a, b) in [key, item].into_iter().zip(self.pair_at(alike)).filter(|(a, b)| a != b) {
                if a.is_exact() || b.is_exact() {
                    return false;
                }
                pending.push((a, b));
            }
        }
        true
    }

    /// A hash that is the same for equal values, for as long as one of them lives.
    #[inline]
    pub(crate) fn hash(&mut self, value: Value) -> u64 {
        if value.is_exact() { value.exact_hash() } else { self.hash_within(value) }
    }

    fn hash_within(&mut self, value: Value) -> u64 {
        if value.is_foreign() {
            return self.foreign.hash(value);
        } else if value.words().len() <= QUICK
            && let Some(hash) = self.hash_from_parts(value)
        {
            return hash;
        }
        self.hashes.bound();
        let mut pending = vec![value];
        loop {
            let top = pending[pending.len() - 1];
            if let Some(hash) = self.known_hash(top) {
                pending.pop();
                if pending.is_empty() {
                    return hash;
                }
            } else if let Some(hash) = self.hash_from_parts(top) {
                self.hashes.insert(&self.old, top, hash, HASH_FOOTPRINT);
            } else {
                pending.extend(self.parts(top).iter().filter(|&&part| self.known_hash(part).is_none()));
            }
        }
    }

    #[inline]
    fn known_hash(&self, value: Value) -> Option<u64> {
        if value.is_exact() {
            Some(value.exact_hash())
        } else if value.is_foreign() {
            Some(self.foreign.hash(value))
        } else {
            self.hashes.get(&self.old, value).copied()
        }
    }

    fn hash_from_parts(&self, value: Value) -> Option<u64> {
        let mut parts = self.parts(value).iter().map(|&part| self.known_hash(part));
        if value.is_node() {
            parts.try_fold(value.outline() as u64, |hash, part| Some(mix(mix(hash) ^ part?)))
        } else if value.is_joined() {
            let first = if value.is_binding() {
                self.hash_from_parts(value.bound_element())
            } else {
                parts.next()?
            };
            let front = if value.is_linked() { mix(!first?) } else { first? };
            let shift = BASE.wrapping_pow(self.back_half(value).length() as u32);
            Some(front.wrapping_mul(shift).wrapping_add(parts.next_back()??))
        } else if value.is_mark(MarkKind::Map) {
            self.hash_of_map(value, |part| self.known_hash(part))
        } else {
            parts.try_fold(0u64, |hash, part| Some(hash.wrapping_mul(BASE).wrapping_add(mix(!part?))))
        }
    }
}

/// Whether a node or list, and another value, have the same variant and size, or the same length.
#[inline(always)]
fn have_one_shape(one: Value, other: Value) -> bool {
    one.outline() == other.outline() && !other.is_tagged_mark()
}
