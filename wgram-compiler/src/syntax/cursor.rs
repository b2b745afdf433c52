//! A position among the tokens of one rule.

use super::token::{Kind, Token};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

pub type Parsed<T> = Result<T, Box<Diagnostic>>;

pub struct Cursor<'a> {
    rest: &'a [Token],
    /// The last token passed.
    pub previous: Span,
    end: Token,
}

impl<'a> Cursor<'a> {
    /// `tokens` is not empty.
    pub fn new(tokens: &'a [Token]) -> Self {
        let end =
            Token { kind: Kind::End, span: tokens[tokens.len() - 1].span, indent: None, docs: Vec::new() };
        Self { rest: tokens, previous: tokens[0].span, end }
    }

    pub fn rest(&self) -> &'a [Token] {
        self.rest
    }

    pub fn peek(&self) -> &Token {
        self.rest.first().unwrap_or(&self.end)
    }

    /// Passes a token and gives its span.
    pub fn bump(&mut self) -> Span {
        self.previous = self.peek().span;
        self.rest = self.rest.get(1..).unwrap_or_default();
        self.previous
    }

    pub fn eat(&mut self, sign: char) -> bool {
        self.eat_kind(&Kind::Sign(sign))
    }

    pub fn eat_kind(&mut self, kind: &Kind) -> bool {
        let found = self.peek().kind == *kind;
        if found {
            self.bump();
        }
        found
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        let found = self.peek().is_word(word);
        if found {
            self.bump();
        }
        found
    }

    pub fn expect(&mut self, sign: char) -> Parsed<Span> {
        if self.eat(sign) { Ok(self.previous) } else { Err(self.expected(&format!("`{sign}`"))) }
    }

    /// Passes a string, which is `what` the rule needs here.
    pub fn string(&mut self, what: &str) -> Parsed<(String, Span)> {
        let Kind::Text(text) = &self.peek().kind else { return Err(self.expected(what)) };
        Ok((text.clone(), self.bump()))
    }

    /// Parses `item, item)`, with or without a last comma.
    pub fn list<T>(&mut self, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.list_until(')', item)
    }

    pub fn list_until<T>(
        &mut self,
        close: char,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if !self.eat(',') && !self.peek().is(close) {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
        }
        Ok(items)
    }

    pub fn expected(&self, what: &str) -> Box<Diagnostic> {
        self.expected_with(what, |fault| fault)
    }

    /// The lexer's complaint about the next token if it has one, or else that it is not `what` is needed.
    pub fn expected_with(
        &self,
        what: &str,
        explain: impl FnOnce(Diagnostic) -> Diagnostic,
    ) -> Box<Diagnostic> {
        let token = self.peek();
        if let Kind::Bad(fault) = &token.kind {
            return fault.clone();
        }
        Box::new(explain(Diagnostic::syntax(
            token.span,
            format!("expected {what}, found {}", token.describe()),
        )))
    }
}

/// Suggests `meant` for the word that a fault points at, to people and to editors.
pub fn did_you_mean(fault: Diagnostic, meant: &str) -> Diagnostic {
    let span = fault.span;
    fault.help(format!("did you mean `{meant}`?")).mend(format!("Change to `{meant}`"), span, meant)
}
