//! Parses `rust [..]` and its kin. Only the form of a path is checked here: rustc judges what it names.

use std::str::FromStr;

use proc_macro2::TokenStream;

use super::cursor::{Cursor, Parsed};
use super::notion::metanotion;
use super::token::Kind;
use super::tree::{Name, Reach, RustCall};
use crate::diagnostic::Diagnostic;
use crate::limits;

/// `rust [type]`, in a metarule.
pub fn type_of_marks(cursor: &mut Cursor) -> Parsed<Name> {
    cursor.bump();
    let path = path(cursor, "a Rust type")?;
    if cursor.peek().is('(') {
        let help = "a metarule names a type, as in `rust [f64]`; a function is a member of a hyperrule";
        return Err(cursor.expected_with("`]`", |fault| fault.help(help)));
    }
    cursor.expect(']')?;
    Ok(path)
}

/// `keyword [path(ARGUMENTS) -> RESULTS]`, as a member.
pub fn call(cursor: &mut Cursor, reach: Reach, in_library: bool) -> Parsed<RustCall> {
    let keyword = cursor.bump();
    if !in_library && !matches!(reach, Reach::Pure | Reach::Effect) {
        let message = format!("only the library can say `{} [..]`", reach.keyword());
        let modules = if reach == Reach::Place { "`std::place`" } else { "`std::cell` or `std::array`" };
        return Err(Diagnostic::syntax(keyword, message)
            .help(format!("use the rules of {modules}; your own Rust goes in `rust [..]` or `effect [..]`"))
            .into());
    }
    let path = path(cursor, "the path of a Rust function")?;
    if !cursor.eat('(') {
        let help = format!("a call is written `{} [{}(ARGUMENTS) -> RESULT]`", reach.keyword(), path.text);
        return Err(cursor.expected_with("`(`", |fault| fault.help(help)));
    }
    let arguments = names(cursor, limits::PARAMETERS, "arguments")?;
    let results = if !cursor.eat_kind(&Kind::RightArrow) {
        Vec::new()
    } else if cursor.eat('(') {
        names(cursor, limits::RESULTS, "results")?
    } else {
        vec![name(cursor)?]
    };
    cursor.expect(']')?;
    Ok(RustCall { reach, path, arguments, results })
}

/// Passes `[` and the Rust after it.
fn path(cursor: &mut Cursor, what: &str) -> Parsed<Name> {
    cursor.bump();
    let Kind::Rust(text) = cursor.peek().kind.clone() else { return Err(cursor.expected(what)) };
    let span = cursor.bump();
    if !is_well_formed(&text) {
        return Err(Diagnostic::syntax(span, format!("this is not {what}")).into());
    }
    Ok(Name { text, span })
}

/// Whether generated code can hold it. The cheap tests come first: inside a macro, a text that Rust's lexer
/// refuses is an error of rustc's, and not a result.
fn is_well_formed(path: &str) -> bool {
    let mut open = Vec::new();
    let closes = |character| match character {
        '<' | '(' | '[' => {
            open.push(character);
            open.len() <= limits::NESTING
        }
        '>' => open.pop() == Some('<'),
        ')' => open.pop() == Some('('),
        ']' => open.pop() == Some('['),
        _ => true,
    };
    let is_balanced = path.chars().all(closes) && open.is_empty();
    let rest = path.replace("::", " ").replace("'static", " ").replace("r#", " ");
    let has_stray = rest.contains([':', '\'', '#']) || path.ends_with([':', '&', '#']);
    is_balanced && !has_stray && TokenStream::from_str(path).is_ok()
}

/// Parses `A, B)`.
fn names(cursor: &mut Cursor, limit: usize, what: &str) -> Parsed<Vec<Name>> {
    let names = cursor.list(name)?;
    match names.get(limit) {
        Some(extra) => Err(Diagnostic::too_large(extra.span, "this call", limit, what).into()),
        None => Ok(names),
    }
}

fn name(cursor: &mut Cursor) -> Parsed<Name> {
    let help = "each argument and result is one metanotion: give it its value in an earlier member";
    let name = metanotion(cursor, "a metanotion").map_err(|fault| fault.help(help))?;
    match cursor.peek().kind {
        Kind::Word(_) | Kind::Quoted(_) => {
            Err(cursor.expected_with("just one name", |fault| fault.help(help)))
        }
        _ => Ok(name),
    }
}
