//! Parses the left side of an entry, which is close to Rust.

use super::cursor::{Cursor, Parsed};
use super::notion::metanotion;
use super::token::{Kind, is_name};
use super::tree::{Name, Outcome, Parameter, Signature};
use crate::diagnostic::Diagnostic;
use crate::limits;

/// `pub fn name`, or a test's `fn name`, as a visibility and a name.
pub fn declaration(cursor: &mut Cursor) -> Parsed<(String, Name)> {
    if cursor.eat_word("fn") {
        return Ok((String::new(), identifier(cursor, "the test's name")?));
    }
    cursor.bump();
    let mut visibility = "pub".to_owned();
    if cursor.eat('(') {
        let Some(scope @ ("crate" | "super")) = cursor.peek().word() else {
            return Err(cursor.expected("`crate` or `super`"));
        };
        visibility = format!("pub({scope})");
        cursor.bump();
        cursor.expect(')')?;
    }
    cursor.bump();
    Ok((visibility, identifier(cursor, "the entry's name")?))
}

/// `(PARAMETERS) -> RESULT`.
pub fn signature(cursor: &mut Cursor) -> Parsed<Signature> {
    cursor.expect('(')?;
    let parameters = cursor.list(parameter)?;
    if let Some(extra) = parameters.get(limits::PARAMETERS) {
        return Err(
            Diagnostic::too_large(extra.name().span, "this entry", limits::PARAMETERS, "parameters").into()
        );
    }
    for (index, name) in parameters.iter().map(Parameter::name).enumerate() {
        if let Some(first) =
            parameters[..index].iter().map(Parameter::name).find(|first| first.text == name.text)
        {
            let fault = Diagnostic::syntax(name.span, format!("two parameters are called `{}`", name.text));
            return Err(fault.related(first.span, "the first").help("tell them apart with a digit").into());
        }
    }
    let result = if !cursor.eat_kind(&Kind::RightArrow) {
        Outcome::Notions(Vec::new())
    } else if cursor.eat_word("String") {
        Outcome::Text
    } else if cursor.eat('(') {
        let names = cursor.list(|cursor| metanotion(cursor, "a metanotion"))?;
        if let Some(extra) = names.get(limits::RESULTS) {
            return Err(Diagnostic::too_large(extra.span, "this entry", limits::RESULTS, "results").into());
        }
        Outcome::Notions(names)
    } else {
        Outcome::Notions(vec![metanotion(cursor, "`String`, a metanotion or a tuple of metanotions")?])
    };
    Ok(Signature { parameters, result })
}

/// A test's `() -> "text"`: what it must write, if that is given.
pub fn expectation(cursor: &mut Cursor) -> Parsed<Option<String>> {
    cursor.expect('(')?;
    if !cursor.eat(')') {
        let help = "a test has no parameters: write its values in its members, and its texts after `<-`";
        return Err(cursor.expected_with("`)`", |fault| fault.help(help)));
    }
    if !cursor.eat_kind(&Kind::RightArrow) {
        return Ok(None);
    }
    cursor.string("the text that the test must write, in a string").map(|(text, _)| Some(text))
}

fn parameter(cursor: &mut Cursor) -> Parsed<Parameter> {
    let name = identifier(cursor, "a parameter")?;
    if cursor.peek().is(':') {
        return Err(cursor.expected_with("`,` or `)`", |fault| {
            fault.help(
                "a parameter has no type: it is a metanotion if in capitals, and a text if in lower case",
            )
        }));
    }
    if is_name(&name.text) {
        Ok(Parameter::Notion(name))
    } else if name.text.contains(|letter: char| letter.is_ascii_uppercase()) {
        let message = format!("`{}` is neither a metanotion nor the name of a text", name.text);
        Err(Diagnostic::syntax(name.span, message)
            .help("write it all in capitals, or all in lower case")
            .into())
    } else {
        Ok(Parameter::Text(name))
    }
}

/// A name that Rust can spell, if only after `r#`.
fn identifier(cursor: &mut Cursor, what: &str) -> Parsed<Name> {
    let text = match &cursor.peek().kind {
        Kind::Word(word) | Kind::RawWord(word) if word.starts_with(|first: char| !first.is_ascii_digit()) => {
            word.clone()
        }
        _ => return Err(cursor.expected(what)),
    };
    let span = cursor.bump();
    if matches!(text.as_str(), "self" | "Self" | "super" | "crate" | "_") {
        return Err(Diagnostic::syntax(span, format!("Rust does not allow `{text}` as a name")).into());
    }
    Ok(Name { text, span })
}
