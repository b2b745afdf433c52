//! A place in a text, as a person would look it up.

use unicode_width::UnicodeWidthChar;

/// How many characters of the line are shown on each side of the place.
const CONTEXT: usize = 50;

#[derive(Debug)]
pub(crate) struct Excerpt {
    /// In bytes.
    pub offset: usize,
    pub line: usize,
    pub column: usize,
    /// The line, and under it a caret.
    pub picture: String,
}

impl Excerpt {
    pub fn new(text: &str, mut offset: usize) -> Self {
        while !text.is_char_boundary(offset) {
            offset -= 1;
        }
        let (before, after) = text.split_at(offset);
        let before = before.strip_prefix('\u{feff}').unwrap_or(before);
        let line = before.matches(['\n', '\r']).count() - before.matches("\r\n").count() + 1;
        let before: Vec<char> = before.rsplit(['\n', '\r']).next().unwrap_or_default().chars().collect();
        let mut after = after.chars().take_while(|&c| c != '\n' && c != '\r');

        let mut shown = String::from(if before.len() > CONTEXT { "…" } else { "" });
        before[before.len().saturating_sub(CONTEXT)..].iter().for_each(|&c| show(&mut shown, c));
        let indent: usize = shown.chars().map(|c| c.width().unwrap_or(0)).sum();
        after.by_ref().take(CONTEXT).for_each(|c| show(&mut shown, c));
        shown.extend(after.next().map(|_| '…'));
        let gutter = line.to_string().len();
        let picture = format!(" {line} | {}\n {:gutter$} | {:indent$}^", shown.trim_end(), "", "");
        Excerpt { offset, line, column: before.len() + 1, picture }
    }
}

fn show(shown: &mut String, character: char) {
    match character {
        '\t' => shown.push_str("    "),
        _ if character.is_control() => shown.push(char::REPLACEMENT_CHARACTER),
        _ => shown.push(character),
    }
}
