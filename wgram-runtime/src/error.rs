//! Why a run gave no result.

use std::{fmt, io};

use crate::Stop;
use crate::definition::Asker;
use crate::excerpt::Excerpt;

/// The most things that a message lists as expected.
const MOST_EXPECTED: usize = 16;
/// The most of a word that it shows as found instead.
const LONGEST_WORD: usize = 24;

/// Why a run gave no result. Its text is meant for people; its parts are also there as data.
pub struct Error(Box<Details>);

/// What sort of [`Error`] it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument is not a value of its metanotion.
    Argument,
    /// A text cannot be read.
    Syntax,
    /// There is no derivation.
    BlindAlley,
    /// An `error` member ended the run.
    Reported,
    /// The run reached a limit: on steps, depth, memory, a tally's size or a notion's length.
    Limit,
    /// The text could not be written.
    Io,
}

type Source = Box<dyn std::error::Error + Send + Sync>;

struct Details {
    kind: ErrorKind,
    message: String,
    excerpt: Option<Excerpt>,
    expected: Vec<String>,
    alley: Option<BlindAlley>,
    argument: Option<usize>,
    source: Option<Source>,
}

pub(crate) struct BlindAlley {
    pub notion: String,
    pub misfit: bool,
    pub asker: &'static Asker,
}

impl Error {
    /// What sort of error it is.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Whether the run was cut short, so that there may have been a result.
    #[must_use]
    pub fn is_limit(&self) -> bool {
        self.kind() == ErrorKind::Limit
    }

    /// What went wrong, without where. For an `error` member, this is just what it wrote.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line at which a text or an argument goes wrong, or that an `error at` names, from 1.
    #[must_use]
    pub fn line(&self) -> Option<usize> {
        self.0.excerpt.as_ref().map(|excerpt| excerpt.line)
    }

    /// The column in that line, in characters, from 1.
    #[must_use]
    pub fn column(&self) -> Option<usize> {
        self.0.excerpt.as_ref().map(|excerpt| excerpt.column)
    }

    /// The same place, in bytes from the start.
    #[must_use]
    pub fn offset(&self) -> Option<usize> {
        self.0.excerpt.as_ref().map(|excerpt| excerpt.offset)
    }

    /// What could have been read there: terminals in quotes, and the notions of `#[token]` rules.
    #[must_use]
    pub fn expected(&self) -> &[String] {
        &self.0.expected
    }

    /// The deepest notion that no rule derived, or the predicate that stopped a reading, shortened.
    #[must_use]
    pub fn notion(&self) -> Option<&str> {
        self.0.alley.as_ref().map(|alley| &*alley.notion)
    }

    /// The head of the rule, or the name of the entry, that asked for that notion.
    #[must_use]
    pub fn rule(&self) -> Option<&str> {
        self.0.alley.as_ref().map(|alley| alley.asker.rule)
    }

    /// The grammar file, line and column at which it asked.
    #[must_use]
    pub fn rule_position(&self) -> Option<(&str, usize, usize)> {
        self.0.alley.as_ref().map(|it| (it.asker.file, it.asker.line as usize, it.asker.column as usize))
    }

    /// Which argument is wrong, from 0.
    #[must_use]
    pub fn argument_index(&self) -> Option<usize> {
        self.0.argument
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Error(Box::new(Details {
            kind,
            message: message.into(),
            excerpt: None,
            expected: Vec::new(),
            alley: None,
            argument: None,
            source: None,
        }))
    }

    pub(crate) fn caused(kind: ErrorKind, message: String, source: Source) -> Self {
        let mut error = Error::new(kind, message);
        error.0.source = Some(source);
        error
    }

    pub(crate) fn at(mut self, excerpt: Option<Excerpt>) -> Self {
        self.0.excerpt = excerpt;
        self
    }

    pub(crate) fn argument(index: usize, name: &str, text: &str, offset: usize) -> Self {
        let fault = if offset == text.len() { "it ends too soon" } else { "it stops being one here" };
        let mut error = Error::new(
            ErrorKind::Argument,
            format!("argument {} is not a value of {name}: {fault}", index + 1),
        );
        error.0.argument = Some(index);
        error.at(Some(Excerpt::new(text, offset)))
    }

    /// `rest` is the text from where it cannot be read.
    pub(crate) fn syntax(rest: &str, expected: Vec<String>, predicate: Option<BlindAlley>) -> Self {
        let found = found(rest);
        let mismatch =
            (!expected.is_empty()).then(|| format!("expected {}, found {found}", either(&expected)));
        let condition =
            predicate.as_ref().map(|predicate| format!("this does not hold: {}", predicate.notion));
        let message = match (mismatch, condition) {
            // Mending either would let reading go on, and nothing says which was meant.
            (Some(mismatch), Some(condition)) => format!("{mismatch}, and {condition}"),
            (Some(only), None) | (None, Some(only)) => only,
            (None, None) => format!("did not expect {found}"),
        };
        let mut error = Error::new(ErrorKind::Syntax, message);
        error.0.expected = expected;
        error.0.alley = predicate;
        error
    }

    pub(crate) fn inside_token(rest: &str, expected: Vec<String>, token: Option<&str>) -> Self {
        let within = token.map(|token| format!(" in {token}")).unwrap_or_default();
        // Inside a token it is one character that does not fit, and not a word.
        let next = &rest[..rest.chars().next().map_or(0, char::len_utf8)];
        let message = format!("expected {}{within}, found {}", either(&expected), found(next));
        Error::unreadable(message, expected)
    }

    pub(crate) fn unreadable(message: String, expected: Vec<String>) -> Self {
        let mut error = Error::new(ErrorKind::Syntax, message);
        error.0.expected = expected;
        error
    }

    pub(crate) fn blind_alley(alley: Option<BlindAlley>) -> Self {
        let message = match &alley {
            None => "there is no derivation".to_owned(),
            Some(alley) if alley.misfit => format!("a rule's result does not fit: {}", alley.notion),
            Some(alley) if alley.notion.is_empty() => "no rule derives the empty notion".to_owned(),
            Some(alley) => format!("no rule derives: {}", alley.notion),
        };
        let mut error = Error::new(ErrorKind::BlindAlley, message);
        error.0.alley = alley;
        error
    }

    pub(crate) fn limit(stop: Stop) -> Self {
        let message = match stop {
            Stop::Steps => "the run reached its limit of steps",
            Stop::Depth => {
                "the run reached its limit of pending derivations and choices; does a recursion not end?"
            }
            Stop::Tally => "a tally grew past the limit of 18446744073709551615",
            Stop::Integer => "an integer is too large for Rust's i128",
            Stop::Spelling => "a notion that had to be spelt out grew past the limit of 256 MiB",
            Stop::Memory => "the run reached its limit of memory",
            Stop::Negation => "the run reached a limit: a notion depends on itself through `not` or `error`",
            Stop::Reported => return Error::new(ErrorKind::Reported, ""),
        };
        Error::new(ErrorKind::Limit, message)
    }

    pub(crate) fn io(source: io::Error) -> Self {
        Error::caused(ErrorKind::Io, format!("cannot write the text: {source}"), Box::new(source))
    }
}

/// The word or character that a text starts with.
fn found(rest: &str) -> String {
    match rest.chars().next() {
        None => "the end of the text".to_owned(),
        Some(next) if next.is_ascii_alphanumeric() => {
            let word: String =
                rest.chars().take_while(char::is_ascii_alphanumeric).take(LONGEST_WORD).collect();
            format!("{word:?}")
        }
        Some(next) if next.is_ascii() => format!("{:?}", next.to_string()),
        Some(next) => format!("{:?} (U+{:04X})", next.to_string(), next as u32),
    }
}

/// `a, b or c`, with three or more neighbouring characters as a range.
fn either(items: &[String]) -> String {
    let single = |item: &String| match *item.as_bytes() {
        [b'"', byte, b'"'] if byte.is_ascii_alphanumeric() => Some(byte),
        _ => None,
    };
    let runs = items.chunk_by(|a, b| single(a).zip(single(b)).is_some_and(|(a, b)| a + 1 == b));
    let ranges = runs.flat_map(|run| match run {
        [first, _, .., last] => vec![format!("{first} to {last}")],
        _ => run.to_vec(),
    });
    let mut shown: Vec<String> = ranges.collect();
    if shown.len() > MOST_EXPECTED {
        let more = shown.split_off(MOST_EXPECTED - 1).len();
        shown.push(format!("one of {more} more"));
    }
    match shown.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => shown.concat(),
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.excerpt {
            Some(at) if self.kind() == ErrorKind::Argument => {
                write!(f, "{}\n{}", self.0.message, at.picture)?
            }
            Some(at) => {
                write!(f, "line {}, column {}: {}\n{}", at.line, at.column, self.0.message, at.picture)?
            }
            None => f.write_str(&self.0.message)?,
        }
        if let Some(BlindAlley { asker: Asker { rule, file, line, column }, misfit, .. }) = &self.0.alley {
            let verb = if *misfit { "given" } else { "asked for" };
            write!(f, "\n  {verb} by `{rule}` at {file}:{line}:{column}")?;
        }
        Ok(())
    }
}

/// As readable as `Display`, since this is what `unwrap` and `main` show.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.source.as_deref().map(|source| source as _)
    }
}
