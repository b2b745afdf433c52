//! Parses `#[..]` and `#![..]`.

use super::cursor::{Cursor, Parsed};
use crate::diagnostic::{Check, Diagnostic, Setting, nearest};
use crate::source::Span;

pub enum Attribute {
    Commit,
    Token,
    Memo,
    CommitFile,
    Levels(Setting, Vec<Check>),
    Skip(String, Span),
}

const OF_RULE: [&str; 3] = ["commit", "token", "memo"];
const OF_FILE: [&str; 5] = ["commit", "allow", "warn", "deny", "skip"];

pub fn attribute(cursor: &mut Cursor) -> Parsed<Attribute> {
    cursor.expect('#')?;
    let of_file = cursor.eat('!');
    cursor.expect('[')?;
    let name = cursor.peek().word().ok_or_else(|| cursor.expected("the name of an attribute"))?.to_owned();
    let span = cursor.bump();
    let attribute = match (of_file, name.as_str()) {
        (false, "commit") => Attribute::Commit,
        (false, "token") => Attribute::Token,
        (false, "memo") => Attribute::Memo,
        (true, "commit") => Attribute::CommitFile,
        (true, "allow") => levels(cursor, Setting::Allow)?,
        (true, "warn") => levels(cursor, Setting::Warn)?,
        (true, "deny") => levels(cursor, Setting::Deny)?,
        (true, "skip") => {
            cursor.expect('=')?;
            let (pattern, span) = cursor.string("a regular expression in a string")?;
            Attribute::Skip(pattern, span)
        }
        _ => return Err(unknown(&name, span, of_file).into()),
    };
    cursor.expect(']')?;
    Ok(attribute)
}

fn unknown(name: &str, span: Span, of_file: bool) -> Diagnostic {
    if OF_FILE.contains(&name) {
        return Diagnostic::syntax(span, format!("`{name}` applies to a whole file"))
            .help(format!("add a `!`, as in `#![{name}..]`"));
    }
    if OF_RULE.contains(&name) {
        return Diagnostic::syntax(span, format!("`{name}` applies to one rule"))
            .help(format!("write `#[{name}]` before the rule"));
    }
    let known: &[&str] = if of_file { &OF_FILE } else { &OF_RULE };
    let help = match nearest(name, known.iter().copied()) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => format!(
            "the attributes of a {} are `{}`",
            if of_file { "file" } else { "rule" },
            known.join("`, `")
        ),
    };
    Diagnostic::syntax(span, format!("there is no attribute `{name}`")).help(help)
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
                let mut fault = Diagnostic::syntax(span, format!("there is no check `{name}`"));
                let nearest = nearest(&name, Check::ALL.iter().map(|check| check.name()));
                fault.helps.extend(nearest.map(|nearest| format!("did you mean `{nearest}`?")));
                fault
            }
        };
        Err(fault.into())
    })?;
    Ok(Attribute::Levels(setting, checks))
}
