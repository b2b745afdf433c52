//! Parses `#[..]` and `#![..]`.

use super::cursor::{Cursor, Parsed, did_you_mean};
use super::notion::notion;
use super::token::Kind;
use super::tree::Notion;
use crate::diagnostic::{Check, Diagnostic, Setting, nearest};
use crate::source::Span;

pub enum Attribute {
    /// `#[..]`, which is for what follows it.
    Outer(Flag),
    CommitFile,
    Levels(Setting, Vec<Check>),
    Representations,
    Skip(String, Span),
    SkipRule(Notion),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Flag {
    Commit,
    Token,
    Memo,
    Total,
    Reading,
    Private,
    Typed,
    Test,
}

const OF_RULE: [(&str, Flag); 8] = [
    ("commit", Flag::Commit),
    ("token", Flag::Token),
    ("memo", Flag::Memo),
    ("total", Flag::Total),
    ("reading", Flag::Reading),
    ("private", Flag::Private),
    ("typed", Flag::Typed),
    ("test", Flag::Test),
];
const OF_FILE: [&str; 6] = ["commit", "allow", "warn", "deny", "skip", "representations"];

impl Flag {
    /// What it must stand before.
    pub fn subject(self) -> &'static str {
        match self {
            Flag::Commit | Flag::Token | Flag::Memo | Flag::Total | Flag::Reading => "a hyperrule",
            Flag::Private => "a metarule",
            Flag::Typed => "an entry that is not a test",
            Flag::Test => "`fn`",
        }
    }
}

pub fn attribute(cursor: &mut Cursor) -> Parsed<Attribute> {
    cursor.expect('#')?;
    let of_file = cursor.eat('!');
    cursor.expect('[')?;
    let name = cursor.peek().word().ok_or_else(|| cursor.expected("the name of an attribute"))?.to_owned();
    let span = cursor.bump();
    let attribute = match (of_file, name.as_str()) {
        (true, "commit") => Attribute::CommitFile,
        (true, "allow") => levels(cursor, Setting::Allow)?,
        (true, "warn") => levels(cursor, Setting::Warn)?,
        (true, "deny") => levels(cursor, Setting::Deny)?,
        (true, "skip") => skip(cursor)?,
        (true, "representations") => Attribute::Representations,
        _ => match flag(&name) {
            Some(flag) if !of_file => Attribute::Outer(flag),
            _ => return Err(unknown(&name, span, of_file).into()),
        },
    };
    cursor.expect(']')?;
    Ok(attribute)
}

fn flag(name: &str) -> Option<Flag> {
    OF_RULE.iter().find(|(known, _)| *known == name).map(|&(_, flag)| flag)
}

fn skip(cursor: &mut Cursor) -> Parsed<Attribute> {
    const WHAT: &str = "a regular expression in a string, or a notion";
    cursor.expect('=')?;
    if matches!(cursor.peek().kind, Kind::Text(_)) {
        return cursor.string(WHAT).map(|(pattern, span)| Attribute::Skip(pattern, span));
    }
    let rule = notion(cursor, false)?;
    if rule.pieces.is_empty() { Err(cursor.expected(WHAT)) } else { Ok(Attribute::SkipRule(rule)) }
}

fn unknown(name: &str, span: Span, of_file: bool) -> Diagnostic {
    if OF_FILE.contains(&name) {
        return Diagnostic::syntax(span, format!("`{name}` applies to a whole file"))
            .help(format!("add a `!`, as in `#![{name}..]`"));
    }
    if flag(name).is_some() {
        return Diagnostic::syntax(span, format!("`{name}` applies to one rule"))
            .help(format!("write `#[{name}]` before the rule"));
    }
    let known = if of_file { OF_FILE.to_vec() } else { OF_RULE.map(|(name, _)| name).to_vec() };
    let fault = Diagnostic::syntax(span, format!("there is no attribute `{name}`"));
    let subject = if of_file { "file" } else { "rule" };
    match nearest(name, known.iter().copied()) {
        Some(nearest) => did_you_mean(fault, nearest),
        None => fault.help(format!("the attributes of a {subject} are `{}`", known.join("`, `"))),
    }
}

fn levels(cursor: &mut Cursor, setting: Setting) -> Parsed<Attribute> {
    cursor.expect('(')?;
    let checks = cursor.list(|cursor| {
        let name = cursor.peek().word().ok_or_else(|| cursor.expected("the name of a check"))?.to_owned();
        let span = cursor.bump();
        let fault = match Check::ALL.iter().find(|check| check.name() == name) {
            Some(&check) if check.default_setting().is_some() || setting == Setting::Deny => {
                return Ok(check);
            }
            Some(_) => Diagnostic::syntax(span, format!("`{name}` is always an error")),
            None => {
                let fault = Diagnostic::syntax(span, format!("there is no check `{name}`"));
                nearest(&name, Check::ALL.iter().map(|check| check.name()))
                    .into_iter()
                    .fold(fault, did_you_mean)
            }
        };
        Err(fault.into())
    })?;
    Ok(Attribute::Levels(setting, checks))
}
