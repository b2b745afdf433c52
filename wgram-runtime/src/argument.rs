//! What an entry is given, and how that becomes a value.

use crate::definition::{Form, FormId};
use crate::notion::{NotionRun, Refusal, value_of};
use crate::typed::View;
use crate::{Error, Heap, Notion, Value};

#[derive(Clone, Copy)]
pub enum Argument<'a> {
    /// A text to read, or the marks of a notion.
    Written(&'a str),
    Notion(&'a Notion),
    Count(u64),
    Typed(View<'a>),
}

/// What can stand for a metanotion. `TALLY` says whether its values are tallies.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot stand for this metanotion",
    note = "pass a `&str` of marks, a `&Notion`, or a `u64` if the metanotion's values are tallies"
)]
pub trait Marks<'a, const TALLY: bool> {
    fn argument(self) -> Argument<'a>;
}

impl<'a, const TALLY: bool> Marks<'a, TALLY> for &'a str {
    fn argument(self) -> Argument<'a> {
        Argument::Written(self)
    }
}

impl<'a, const TALLY: bool> Marks<'a, TALLY> for &'a String {
    fn argument(self) -> Argument<'a> {
        Argument::Written(self)
    }
}

impl<'a, const TALLY: bool> Marks<'a, TALLY> for &'a Notion {
    fn argument(self) -> Argument<'a> {
        Argument::Notion(self)
    }
}

impl<'a> Marks<'a, true> for u64 {
    fn argument(self) -> Argument<'a> {
        Argument::Count(self)
    }
}

/// A run of marks, and the byte of the argument at which it is written.
type Written = (char, u64, usize);

impl Argument<'_> {
    /// The value for the parameter `name`, which is the entry's `index`th.
    pub(crate) fn value(
        self,
        heap: &mut Heap,
        forms: &[Form],
        (index, name, form): (usize, &str, FormId),
    ) -> Result<Value, Error> {
        // The length and the first byte of each run, as a message shows the argument.
        let mut places: Vec<(u64, usize)> = Vec::new();
        let value = match (self, &forms[usize::from(form)]) {
            (Argument::Written(text), _) => {
                let runs = lex(text).map_err(|at| Error::argument(index, name, text, at))?;
                places.extend(runs.iter().map(|&(_, count, at)| (count, at)));
                value_of(heap, forms, form, runs.iter().map(|&(mark, count, _)| NotionRun::Char(mark, count)))
            }
            (Argument::Typed(typed), _) => match typed.store(heap, forms, form).transpose() {
                Some(stored) => stored.map_err(Refusal::Stop),
                None => return Err(Error::argument(index, name, &typed.beginning(), 0)),
            },
            (Argument::Notion(notion), _) => value_of(heap, forms, form, notion.runs()),
            (Argument::Count(count), &Form::Tally { mark, .. }) => {
                places.push((count, 0));
                value_of(heap, forms, form, [NotionRun::Char(mark, count)].into_iter())
            }
            (Argument::Count(count), _) => return Err(Error::argument(index, name, &count.to_string(), 0)),
        };
        let mut left = match value {
            Ok(value) => return Ok(value),
            Err(Refusal::Stop(stop)) => return Err(Error::limit(stop)),
            Err(Refusal::After(marks)) => marks,
        };
        let shown = match self {
            Argument::Written(text) => text.to_owned(),
            Argument::Notion(notion) => notion.shown(|count, at| places.push((count, at))),
            Argument::Count(count) => count.to_string(),
            Argument::Typed(typed) => typed.beginning(),
        };
        for (count, at) in places {
            let Some(rest) = left.checked_sub(count) else {
                return Err(Error::argument(index, name, &shown, at));
            };
            left = rest;
        }
        Err(Error::argument(index, name, &shown, shown.len()))
    }
}

/// The runs that a text writes, or the byte at which it stops making sense.
fn lex(text: &str) -> Result<Vec<Written>, usize> {
    let mut runs: Vec<Written> = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let at = text.len() - rest.len();
        rest = &rest[first.len_utf8()..];
        match first {
            '-' | '\u{feff}' => {}
            _ if first.is_whitespace() => {}
            '\'' => runs.push((quoted(&mut rest).ok_or(at)?, 1, at)),
            '^' => {
                let digits;
                (digits, rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
                runs.last_mut().ok_or(at)?.1 = digits.parse().map_err(|_| at)?;
            }
            _ => runs.push((first, 1, at)),
        }
    }
    Ok(runs)
}

/// Takes a mark and its closing quote, with Rust's escapes.
fn quoted(rest: &mut &str) -> Option<char> {
    let mut chars = rest.chars();
    let mark = match chars.next()? {
        '\\' => match chars.next()? {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            '0' => '\0',
            'u' => {
                let (digits, after) = chars.as_str().strip_prefix('{')?.split_once('}')?;
                chars = after.chars();
                char::from_u32(u32::from_str_radix(digits, 16).ok()?)?
            }
            other => other,
        },
        mark => mark,
    };
    *rest = chars.as_str().strip_prefix('\'')?;
    Some(mark)
}
