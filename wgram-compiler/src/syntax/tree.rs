//! A grammar as it was written, with its included files in place.

use std::collections::BTreeSet;

use crate::diagnostic::Levels;
use crate::source::{FileId, Span};

#[derive(Debug, Default)]
pub struct Tree {
    pub metarules: Vec<Metarule>,
    pub rules: Vec<Rule>,
    pub entries: Vec<Entry>,
    /// The files that say `#![commit]`.
    pub committed: BTreeSet<FileId>,
    pub(crate) levels: Levels,
    /// The regular expression of `#![skip]`.
    pub skip: Option<(String, Span)>,
    pub docs: Vec<String>,
    pub gaps: Gaps,
}

/// What syntax errors may have cost, so that later passes do not report the same slips again.
#[derive(Debug, Default)]
pub struct Gaps {
    /// The metanotions named in rules that did not parse.
    pub names: BTreeSet<String>,
    /// Whether a member may be missing.
    pub members: bool,
    /// Whether a whole hyperrule may be missing.
    pub heads: bool,
    /// Whether text is missing unseen, such as a file that could not be read.
    pub text: bool,
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Piece {
    Mark {
        mark: char,
        starts_word: bool,
    },
    /// Capitals and digits, which may turn out to be several metanotions.
    Name(Name),
}

#[derive(Clone, Debug)]
pub struct Notion {
    pub pieces: Vec<Piece>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Metarule {
    pub name: Name,
    /// With ranges spelt out. None after a syntax error.
    pub alternatives: Option<Vec<Notion>>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Attributes {
    pub commit: bool,
    pub token: bool,
    pub memo: bool,
}

#[derive(Debug)]
pub struct Rule {
    pub attributes: Attributes,
    pub head: Notion,
    pub alternatives: Vec<Vec<Member>>,
}

#[derive(Debug)]
pub enum Member {
    Notion(Notion),
    Terminal(String, Span),
    Not(Vec<Member>, Span),
    Error(Vec<Member>, Span),
    /// `text` indexes the entry's parameters.
    Read {
        member: Box<Member>,
        text: usize,
    },
}

#[derive(Debug)]
pub struct Entry {
    pub name: Name,
    pub visibility: String,
    pub docs: Vec<String>,
    /// None after a syntax error.
    pub signature: Option<Signature>,
    pub members: Vec<Member>,
}

#[derive(Debug)]
pub struct Signature {
    pub parameters: Vec<Parameter>,
    pub result: Outcome,
}

#[derive(Debug)]
pub enum Parameter {
    Notion(Name),
    Text(Name),
}

#[derive(Debug)]
pub enum Outcome {
    Text,
    Notions(Vec<Name>),
}

impl Parameter {
    pub fn name(&self) -> &Name {
        let (Self::Notion(name) | Self::Text(name)) = self;
        name
    }
}
