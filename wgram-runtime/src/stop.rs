//! Why a run ends before its search does.

/// Only a number, so that passing it up costs generated code nothing. The machine holds any details.
///
/// It is as wide as a value, or rustc would split each value that shares a `Result` with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u64)]
pub enum Stop {
    Steps,
    Depth,
    Tally,
    /// An integer is passed to Rust, and does not fit an `i128`.
    Integer,
    Spelling,
    Memory,
    /// A notion was asked for inside a `not` that its own derivation is waiting on.
    Negation,
    /// An `error` member.
    Reported,
}
