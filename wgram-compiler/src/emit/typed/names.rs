//! Rust's names for metanotions and their alternatives.

use proc_macro2::Ident;
use quote::format_ident;

use crate::hash::Set;

/// What to call a mark that cannot be part of an identifier.
const SIGNS: [(char, &str); 32] = [
    ('+', "Plus"),
    ('-', "Minus"),
    ('*', "Star"),
    ('/', "Slash"),
    ('<', "Less"),
    ('>', "Greater"),
    ('=', "Equals"),
    ('(', "Open"),
    (')', "Close"),
    ('[', "OpenBracket"),
    (']', "CloseBracket"),
    ('{', "OpenBrace"),
    ('}', "CloseBrace"),
    ('!', "Bang"),
    ('?', "Question"),
    ('&', "And"),
    ('|', "Bar"),
    ('^', "Caret"),
    ('%', "Percent"),
    ('.', "Dot"),
    (',', "Comma"),
    (':', "Colon"),
    (';', "Semicolon"),
    ('#', "Hash"),
    ('@', "At"),
    ('~', "Tilde"),
    ('$', "Dollar"),
    ('_', "Underscore"),
    ('\\', "Backslash"),
    ('"', "Quote"),
    ('\'', "Apostrophe"),
    (' ', "Space"),
];

/// An alternative, as far as naming it goes.
pub struct Wording {
    pub words: Vec<String>,
    /// The names of its metanotions.
    pub fields: Vec<String>,
}

/// `EXPR` is `Expr`.
pub fn type_name(metanotion: &str) -> String {
    capitalised(&metanotion.to_lowercase())
}

/// A name that is made of letters and digits, as an identifier.
pub fn identifier(name: &str) -> Ident {
    match name {
        "Self" => format_ident!("Self_"),
        _ if name.starts_with(|first: char| first.is_ascii_digit()) => format_ident!("_{name}"),
        _ => format_ident!("{name}"),
    }
}

/// A distinct name for each alternative. It says no more than it must: its words, or else its metanotions; then
/// both; then its signs too; and last its number.
pub fn variant_names(alternatives: &[Wording]) -> Vec<Ident> {
    let mut names: Vec<String> = alternatives.iter().map(Wording::briefly).collect();
    let fuller: [fn(&Wording) -> String; 2] = [Wording::with_fields, Wording::with_signs];
    for name in fuller {
        let mut seen = Set::default();
        let shared: Set<String> = names.iter().filter(|&name| !seen.insert(name)).cloned().collect();
        for (old, alternative) in names.iter_mut().zip(alternatives) {
            if old.is_empty() || shared.contains(old) {
                *old = name(alternative);
            }
        }
    }
    let mut taken = Set::default();
    let distinct = names.into_iter().map(|name| {
        let numbered = (2..).map(|number| format!("{name}{number}"));
        let mut candidates = std::iter::once(name.clone()).chain(numbered);
        identifier(&candidates.find(|name| taken.insert(name.clone())).unwrap_or_default())
    });
    distinct.collect()
}

impl Wording {
    fn briefly(&self) -> String {
        let words = self.plain_words();
        if words.is_empty() { self.with_fields() } else { words }
    }

    fn with_fields(&self) -> String {
        self.plain_words() + &self.field_names()
    }

    fn with_signs(&self) -> String {
        let spelt = |mark: char| match SIGNS.iter().find(|(sign, _)| *sign == mark) {
            Some((_, name)) => (*name).to_owned(),
            None if mark.is_ascii_alphanumeric() => mark.to_string(),
            None => format!("U{:X}", u32::from(mark)),
        };
        let words = self.words.iter().map(|word| capitalised(&word.chars().map(spelt).collect::<String>()));
        let name = words.collect::<String>() + &self.field_names();
        if name.is_empty() { "Empty".to_owned() } else { name }
    }

    fn plain_words(&self) -> String {
        let words = self.words.iter().flat_map(|word| word.split(|mark: char| !mark.is_ascii_alphanumeric()));
        words.map(capitalised).collect()
    }

    fn field_names(&self) -> String {
        self.fields.iter().map(|field| type_name(field)).collect()
    }
}

fn capitalised(word: &str) -> String {
    let mut marks = word.chars();
    marks.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(marks).collect()
}

#[cfg(test)]
mod tests {
    use super::{Wording, variant_names};

    fn names(alternatives: &[&str]) -> Vec<String> {
        let wording = |alternative: &&str| {
            let is_field = |word: &String| word.starts_with(|first: char| first.is_ascii_uppercase());
            let (fields, words) = alternative.split_whitespace().map(str::to_owned).partition(is_field);
            Wording { words, fields }
        };
        variant_names(&Vec::from_iter(alternatives.iter().map(wording)))
            .iter()
            .map(ToString::to_string)
            .collect()
    }

    #[test]
    fn a_variant_is_named_by_its_words_or_else_its_metanotions() {
        assert_eq!(names(&["if E then E", "( E plus E )", "NAME", ""]), ["IfThen", "Plus", "Name", "Empty"]);
    }

    #[test]
    fn names_grow_until_they_differ() {
        assert_eq!(names(&["just N", "just NAME", "nil"]), ["JustN", "JustName", "Nil"]);
        assert_eq!(names(&["E + E", "E * E", "<=", "é"]), ["PlusEE", "StarEE", "LessEquals", "UE9"]);
        assert_eq!(names(&["a N", "N a", "self", "1st"]), ["AN", "AN2", "Self_", "_1st"]);
    }
}
