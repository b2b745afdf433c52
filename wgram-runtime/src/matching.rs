//! Small parts of matching that need no heap.

use crate::Value;

/// Whether a mark, which is stored as its code point, is in one of these ranges, which are in order.
#[inline]
pub fn in_class(mark: Value, ranges: &[(char, char)]) -> bool {
    let place = ranges.partition_point(|&(_, last)| u64::from(last) < mark.number());
    ranges.get(place).is_some_and(|&(first, _)| u64::from(first) <= mark.number())
}

/// The counts, up to `most`, of which `divisor` times leaves from none to `slack` of the dividend: the first, and how
/// many there are.
#[inline]
pub fn counts(dividend: Option<u128>, divisor: u128, slack: u128, most: u128) -> (u128, u128) {
    let Some(dividend) = dividend else { return (0, 0) };
    let first = dividend.saturating_sub(slack).div_ceil(divisor);
    let last = most.min(dividend / divisor);
    (first, (last + 1).saturating_sub(first))
}

/// A table that has a row for every value has none for this one.
#[cold]
pub fn no_row() -> ! {
    unreachable!("a value is not of its form")
}
