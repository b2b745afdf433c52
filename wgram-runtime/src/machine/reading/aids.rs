//! What the compiler has worked out about reading a grammar's texts.

use crate::Label;

/// Goes with each text that is read.
#[derive(Default)]
pub struct Reading {
    /// The procedure of `#![skip = rule]`.
    pub skip_rule: Option<Label>,
    /// Whether the grammar mentions `"\r"`, and so must see line ends as they are.
    pub keeps_returns: bool,
    pub idle: &'static [Idle],
    pub skeleton: &'static [Bone],
}

/// The values of a procedure that have no bearing on what can be read, with a bit for each.
#[derive(Clone, Copy, Default)]
pub struct Idle {
    pub procedure: Label,
    pub parameters: u32,
    pub results: u32,
}

/// A state of the skeleton: the grammar without its values and conditions, which reads all that the grammar
/// does, and more. Unless it says otherwise, each goes on to the next in the array.
#[derive(Clone, Copy)]
pub enum Bone {
    Terminal(&'static str),
    /// One character, in one of these ranges.
    Class(&'static [(char, char)]),
    Skip,
    Call(u32),
    /// Goes on both there and here.
    Fork(u32),
    /// Goes back to its caller or, if that is not known, to this state, which leads to every caller.
    Return(u32),
    /// Choices are dropped here, so getting this far matters to a rule that was already under way.
    Commit,
    /// The text must end.
    End,
    /// Anything can follow.
    Accept,
    Fail,
}
