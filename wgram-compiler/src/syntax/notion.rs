//! Parses marks and names.

use super::cursor::{Cursor, Parsed};
use super::lexer::stray;
use super::pasted;
use super::token::{Kind, is_name, is_plain_mark};
use super::tree::{Name, Notion, Piece};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::source::Span;

/// Marks and names, perhaps none. In an entry, `<-` ends them.
pub fn notion(cursor: &mut Cursor, in_entry: bool) -> Parsed<Notion> {
    let mut pieces = Vec::new();
    let mut span: Option<Span> = None;
    let mut dash = None;
    loop {
        let token = cursor.peek();
        let starts_word = span.is_none_or(|span| span.end != token.span.start);
        match token.kind {
            Kind::Word(ref word) => word_pieces(word, token.span, starts_word, &mut pieces)?,
            Kind::Quoted(mark) => pieces.push(Piece::Mark { mark, starts_word }),
            Kind::Sign(mark) if is_plain_mark(mark) => pieces.push(Piece::Mark { mark, starts_word }),
            Kind::LeftArrow if !in_entry && is_ascii_arrow(token.span) => {
                pieces.push(Piece::Mark { mark: '<', starts_word });
            }
            Kind::RightArrow if is_ascii_arrow(token.span) => {
                pieces.push(Piece::Mark { mark: '>', starts_word: true });
            }
            Kind::Sign('-') | Kind::Dash(_) => {
                if let Kind::Dash(character) = token.kind {
                    dash = Some((character, token.span));
                }
                cursor.bump();
                continue;
            }
            Kind::Sign('^') => repeat(cursor, &mut pieces)?,
            _ => break,
        }
        let last = cursor.bump();
        span = Some(span.unwrap_or(last).to(last));
    }
    if let (None, Some((dash, span))) = (span, dash) {
        let message = format!("{} alone means nothing", pasted::describe(dash));
        return Err(Diagnostic::syntax(span, message)
            .help("write `'-'` for a minus sign, or `EMPTY`")
            .into());
    }
    Ok(Notion { pieces, span: span.unwrap_or(cursor.peek().span) })
}

/// Passes the `^` of `i^20`, and repeats the last piece as often as the next word says.
fn repeat(cursor: &mut Cursor, pieces: &mut Vec<Piece>) -> Parsed<()> {
    const HELP: &str = "`i^20` is twenty `i`s, and the mark is written `'^'`";
    let caret = cursor.bump();
    let Some(piece) = pieces.pop() else {
        return Err(Diagnostic::syntax(caret, "there is nothing here for `^` to repeat").help(HELP).into());
    };
    let Some(digits) = cursor.peek().word().filter(|word| word.bytes().all(|byte| byte.is_ascii_digit()))
    else {
        return Err(cursor.expected_with("a count", |fault| fault.help(HELP)));
    };
    let count: usize = digits.parse().unwrap_or(usize::MAX);
    if pieces.len().saturating_add(count) > limits::NOTION_ITEMS {
        let span = caret.to(cursor.peek().span);
        return Err(Diagnostic::too_large(
            span,
            "this notion",
            limits::NOTION_ITEMS,
            "marks and metanotions",
        )
        .help("`std::tally` makes larger tallies from numerals and products")
        .into());
    }
    pieces.extend((0..count).map(|index| match piece {
        Piece::Mark { mark, .. } if index > 0 => Piece::Mark { mark, starts_word: false },
        _ => piece.clone(),
    }));
    Ok(())
}

/// `<-` and `->` are each a mark and a hyphen, but `←` and `→` are not.
fn is_ascii_arrow(span: Span) -> bool {
    span.range().len() == 2
}

/// Cuts a word such as `aVALUE1i` into marks and names.
pub fn word_pieces(word: &str, span: Span, starts_word: bool, pieces: &mut Vec<Piece>) -> Parsed<()> {
    let bytes = word.as_bytes();
    // Offsets in the word are offsets in the text, unless it held a ligature or the like.
    let part = |start: usize, end: usize| match span.range() {
        whole if whole.len() == bytes.len() => Span::new(span.file, whole.start + start..whole.start + end),
        _ => span,
    };
    let mut at = 0;
    while at < bytes.len() {
        let start = at;
        at += 1;
        match bytes[start] {
            b'_' => return Err(stray('_', part(start, at)).into()),
            b'A'..=b'Z' => {
                at += bytes[at..].iter().take_while(|byte| byte.is_ascii_uppercase()).count();
                at += bytes[at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
                pieces.push(Piece::Name(Name { text: word[start..at].to_owned(), span: part(start, at) }));
            }
            mark => pieces.push(Piece::Mark { mark: mark as char, starts_word: starts_word && start == 0 }),
        }
    }
    Ok(())
}

/// Just one name, which is `what` the rule needs here.
pub fn metanotion(cursor: &mut Cursor, what: &str) -> Parsed<Name> {
    match cursor.peek().word() {
        Some(word) if is_name(word) => Ok(Name { text: word.to_owned(), span: cursor.bump() }),
        _ => Err(cursor.expected(what)),
    }
}

/// Says why the next token is most likely here.
pub fn unexpected(cursor: &Cursor, expected: &str) -> Box<Diagnostic> {
    let help = match cursor.peek().kind {
        Kind::Sign(':') | Kind::DoubleColon => {
            "if a new rule starts here, the one before it lacks its full stop"
        }
        Kind::Text(_) | Kind::Word(_) | Kind::Quoted(_) => "separate members with a comma",
        Kind::Sign('[') => {
            "brackets follow only `not` and `error`, `rust` and `effect`, each at the start of a member"
        }
        Kind::Sign('!') => "a `!` that commits is a member of its own, between commas; the mark is `'!'`",
        Kind::Sign('#') => return stray('#', cursor.peek().span).into(),
        Kind::Ellipsis => "a range can stand only in a metarule",
        Kind::LeftArrow => "only a member of an entry can read a text",
        _ => return cursor.expected(expected),
    };
    cursor.expected_with(expected, |fault| fault.help(help))
}
