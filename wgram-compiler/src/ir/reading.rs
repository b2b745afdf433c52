//! What the runtime is told about reading a grammar's texts. It has a twin of each type.

use super::ops::{Chars, ProcId};

/// How many ranges of a class a message shows.
const MOST_RANGES: usize = 6;

#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub idle: Vec<Idle>,
    /// Empty unless some op is a `CanFollow`.
    pub skeleton: Vec<Bone>,
}

/// The values of a procedure that have no bearing on what can be read, with a bit for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Idle {
    pub procedure: ProcId,
    pub parameters: u32,
    pub results: u32,
}

/// A state of the skeleton: the grammar without its values and conditions, which reads all that the grammar
/// does, and more. Unless it says otherwise, each goes on to the next in the array.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Bone {
    Terminal(String),
    /// One of these characters.
    Class(Chars),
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

/// What a class of characters is called where one is expected, such as `[0-9a-f]`.
pub fn class_name(ranges: &[(char, char)]) -> String {
    let is_wide = ranges.last().is_some_and(|&(_, last)| last == char::MAX);
    let shown = if is_wide { gaps(ranges) } else { ranges.to_vec() };
    if shown.is_empty() {
        return if is_wide { "any character" } else { "[]" }.to_owned();
    }
    let range = |&(first, last): &(char, char)| match first == last {
        true => first.escape_debug().to_string(),
        false => format!("{}-{}", first.escape_debug(), last.escape_debug()),
    };
    let listed: String = shown.iter().take(MOST_RANGES).map(range).collect();
    format!(
        "[{}{listed}{}]",
        if is_wide { "^" } else { "" },
        if shown.len() > MOST_RANGES { "…" } else { "" }
    )
}

/// The characters that come before the last range, and are in none.
fn gaps(ranges: &[(char, char)]) -> Vec<(char, char)> {
    let mut gaps = Vec::new();
    let mut next = '\0';
    for &(first, last) in ranges {
        gaps.extend((next..first).next_back().map(|end| (next, end)));
        next = (last..=char::MAX).nth(1).unwrap_or(last);
    }
    gaps
}

#[cfg(test)]
mod tests {
    use super::class_name;

    #[test]
    fn a_class_is_named_by_its_ranges_or_by_what_it_lacks() {
        assert_eq!(class_name(&[('0', '9'), ('_', '_')]), "[0-9_]");
        assert_eq!(class_name(&[('\0', '\t'), ('\x0b', '`'), ('{', char::MAX)]), r"[^\na-z]");
        assert_eq!(class_name(&[('\0', char::MAX)]), "any character");
    }
}
