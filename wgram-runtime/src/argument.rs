//! What an entry is given, and how that becomes a value.

use crate::definition::{Form, FormId};
use crate::text::{Speller, parse};
use crate::{Error, Heap, Notion, Value};

#[derive(Clone, Copy)]
pub enum Argument<'a> {
    /// A text to read, or the marks of a notion.
    Written(&'a str),
    Notion(&'a Notion),
    Count(u64),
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
        let runs: Vec<Written> = match (self, &forms[usize::from(form)]) {
            (Argument::Written(text), _) => lex(text).map_err(|at| Error::argument(index, name, text, at))?,
            (Argument::Notion(notion), _) => {
                notion.runs().iter().map(|&(mark, count)| (mark, count, 0)).collect()
            }
            (Argument::Count(count), Form::Tally { mark, .. }) => vec![(*mark, count, 0)],
            (Argument::Count(count), _) => return Err(Error::argument(index, name, &count.to_string(), 0)),
        };
        let mut speller = Speller::default();
        let spelt = runs.iter().try_for_each(|&(mark, count, _)| speller.add(heap, mark as u32, count));
        spelt.map_err(Error::limit)?;
        let text = speller.finish(heap);
        parse(heap, forms, form, text).map_err(|stop| {
            let (shown, runs) = match self {
                Argument::Written(text) => (text.to_owned(), runs),
                Argument::Notion(notion) => {
                    (notion.to_string(), lex(&notion.to_string()).unwrap_or_default())
                }
                Argument::Count(count) => (count.to_string(), runs),
            };
            let mut left = heap.marks_before(text, stop);
            let wrong = runs.iter().find(|run| left.checked_sub(run.1).map(|rest| left = rest).is_none());
            Error::argument(index, name, &shown, wrong.map_or(shown.len(), |run| run.2))
        })
    }
}

/// The runs that a text writes, or the byte at which it stops making sense.
fn lex(text: &str) -> Result<Vec<Written>, usize> {
    let (mut runs, mut rest) = (Vec::<Written>::new(), text);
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
