//! Equality and hashing by structure, in time that follows the words stored and not the notion's length.

use super::Heap;
use crate::Value;
use crate::hash::{Set, mix};

/// After this many pairs, a comparison remembers which it has seen, in case the values share parts.
const FORGETFUL: usize = 256;
/// The hash of a value with this few parts is not worth keeping, if theirs are at hand.
const QUICK: usize = 8;
/// A list hashes as a polynomial in this, so that it does not matter how it is cut into pairs.
const BASE: u64 = 0x2545_f491_4f6c_dd1d;

impl Heap {
    /// Whether two values of one form are the same notion.
    #[inline(always)]
    pub fn equal(&mut self, one: Value, other: Value) -> bool {
        one == other || !one.is_small() && !other.is_small() && self.equal_within(one, other)
    }

    fn equal_within(&mut self, one: Value, other: Value) -> bool {
        if one.length() != other.length() {
            return false;
        } else if !one.is_pair() && !other.is_pair() {
            // Most unequal values differ at once.
            match self.parts(one).iter().zip(self.parts(other)).find(|(a, b)| a != b) {
                None => return true,
                Some((a, b)) if a.is_small() || b.is_small() => return false,
                Some(_) => {}
            }
        }
        self.equal_throughout(one, other)
    }

    #[inline(never)]
    fn equal_throughout(&mut self, one: Value, other: Value) -> bool {
        let (mut next, mut pending) = (Some((one, other)), Vec::new());
        let (mut seen, mut compared) = (Set::default(), 0);
        while let Some((one, other)) = next.take().or_else(|| pending.pop()) {
            // For a node, the length's bits are its variant and size.
            if one.length() != other.length() {
                return false;
            }
            compared += 1;
            if compared > FORGETFUL && !seen.insert((one, other)) {
                continue;
            }
            let (one, other) = (self.flatten(one), self.flatten(other));
            for (&a, &b) in self.parts(one).iter().zip(self.parts(other)).filter(|(a, b)| a != b) {
                if a.is_small() || b.is_small() {
                    return false;
                }
                pending.extend(next.replace((a, b)));
            }
        }
        true
    }

    #[inline]
    pub(crate) fn hash(&mut self, value: Value) -> u64 {
        if value.is_small() { value.number() } else { self.hash_within(value) }
    }

    fn hash_within(&mut self, value: Value) -> u64 {
        if let Some(hash) = (value.words().len() <= QUICK).then(|| self.hash_from_parts(value)).flatten() {
            return hash;
        }
        let mut pending = vec![value];
        while let Some(&top) = pending.last() {
            if self.known_hash(top).is_some() {
                pending.pop();
            } else if let Some(hash) = self.hash_from_parts(top) {
                self.hashes.insert(top, hash);
            } else {
                pending.extend(self.parts(top).iter().filter(|&&part| self.known_hash(part).is_none()));
            }
        }
        self.hashes[&value]
    }

    #[inline]
    fn known_hash(&self, value: Value) -> Option<u64> {
        if value.is_small() { Some(value.number()) } else { self.hashes.get(&value).copied() }
    }

    fn hash_from_parts(&self, value: Value) -> Option<u64> {
        let mut parts = self.parts(value).iter().map(|&part| self.known_hash(part));
        if value.is_node() {
            parts.try_fold(value.length() as u64, |hash, part| Some(mix(mix(hash) ^ part?)))
        } else if value.is_pair() {
            let shift = BASE.wrapping_pow(self.parts(value)[1].length() as u32);
            Some(parts.next()??.wrapping_mul(shift).wrapping_add(parts.next()??))
        } else {
            parts.try_fold(0u64, |hash, part| Some(hash.wrapping_mul(BASE).wrapping_add(mix(!part?))))
        }
    }
}
