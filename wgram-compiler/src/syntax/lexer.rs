//! From text to tokens. Rust's own lexer will not do: it refuses `1exit` and a lone `)`.

use super::literal::{self, Flaw, Literal};
use super::pasted;
use super::token::{Kind, Token};
use super::tree::Reach;
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Span};

#[derive(Default)]
pub struct Lexed {
    pub tokens: Vec<Token>,
    /// The lines of `//!`.
    pub docs: Vec<String>,
    /// Every comment, in order.
    pub comments: Vec<Span>,
    /// A comment that runs to the end of the text.
    pub unclosed_comment: Option<Diagnostic>,
}

pub fn lex(file: FileId, text: &str) -> Lexed {
    let lexer = Lexer::run(file, text, false);
    // One missing quote turns every later string inside out. Ending strings with their lines finds it.
    if lexer.unclosed_string { Lexer::run(file, text, true).lexed } else { lexer.lexed }
}

struct Lexer<'a> {
    file: FileId,
    text: &'a str,
    at: usize,
    one_line_strings: bool,
    unclosed_string: bool,
    /// Where this line starts, until it has a token.
    line_start: Option<usize>,
    docs: Vec<String>,
    lexed: Lexed,
}

impl<'a> Lexer<'a> {
    fn run(file: FileId, text: &'a str, one_line_strings: bool) -> Self {
        let mut lexer = Self {
            file,
            text,
            at: 0,
            one_line_strings,
            unclosed_string: false,
            line_start: Some(0),
            docs: Vec::new(),
            lexed: Lexed::default(),
        };
        while let Some(first) = lexer.rest().chars().next() {
            let start = lexer.at;
            if !lexer.skip_blank(first) {
                let kind = lexer.token(first);
                lexer.push(kind, start);
            }
        }
        lexer
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn span(&self, length: usize) -> Span {
        Span::new(self.file, self.at..self.at + length)
    }

    /// Passes one blank or comment, if there is one.
    fn skip_blank(&mut self, first: char) -> bool {
        let rest = self.rest();
        match first {
            '\n' => {
                self.at += 1;
                self.line_start = Some(self.at);
            }
            '{' => self.nested_comment("{", "}"),
            '/' if rest.starts_with("/*") => self.nested_comment("/*", "*/"),
            '/' if rest.starts_with("//") => {
                let line = &rest[..rest.find('\n').unwrap_or(rest.len())];
                self.lexed.comments.push(self.span(line.len()));
                self.at += line.len();
                self.doc_comment(&line[2..], '/');
            }
            // Old DOS editors end a file with Ctrl-Z.
            '\u{1a}' if rest.len() == 1 => self.at += 1,
            _ if first.is_whitespace() || pasted::is_invisible(first) => self.at += first.len_utf8(),
            _ => return false,
        }
        true
    }

    fn nested_comment(&mut self, open: &str, close: &str) {
        let rest = self.rest();
        let mut depth = 1;
        let mut length = open.len();
        while depth > 0 {
            let ahead = &rest.as_bytes()[length..];
            if ahead.is_empty() {
                let fault = Diagnostic::syntax(self.span(open.len()), "this comment is never closed");
                self.lexed.unclosed_comment = Some(fault.help(format!("end it with `{close}`")));
                self.lexed.comments.push(self.span(rest.len()));
                self.at = self.text.len();
                return;
            } else if ahead.starts_with(close.as_bytes()) {
                depth -= 1;
                length += close.len();
            } else if ahead.starts_with(open.as_bytes()) {
                depth += 1;
                length += open.len();
            } else {
                length += 1;
            }
        }
        self.lexed.comments.push(self.span(length));
        self.at += length;
        if open == "/*" {
            self.doc_comment(&rest[2..length - 2], '*');
        }
    }

    /// Keeps a comment that Rust would take for documentation.
    fn doc_comment(&mut self, comment: &str, outer: char) {
        if let Some(doc) = comment.strip_prefix('!') {
            self.lexed.docs.push(doc.to_owned());
        } else if let Some(doc) = comment.strip_prefix(outer).filter(|doc| !doc.starts_with(outer)) {
            self.docs.push(doc.to_owned());
        }
    }

    fn token(&mut self, first: char) -> Kind {
        let rest = self.rest();
        if self.is_before_rust()
            && let Some((length, path)) = literal::rust_path(rest)
        {
            self.at += length;
            return Kind::Rust(path);
        }
        if let Some(literal) = literal::raw(rest) {
            return self.string(literal);
        }
        let (length, kind) = match first {
            'r' if rest.starts_with("r#") && rest[2..].starts_with(is_in_word) => {
                self.at += 2;
                return Kind::RawWord(self.word());
            }
            _ if is_in_word(first) => return Kind::Word(self.word()),
            '"' => return self.string(literal::quoted(rest, &['"'], self.one_line_strings)),
            '“' | '”' | '„' => return self.string(literal::quoted(rest, &['”', '“', '"'], true)),
            '\'' => return self.mark(literal::quoted(rest, &['\''], true)),
            '‘' | '’' => return self.mark(literal::quoted(rest, &['’', '‘', '\''], true)),
            ':' if rest.starts_with("::") => (2, Kind::DoubleColon),
            '<' if rest.starts_with("<-") => (2, Kind::LeftArrow),
            '-' if rest.starts_with("->") => (2, Kind::RightArrow),
            _ => (first.len_utf8(), self.sign(first)),
        };
        self.at += length;
        kind
    }

    fn is_before_rust(&self) -> bool {
        let [.., keyword, open] = &self.lexed.tokens[..] else { return false };
        open.is('[') && keyword.word().and_then(Reach::from_keyword).is_some()
    }

    fn sign(&self, sign: char) -> Kind {
        match sign {
            '∷' => Kind::DoubleColon,
            '…' | '⋯' => Kind::Ellipsis,
            '←' => Kind::LeftArrow,
            '→' => Kind::RightArrow,
            _ if "()+*/<>=,;:.[]#!-^".contains(sign) => Kind::Sign(sign),
            _ if pasted::is_long_dash(sign) => Kind::Dash(sign),
            _ => Kind::Bad(Box::new(stray(sign, self.span(sign.len_utf8())))),
        }
    }

    fn word(&mut self) -> String {
        let mut word = String::new();
        for character in self.rest().chars().take_while(|&character| is_in_word(character)) {
            match pasted::plain(character) {
                Some(plain) => word.push_str(plain),
                None => word.push(character),
            }
            self.at += character.len_utf8();
        }
        word
    }

    fn string(&mut self, literal: Literal) -> Kind {
        self.unclosed_string |= matches!(literal.value, Err(Flaw::Unclosed));
        match self.literal(literal, "string") {
            Ok(text) => Kind::Text(text),
            Err(fault) => Kind::Bad(fault),
        }
    }

    fn mark(&mut self, literal: Literal) -> Kind {
        let span = self.span(literal.length);
        let text = match self.literal(literal, "quoted mark") {
            Ok(text) => text,
            Err(fault) => return Kind::Bad(fault),
        };
        text.parse().map(Kind::Quoted).unwrap_or_else(|_| {
            let help = match text.as_str() {
                "" => "the mark for a single quote is `'\\''`".to_owned(),
                _ => format!("a terminal takes double quotes: `{text:?}`"),
            };
            Kind::Bad(Box::new(Diagnostic::syntax(span, "single quotes hold exactly one mark").help(help)))
        })
    }

    fn literal(&mut self, literal: Literal, what: &str) -> Result<String, Box<Diagnostic>> {
        let start = self.at;
        let rest = self.rest();
        let fault = match literal.value {
            Ok(value) => {
                self.at += literal.length;
                return Ok(value);
            }
            Err(Flaw::Unclosed) => {
                // A full stop that ends the line more likely ends the rule than belongs to the literal.
                let line = rest[..literal.length].lines().next().unwrap_or_default().trim_end();
                let line = line.strip_suffix('.').unwrap_or(line);
                let span = self.span(line.len());
                self.at += line.len();
                Diagnostic::syntax(span, format!("this {what} is never closed")).help("add the closing quote")
            }
            Err(Flaw::Escape(range)) => {
                self.at += literal.length;
                let span = Span::new(self.file, start + range.start..start + range.end);
                Diagnostic::syntax(span, format!("`{}` is not an escape that Rust has", &rest[range]))
                    .help("write a backslash as `\\\\`, or use a raw string: `r\"...\"`")
            }
        };
        Err(Box::new(fault))
    }

    fn push(&mut self, kind: Kind, start: usize) {
        let span = Span::new(self.file, start..self.at);
        let indent = self.line_start.take().map(|line_start| start - line_start);
        if kind == Kind::Sign(']') && self.doc_attribute(span) {
            return;
        }
        let tokens = &mut self.lexed.tokens;
        // Print spaces out `: :` and `. . .`, and neither means anything else.
        match (tokens.as_mut_slice(), &kind) {
            ([.., first], Kind::Sign(':')) if first.is(':') => {
                first.kind = Kind::DoubleColon;
                first.span = first.span.to(span);
            }
            ([.., first, second], Kind::Sign('.')) if first.is('.') && second.is('.') => {
                first.kind = Kind::Ellipsis;
                first.span = first.span.to(span);
                tokens.pop();
            }
            _ => self.lexed.tokens.push(Token { kind, span, indent, docs: std::mem::take(&mut self.docs) }),
        }
    }

    /// Takes back the start of `#[doc = ".."]`, which is how a doc comment reaches a macro.
    fn doc_attribute(&mut self, close: Span) -> bool {
        let [before @ .., open, doc, equals, Token { kind: Kind::Text(text), .. }] = &self.lexed.tokens[..]
        else {
            return false;
        };
        if !(open.is('[') && doc.is_word("doc") && equals.is('=')) {
            return false;
        }
        let (start, inner) = match before {
            [.., hash, bang] if hash.is('#') && bang.is('!') => (before.len() - 2, true),
            [.., hash] if hash.is('#') => (before.len() - 1, false),
            _ => return false,
        };
        let text = text.clone();
        let whole = self.lexed.tokens[start].span.to(close);
        while self.lexed.comments.pop_if(|inside| inside.start > whole.start).is_some() {}
        self.lexed.comments.push(whole);
        self.docs = std::mem::take(&mut self.lexed.tokens[start].docs);
        self.lexed.tokens.truncate(start);
        if inner { &mut self.lexed.docs } else { &mut self.docs }.push(text);
        true
    }
}

fn is_in_word(character: char) -> bool {
    matches!(character, 'a'..='z' | 'A'..='Z' | '0'..='9' | '_') || pasted::plain(character).is_some()
}

/// A character that is no part of the notation.
pub fn stray(character: char, span: Span) -> Diagnostic {
    if character == '}' {
        return Diagnostic::syntax(span, "this `}` closes no comment");
    }
    let fault = Diagnostic::syntax(span, format!("{} is not a mark", pasted::describe(character)));
    match (character, pasted::lookalike(character)) {
        (_, Some(ascii)) => fault.help(format!("write `{ascii}`, or quote it as a mark: `{character:?}`")),
        ('|', _) => fault.help("alternatives are separated by `;`"),
        ('_', _) => fault.help("join words with a hyphen or a blank"),
        _ => fault.help(format!("any character is a mark in single quotes: `{character:?}`")),
    }
}
