//! What the lexer hands to the parser.

use crate::diagnostic::Diagnostic;
use crate::source::Span;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// ASCII letters, digits and underscores. The parser cuts it into marks and names.
    Word(String),
    /// A Rust name after `r#`.
    RawWord(String),
    /// One of `( ) + * / < > = , ; : . [ ] # ! - ^`.
    Sign(char),
    /// A dash that is not ASCII. Between words it is a hyphen.
    Dash(char),
    Quoted(char),
    Text(String),
    /// The type or path after `rust [` and its kin, with no blank that Rust does not need.
    Rust(String),
    DoubleColon,
    Ellipsis,
    LeftArrow,
    RightArrow,
    /// Reported if the parser gets this far, so that a rule has one syntax error at most.
    Bad(Box<Diagnostic>),
    /// The end of a rule, for the parser to look at.
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    /// Its offset in its line, if it is the first token there.
    pub indent: Option<usize>,
    /// The `///` lines before it.
    pub docs: Vec<String>,
}

impl Token {
    pub fn is(&self, sign: char) -> bool {
        matches!(self.kind, Kind::Sign(own) if own == sign)
    }

    pub fn word(&self) -> Option<&str> {
        match &self.kind {
            Kind::Word(word) => Some(word),
            _ => None,
        }
    }

    pub fn is_word(&self, word: &str) -> bool {
        self.word() == Some(word)
    }

    pub fn touches(&self, next: &Token) -> bool {
        self.span.end == next.span.start
    }

    /// For "found ...".
    pub fn describe(&self) -> String {
        match &self.kind {
            Kind::Word(word) | Kind::Rust(word) => format!("`{word}`"),
            Kind::RawWord(word) => format!("`r#{word}`"),
            Kind::Sign(sign) | Kind::Dash(sign) => format!("`{sign}`"),
            Kind::Quoted(mark) => format!("`{mark:?}`"),
            Kind::Text(_) => "a string".to_owned(),
            Kind::DoubleColon => "`::`".to_owned(),
            Kind::Ellipsis => "`...`".to_owned(),
            Kind::LeftArrow => "`<-`".to_owned(),
            Kind::RightArrow => "`->`".to_owned(),
            Kind::Bad(_) | Kind::End => "the end of the rule".to_owned(),
        }
    }
}

/// Whether a word is capitals and then digits, as the name of a metanotion is.
pub fn is_name(word: &str) -> bool {
    let stem = stem(word);
    !stem.is_empty() && stem.bytes().all(|byte| byte.is_ascii_uppercase())
}

/// Whether a mark can be written without quotes.
pub fn is_plain_mark(mark: char) -> bool {
    matches!(mark, 'a'..='z' | '0'..='9' | '(' | ')' | '+' | '*' | '/' | '<' | '>' | '=')
}

/// A name without its digits.
pub fn stem(name: &str) -> &str {
    name.trim_end_matches(|last: char| last.is_ascii_digit())
}
