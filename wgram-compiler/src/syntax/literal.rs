//! The pieces of Rust in the notation: strings and quoted marks with their escapes, types and paths.

use std::ops::Range;

/// A literal at the start of some text. Offsets are from its opening quote.
pub struct Literal {
    pub length: usize,
    pub value: Result<String, Flaw>,
}

pub enum Flaw {
    Unclosed,
    Escape(Range<usize>),
}

/// Scans from an opening quote to any of `closers`. `one_line` makes a bare line feed leave it unclosed.
pub fn quoted(text: &str, closers: &[char], one_line: bool) -> Literal {
    let mut value = Ok(String::new());
    let mut at = text.chars().next().map_or(0, char::len_utf8);
    while let Some(next) = text[at..].chars().next() {
        if next == '\n' && one_line {
            break;
        }
        let start = at;
        at += next.len_utf8();
        if closers.contains(&next) {
            return Literal { length: at, value };
        }
        let character = match next {
            '\\' if text[at..].starts_with('\n') => {
                at = text.len() - text[at..].trim_start_matches([' ', '\t', '\n']).len();
                continue;
            }
            '\\' => {
                let (length, character) = escape(&text[at..]);
                at += length;
                character
            }
            _ => Some(next),
        };
        match (&mut value, character) {
            (Ok(value), Some(character)) => value.push(character),
            (Ok(_), None) => value = Err(Flaw::Escape(start..at)),
            (Err(_), _) => {}
        }
    }
    Literal { length: at, value: Err(Flaw::Unclosed) }
}

/// The length and meaning of what follows a backslash.
fn escape(text: &str) -> (usize, Option<char>) {
    let hex = |digits: &str| {
        let digits = Some(digits).filter(|digits| !digits.starts_with(['+', '_']))?.replace('_', "");
        u32::from_str_radix(&digits, 16).ok().and_then(char::from_u32)
    };
    let Some(first) = text.chars().next() else { return (0, None) };
    let longer = match first {
        'x' => text.get(1..3).and_then(hex).filter(char::is_ascii).map(|character| (3, character)),
        'u' => text.strip_prefix("u{").and_then(|rest| {
            let end = rest.bytes().take(16).position(|byte| byte == b'}')?;
            Some((end + 3, hex(&rest[..end])?))
        }),
        'n' => Some((1, '\n')),
        'r' => Some((1, '\r')),
        't' => Some((1, '\t')),
        '0' => Some((1, '\0')),
        '\\' | '\'' | '"' => Some((1, first)),
        _ => None,
    };
    longer.map_or((first.len_utf8(), None), |(length, character)| (length, Some(character)))
}

/// Scans `r"..."` or `r#"..."#`, if the text starts with one.
pub fn raw(text: &str) -> Option<Literal> {
    let fenced = text.strip_prefix('r')?;
    let fence = &fenced[..fenced.len() - fenced.trim_start_matches('#').len()];
    let body = fenced[fence.len()..].strip_prefix('"')?;
    Some(match body.find(&format!("\"{fence}")) {
        Some(end) => Literal { length: end + 2 * fence.len() + 3, value: Ok(body[..end].to_owned()) },
        None => Literal { length: text.len(), value: Err(Flaw::Unclosed) },
    })
}

/// Scans a type, or a function's path up to its arguments: its length, and it without needless blanks.
pub fn rust_path(text: &str) -> Option<(usize, String)> {
    let is_in_name = |character: char| character.is_alphanumeric() || character == '_';
    let mut path = String::new();
    let mut length = 0;
    let mut depth = 0;
    for (at, character) in text.char_indices().filter(|(_, character)| !character.is_whitespace()) {
        match character {
            '(' if depth == 0 && !path.is_empty() => break,
            '<' | '(' | '[' => depth += 1,
            '>' | ')' | ']' if depth > 0 => depth -= 1,
            ',' | ';' if depth > 0 => {}
            ':' | '&' | '\'' | '#' => {}
            _ if is_in_name(character) => {}
            _ => break,
        }
        if at > length && is_in_name(character) && path.ends_with(is_in_name) {
            path.push(' ');
        }
        path.push(character);
        length = at + character.len_utf8();
    }
    (length > 0).then_some((length, path))
}

/// The value of a text that is just one string literal.
pub fn string_value(text: &str) -> Option<String> {
    let literal = raw(text).or_else(|| text.starts_with('"').then(|| quoted(text, &['"'], false)))?;
    literal.value.ok().filter(|_| literal.length == text.len())
}
