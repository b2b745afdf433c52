//! Telling rustc which way a branch seldom goes.

/// Marks a path that makes a call, so that rustc saves registers there and not round the path that makes none.
/// Marking the callee `#[cold]` instead would have it optimised for size.
#[cold]
#[inline]
pub const fn slow_path() {}

/// The condition, which is seldom true.
#[inline(always)]
pub const fn seldom(condition: bool) -> bool {
    if condition {
        slow_path();
    }
    condition
}
