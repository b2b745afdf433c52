//! Printing a typed value as `#[derive(Debug)]` would.

use std::fmt::{self, Debug, Formatter, Write};

use super::view::{Seen, View};

const LINE: usize = 80;

enum Pending<'a> {
    /// With whether it is the first in its brackets.
    Part(View<'a>, bool),
    Close(&'static str),
}

/// A user's mark is shown by its `Display`, which is all that it must have.
pub fn debug(value: View<'_>, f: &mut Formatter<'_>) -> fmt::Result {
    let mut pending = Vec::new();
    let mut depth = usize::from(open(value, &mut pending, f)?);
    while let Some(next) = pending.pop() {
        match next {
            Pending::Part(part, is_first) => {
                if f.alternate() {
                    new_line(!is_first, depth, f)?;
                } else if !is_first {
                    f.write_str(", ")?;
                }
                depth += usize::from(open(part, &mut pending, f)?);
            }
            Pending::Close(bracket) => {
                depth -= 1;
                if f.alternate() {
                    new_line(true, depth, f)?;
                }
                f.write_str(bracket)?;
            }
        }
    }
    Ok(())
}

impl View<'_> {
    /// As much as a message shows.
    pub(crate) fn beginning(self) -> String {
        struct Whole<'a>(View<'a>);
        impl Debug for Whole<'_> {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                debug(self.0, f)
            }
        }
        let mut shown = Bounded(String::new());
        let is_whole = write!(shown, "{:?}", Whole(self)).is_ok();
        if is_whole { shown.0 } else { shown.0 + " …" }
    }
}

/// Refuses to grow much past one line.
struct Bounded(String);

impl Write for Bounded {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.extend(text.chars().take(LINE));
        if self.0.len() > LINE { Err(fmt::Error) } else { Ok(()) }
    }
}

/// Writes a value up to its parts, and says whether it has left a bracket open for them.
fn open<'a>(
    value: View<'a>,
    pending: &mut Vec<Pending<'a>>,
    f: &mut Formatter<'_>,
) -> Result<bool, fmt::Error> {
    let mut parts = Vec::new();
    let mut brackets = ("(", ")");
    match value.0 {
        Seen::Tally(count) => count.fmt(f)?,
        Seen::Char(mark) => mark.fmt(f)?,
        Seen::String(marks) => marks.fmt(f)?,
        Seen::Real(real) => real.fmt(f)?,
        Seen::Integer(integer) => integer.fmt(f)?,
        Seen::Notion(notion) => notion.fmt(f)?,
        Seen::User(mark) => fmt::Display::fmt(mark.as_mark(), f)?,
        Seen::Node(node) => f.write_str(node.open(&mut parts).name())?,
        Seen::List(list, elements) => {
            elements(list, &mut parts);
            brackets = ("[", "]");
            if parts.is_empty() {
                f.write_str("[]")?;
            }
        }
    }
    if parts.is_empty() {
        return Ok(false);
    }
    f.write_str(brackets.0)?;
    pending.push(Pending::Close(brackets.1));
    pending.extend(parts.into_iter().enumerate().rev().map(|(index, part)| Pending::Part(part, index == 0)));
    Ok(true)
}

fn new_line(after_a_part: bool, depth: usize, f: &mut Formatter<'_>) -> fmt::Result {
    f.write_str(if after_a_part { ",\n" } else { "\n" })?;
    (0..depth).try_for_each(|_| f.write_str("    "))
}
