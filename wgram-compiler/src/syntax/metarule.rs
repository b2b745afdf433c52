//! Parses the right side of a metarule.

use std::ops::RangeInclusive;

use regex_syntax::hir::{Class, HirKind};

use super::cursor::{Cursor, Parsed};
use super::notion::{notion, unexpected};
use super::rust;
use super::token::Kind;
use super::tree::{MetaAlternative, Notion, Piece};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::source::Span;

const RANGE: &str = "a range is written `a; ...; z`";

pub fn alternatives(cursor: &mut Cursor) -> Parsed<Vec<MetaAlternative>> {
    let mut alternatives = Vec::new();
    loop {
        let alternative = match cursor.rest() {
            [dots, ..] if dots.kind == Kind::Ellipsis => range(cursor, alternatives.pop())?,
            [word, open, ..] if word.is_word("chars") && open.is('[') => chars(cursor)?,
            [word, open, ..] if word.is_word("rust") && open.is('[') => {
                let path = rust::type_of_marks(cursor)?;
                MetaAlternative::Rust(path.text, path.span)
            }
            _ => MetaAlternative::Notion(notion(cursor, false)?),
        };
        alternatives.push(alternative);
        if alternatives.len() > limits::METARULE_ITEMS {
            let limit = limits::METARULE_ITEMS;
            return Err(Diagnostic::too_large(cursor.previous, "this metarule", limit, "alternatives").into());
        }
        if !cursor.eat(';') {
            break;
        }
    }
    let help = match cursor.peek().kind {
        Kind::Sign('.') | Kind::End => return Ok(alternatives),
        Kind::Sign(',') => "a metarule has no members: separate alternatives with `;`, and words with blanks",
        Kind::Text(_) => "a metarule has no terminals: write marks, in single quotes if they need them",
        Kind::Ellipsis => RANGE,
        Kind::Sign('[') => "here brackets follow only `chars` and `rust`, each as a whole alternative",
        _ if !matches!(
            alternatives.last(),
            Some(MetaAlternative::Notion(_) | MetaAlternative::Range(..))
        ) =>
        {
            "a class of marks is a whole alternative: give it a metarule of its own, and name that here"
        }
        _ => return Err(unexpected(cursor, "`;` or `.`")),
    };
    Err(cursor.expected_with("`;` or `.`", |fault| fault.help(help)))
}

/// Parses `...; z`, after the alternative `first`.
fn range(cursor: &mut Cursor, first: Option<MetaAlternative>) -> Parsed<MetaAlternative> {
    let dots = cursor.bump();
    let last = if cursor.eat(';') { Some(notion(cursor, false)?) } else { None };
    let no_mark =
        |span| Box::new(Diagnostic::syntax(span, "a range needs a single mark at each end").help(RANGE));
    let only_mark = |notion: Notion| match notion.pieces[..] {
        [Piece::Mark { mark, .. }] => Ok((mark..=mark, notion.span)),
        _ => Err(no_mark(notion.span)),
    };
    let (before, start) = match first {
        Some(MetaAlternative::Notion(notion)) => only_mark(notion)?,
        Some(MetaAlternative::Range(marks, span)) => (marks, span),
        _ => return Err(no_mark(dots)),
    };
    let (after, end) = only_mark(last.ok_or_else(|| no_mark(dots))?)?;
    if before.end() >= after.start() {
        let message =
            format!("this range does not ascend: {:?} does not come after {:?}", after.start(), before.end());
        return Err(Diagnostic::syntax(dots, message).note("marks are in the order of Unicode").into());
    }
    Ok(MetaAlternative::Range(*before.start()..=*after.end(), start.to(end)))
}

/// Parses `chars ["[a-z]"]`.
fn chars(cursor: &mut Cursor) -> Parsed<MetaAlternative> {
    let keyword = cursor.bump();
    cursor.bump();
    let (pattern, span) = cursor.string("a class of characters in a string")?;
    let ranges = class(&pattern, span)?;
    Ok(MetaAlternative::Chars(ranges, keyword.to(cursor.expect(']')?)))
}

fn class(pattern: &str, span: Span) -> Parsed<Vec<RangeInclusive<char>>> {
    let hir = regex_syntax::parse(pattern).map_err(|error| {
        let reason = match &error {
            regex_syntax::Error::Parse(error) => error.kind().to_string(),
            regex_syntax::Error::Translate(error) => error.kind().to_string(),
            _ => error.to_string(),
        };
        Diagnostic::syntax(span, format!("this is not a class of characters: {reason}"))
    })?;
    let class = match hir.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        HirKind::Class(Class::Bytes(class)) => class.to_unicode_class(),
        HirKind::Literal(literal) => match String::from_utf8_lossy(&literal.0).parse() {
            Ok(only) => return Ok(vec![only..=only]),
            Err(_) => None,
        },
        _ => None,
    };
    let Some(class) = class else {
        return Err(Diagnostic::syntax(span, "a class must match exactly one character")
            .help(r#"write it as in `chars ["[a-z_]"]` or `chars [r"\p{Greek}"]`, and repeat it with a metarule"#)
            .into());
    };
    if class.ranges().is_empty() {
        return Err(Diagnostic::syntax(span, "this class has no character").into());
    }
    Ok(class.iter().map(|range| range.start()..=range.end()).collect())
}
