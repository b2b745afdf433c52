//! A sentence with its structure, which says what parts of it can be replaced, and by what.

use std::ops::Range;
use std::rc::Rc;

use wgram_compiler::grammar::{CallId, Member, Owner, RuleId};
use wgram_reference::interpreter::{Marks, Values};

/// A member that is to be derived, and what is known when it is asked.
#[derive(Clone)]
pub struct Request<'a> {
    pub member: &'a Member,
    pub owner: Owner,
    pub values: Values,
}

/// What one member derived.
pub struct Phrase<'a> {
    pub request: Request<'a>,
    pub call: CallId,
    /// There is none for a symbol that stands for itself.
    pub rule: Option<RuleId>,
}

/// What an outermost `#[token]` rule derived.
#[derive(PartialEq)]
pub struct Token {
    pub rule: RuleId,
    pub notion: Marks,
    pub text: String,
}

#[derive(Clone)]
pub enum Part<'a> {
    Begin(Rc<Phrase<'a>>),
    /// Closes the latest open phrase.
    End,
    Terminal(Rc<str>),
    Token(Rc<Token>),
}

/// A tree, laid out flat, so that a subtree is a slice and nothing recurses on a deep one.
#[derive(Clone)]
pub struct Derivation<'a> {
    pub parts: Vec<Part<'a>>,
}

impl Part<'_> {
    /// Its text, if it is a leaf.
    pub fn text(&self) -> Option<&str> {
        match self {
            Part::Terminal(text) => Some(text),
            Part::Token(token) => Some(&token.text),
            Part::Begin(_) | Part::End => None,
        }
    }
}

impl<'a> Derivation<'a> {
    /// How many terminals and tokens it has.
    pub fn size(&self) -> usize {
        size(&self.parts)
    }

    /// Each phrase with its extent, outer ones first.
    pub fn phrases(&self) -> Vec<(&Phrase<'a>, Range<usize>)> {
        let mut phrases: Vec<(&Phrase, Range<usize>)> = Vec::new();
        let mut open = Vec::new();
        for (at, part) in self.parts.iter().enumerate() {
            match part {
                Part::Begin(phrase) => {
                    open.push(phrases.len());
                    phrases.push((phrase, at..at));
                }
                Part::End => phrases[open.pop().expect("phrases nest")].1.end = at + 1,
                Part::Terminal(_) | Part::Token(_) => {}
            }
        }
        phrases
    }

    pub fn tokens(&self) -> Vec<Rc<Token>> {
        let tokens = self.parts.iter().filter_map(|part| match part {
            Part::Token(token) => Some(token.clone()),
            _ => None,
        });
        tokens.collect()
    }

    /// A copy that has `parts` where this has `extent`.
    pub fn replacing(&self, extent: Range<usize>, parts: &[Part<'a>]) -> Self {
        Derivation { parts: [&self.parts[..extent.start], parts, &self.parts[extent.end..]].concat() }
    }
}

pub fn size(parts: &[Part]) -> usize {
    parts.iter().filter(|part| part.text().is_some()).count()
}
