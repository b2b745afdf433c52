//! Telling rustc which paths are seldom taken.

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

/// Does rare work by way of a function in the user's crate. The address of one in another crate must be loaded, and
/// rustc moves that load out of a loop, to where every call pays for it.
#[cold]
#[inline(never)]
pub fn aside<R>(work: impl FnOnce() -> R) -> R {
    work()
}
