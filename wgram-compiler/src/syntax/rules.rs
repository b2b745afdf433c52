//! Parses notions, members and the right sides of rules.

use super::cursor::{Cursor, Parsed};
use super::lexer::stray;
use super::pasted;
use super::token::Kind;
use super::tree::{Member, Name, Notion, Parameter, Piece};
use crate::diagnostic::{Diagnostic, nearest};
use crate::grammar::is_plain_mark;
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

/// The right side of a metarule, with its ranges spelt out.
pub fn meta_alternatives(cursor: &mut Cursor) -> Parsed<Vec<Notion>> {
    let mut alternatives = Vec::new();
    loop {
        if cursor.eat_kind(&Kind::Ellipsis) {
            let dots = cursor.previous;
            let last = if cursor.eat(';') { Some(notion(cursor, false)?) } else { None };
            let range = range(alternatives.last(), dots, last.as_ref())?;
            alternatives.extend(range);
            alternatives.extend(last);
        } else {
            alternatives.push(notion(cursor, false)?);
        }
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
        _ => return Err(unexpected(cursor, "`;` or `.`")),
    };
    Err(cursor.expected_with("`;` or `.`", |fault| fault.help(help)))
}

const RANGE: &str = "a range is written `a; ...; z`";

/// The marks strictly between two alternatives.
fn range(first: Option<&Notion>, dots: Span, last: Option<&Notion>) -> Parsed<Vec<Notion>> {
    let end = |notion: Option<&Notion>| match notion.map(|notion| &notion.pieces[..]) {
        Some(&[Piece::Mark { mark, .. }]) => Ok(mark),
        _ => {
            let span = notion.map_or(dots, |notion| notion.span);
            Err(Box::new(Diagnostic::syntax(span, "a range needs a single mark at each end").help(RANGE)))
        }
    };
    let (first, last) = (end(first)?, end(last)?);
    if first >= last {
        let message = format!("this range does not ascend: {last:?} does not come after {first:?}");
        return Err(Diagnostic::syntax(dots, message).note("marks are in the order of Unicode").into());
    }
    if (first..=last).nth(limits::RANGE_MARKS).is_some() {
        return Err(Diagnostic::too_large(dots, "this range", limits::RANGE_MARKS, "marks").into());
    }
    let alternative = |mark| Notion { pieces: vec![Piece::Mark { mark, starts_word: true }], span: dots };
    Ok((first..last).skip(1).map(alternative).collect())
}

/// The right side of a hyperrule.
pub fn alternatives(cursor: &mut Cursor) -> Parsed<Vec<Vec<Member>>> {
    let mut alternatives = Vec::new();
    loop {
        alternatives.push(Members { cursor, parameters: None, count: 0 }.list(0)?);
        match cursor.peek().kind {
            Kind::Sign(';') => cursor.bump(),
            Kind::Sign('.') | Kind::End => return Ok(alternatives),
            _ => return Err(unexpected(cursor, "`,`, `;` or `.`")),
        };
    }
}

/// The right side of an entry.
pub fn entry_members(cursor: &mut Cursor, parameters: &[Parameter]) -> Parsed<Vec<Member>> {
    let members = Members { cursor, parameters: Some(parameters), count: 0 }.list(0)?;
    match cursor.peek().kind {
        Kind::Sign('.') | Kind::End => Ok(members),
        Kind::Sign(';') => Err(cursor.expected_with("`,` or `.`", |fault| {
            fault.help("an entry has one alternative: move these into a hyperrule")
        })),
        _ => Err(unexpected(cursor, "`,` or `.`")),
    }
}

/// Says why the next token is most likely here.
fn unexpected(cursor: &Cursor, expected: &str) -> Box<Diagnostic> {
    let help = match cursor.peek().kind {
        Kind::Sign(':') | Kind::DoubleColon => {
            "if a new rule starts here, the one before it lacks its full stop"
        }
        Kind::Text(_) | Kind::Word(_) | Kind::Quoted(_) => "separate members with a comma",
        Kind::Sign('[') => "brackets follow only `not` and `error`, each at the start of a member",
        Kind::Sign(mark @ ('#' | '!')) => return stray(mark, cursor.peek().span).into(),
        Kind::Ellipsis => "a range can stand only in a metarule",
        Kind::LeftArrow => "only a member of an entry can read a text",
        _ => return cursor.expected(expected),
    };
    cursor.expected_with(expected, |fault| fault.help(help))
}

/// Parses the members of one alternative or entry.
struct Members<'a, 'tokens> {
    cursor: &'a mut Cursor<'tokens>,
    /// In an entry, its parameters.
    parameters: Option<&'a [Parameter]>,
    count: usize,
}

impl Members<'_, '_> {
    fn list(&mut self, depth: usize) -> Parsed<Vec<Member>> {
        let mut members = Vec::new();
        loop {
            self.count += 1;
            if self.count > limits::ALTERNATIVE_MEMBERS {
                let (span, limit) = (self.cursor.peek().span, limits::ALTERNATIVE_MEMBERS);
                return Err(Diagnostic::too_large(span, "this alternative", limit, "members").into());
            }
            let member = self.member(depth)?;
            members.push(match self.parameters {
                Some(parameters) if self.cursor.eat_kind(&Kind::LeftArrow) => {
                    Member::Read { member: Box::new(member), text: self.text(parameters, depth)? }
                }
                _ => member,
            });
            if !self.cursor.eat(',') {
                return Ok(members);
            }
        }
    }

    fn member(&mut self, depth: usize) -> Parsed<Member> {
        let bracketed = match self.cursor.rest() {
            [word, open, ..] if word.is_word("not") && open.is('[') => Member::Not,
            [word, open, ..] if word.is_word("error") && open.is('[') => Member::Error,
            [first, ..] if matches!(first.kind, Kind::Text(_)) => {
                return self.cursor.string("a terminal").map(|(text, span)| Member::Terminal(text, span));
            }
            _ => return notion(self.cursor, self.parameters.is_some()).map(Member::Notion),
        };
        let (word, open) = (self.cursor.bump(), self.cursor.bump());
        if depth == limits::NESTING {
            return Err(
                Diagnostic::too_large(word, "this member", limits::NESTING, "levels of brackets").into()
            );
        }
        let members = self.list(depth + 1)?;
        match self.cursor.peek().kind {
            Kind::Sign(']') => Ok(bracketed(members, word.to(self.cursor.bump()))),
            Kind::Sign('.' | ';') | Kind::End => Err(self.cursor.expected_with("`,` or `]`", |fault| {
                fault.related(open, "this is still open").note("brackets hold members, but no alternatives")
            })),
            _ => Err(unexpected(self.cursor, "`,` or `]`")),
        }
    }

    /// The parameter that is named after `<-`.
    fn text(&mut self, parameters: &[Parameter], depth: usize) -> Parsed<usize> {
        if depth > 0 {
            let fault = Diagnostic::syntax(self.cursor.previous, "a text cannot be read inside brackets");
            return Err(fault
                .help("put `<-` after the closing bracket, or move the brackets into a rule")
                .into());
        }
        let (Kind::Word(word) | Kind::RawWord(word)) = self.cursor.peek().kind.clone() else {
            return Err(self.cursor.expected("the name of a text"));
        };
        let span = self.cursor.bump();
        let texts = parameters.iter().enumerate().filter_map(|(index, parameter)| match parameter {
            Parameter::Text(name) => Some((index, name.text.as_str())),
            Parameter::Notion(_) => None,
        });
        if let Some((index, _)) = texts.clone().find(|&(_, name)| name == word) {
            return Ok(index);
        }
        let help = match nearest(&word, texts.map(|(_, name)| name)) {
            Some(name) => format!("did you mean `{name}`?"),
            None => "a text is a parameter whose name is in lower case".to_owned(),
        };
        Err(Diagnostic::syntax(span, format!("this entry has no text called `{word}`")).help(help).into())
    }
}
