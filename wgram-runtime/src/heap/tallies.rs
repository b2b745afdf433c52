//! Tallies. One below 2⁶³ is a small number, and a larger one is a node.

use super::Heap;
use crate::{MarkKind, Stop, Value};

impl Heap {
    /// The length of a tally.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn count(&self, tally: Value) -> u64 {
        if tally.is_small() { tally.number() } else { self.large_count(tally) }
    }

    #[cold]
    fn large_count(&self, tally: Value) -> u64 {
        self.words[tally.start()].number() | 1 << 63
    }

    /// A tally. Generated code sums in 128 bits, so only a result can be too large.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn tally(&mut self, count: u128) -> Result<Value, Stop> {
        if count < 1 << 63 { Ok(Value::small(count as u64)) } else { self.large_tally(count) }
    }

    #[cold]
    fn large_tally(&mut self, count: u128) -> Result<Value, Stop> {
        let count = u64::try_from(count).map_err(|_| Stop::Tally)?;
        // It has the case of a small one, so that a tree can hold any tally bare.
        Ok(self.node(MarkKind::Real.case(), [Value::small(count)]))
    }

    /// The commonest sum, which seldom needs 128 bits.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn plus(&mut self, one: Value, other: Value) -> Result<Value, Stop> {
        match one.small_sum(other) {
            Some(sum) => Ok(sum),
            None => self.large_sum(one, other),
        }
    }

    #[cold]
    fn large_sum(&mut self, one: Value, other: Value) -> Result<Value, Stop> {
        self.tally(u128::from(self.count(one)) + u128::from(self.count(other)))
    }

    /// What is left of `whole`, unless it is less than `part`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn minus(&mut self, whole: Value, part: Value) -> Option<Value> {
        if whole.are_both_small(part) {
            whole.small_difference(part)
        } else {
            self.large_difference(whole, part)
        }
    }

    #[cold]
    fn large_difference(&mut self, whole: Value, part: Value) -> Option<Value> {
        let left = self.count(whole).checked_sub(self.count(part))?;
        Some(self.tally(left.into()).expect("it is no more than a tally"))
    }
}

/// The quotient and remainder, without a 128-bit division where it is not needed.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn divide(dividend: u128, divisor: u64) -> (u128, u64) {
    match u64::try_from(dividend) {
        Ok(dividend) => ((dividend / divisor).into(), dividend % divisor),
        Err(_) => (dividend / u128::from(divisor), (dividend % u128::from(divisor)) as u64),
    }
}

#[cfg(test)]
mod tests {
    use super::Heap;

    #[test]
    fn sums_and_differences_are_exact_across_the_small_limit() {
        let mut heap = Heap::default();
        let counts = [0, 1, (1 << 63) - 1, 1 << 63, u64::MAX];
        for (one, other) in counts.into_iter().flat_map(|one| counts.map(|other| (one, other))) {
            let [left, right] = [one, other].map(|count| heap.tally(count.into()).ok().unwrap());
            let found = [heap.plus(left, right).ok(), heap.minus(left, right)];
            let found = found.map(|it| it.map(|tally| (heap.count(tally), tally.is_small())));
            let expected = [one.checked_add(other), one.checked_sub(other)];
            assert_eq!(found, expected.map(|it| it.map(|count| (count, count < 1 << 63))));
        }
    }
}
