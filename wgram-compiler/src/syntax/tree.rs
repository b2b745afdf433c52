//! A grammar as it was written, with its included files in place.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::foreign::Foreign;
use crate::diagnostic::Levels;
use crate::source::{FileId, Span};

#[derive(Debug, Default)]
pub struct Tree {
    pub metarules: Vec<Metarule>,
    pub rules: Vec<Rule>,
    pub entries: Vec<Entry>,
    /// Every `use`. That of a file comes before those in it.
    pub includes: Vec<Include>,
    /// The files whose names are their own: the library's, and those that a `use` renames.
    pub modules: BTreeSet<FileId>,
    /// Whether the first file says `#![representations]`.
    pub representations: bool,
    /// The files that say `#![commit]`.
    pub committed: BTreeSet<FileId>,
    pub(crate) levels: Levels,
    /// The regular expression of `#![skip]`.
    pub skip: Option<(String, Span)>,
    /// The notion of `#![skip = notion]`.
    pub skip_rule: Option<Notion>,
    pub docs: Vec<String>,
    pub gaps: Gaps,
}

#[derive(Debug)]
pub struct Include {
    /// Of the path.
    pub span: Span,
    /// What it names, which an earlier `use` may have included.
    pub file: FileId,
    pub renames: Vec<Rename>,
}

/// `INNER = OUTER`: what the included file calls `inner` is called `outer` where the `use` stands.
#[derive(Clone, Debug)]
pub struct Rename {
    pub inner: Name,
    pub outer: Name,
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
    /// What parsed, but may have been meant in another notation.
    pub(crate) foreign: Vec<Foreign>,
    /// The comments that may have been meant as EBNF's repetitions.
    pub(crate) repetitions: Vec<Span>,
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
    /// None after a syntax error.
    pub alternatives: Option<Vec<MetaAlternative>>,
    /// `#[private]`: no other file sees its name.
    pub private: bool,
    pub docs: Vec<String>,
}

#[derive(Clone, Debug)]
pub enum MetaAlternative {
    Notion(Notion),
    /// `a; ...; z`.
    Range(RangeInclusive<char>, Span),
    /// `chars [..]`, in order.
    Chars(Vec<RangeInclusive<char>>, Span),
    /// `rust [type]`.
    Rust(String, Span),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Attributes {
    pub commit: bool,
    pub token: bool,
    pub memo: bool,
    pub total: bool,
    pub reading: bool,
}

#[derive(Debug)]
pub struct Rule {
    pub attributes: Attributes,
    pub head: Notion,
    pub alternatives: Vec<Vec<Member>>,
    pub docs: Vec<String>,
}

#[derive(Debug)]
pub enum Member {
    Notion(Notion),
    Terminal(String, Span),
    Not(Vec<Member>, Span),
    Error {
        members: Vec<Member>,
        at: Option<Name>,
        span: Span,
    },
    Rust(RustCall),
    Commit(Span),
    /// `text` indexes the entry's parameters.
    Read {
        member: Box<Member>,
        text: usize,
    },
}

/// `rust [path(arguments) -> results]`, or one of its kin.
#[derive(Debug)]
pub struct RustCall {
    pub reach: Reach,
    pub path: Name,
    pub arguments: Vec<Name>,
    pub results: Vec<Name>,
}

/// What a member in Rust can reach besides its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reach {
    /// Nothing, so it may be called any number of times.
    Pure,
    /// Where reading has got to.
    Place,
    /// The store, which it does not change.
    Look,
    /// The store, which it changes until a blind alley undoes that.
    Store,
    /// The world outside the run, which nothing undoes.
    Effect,
}

#[derive(Debug)]
pub struct Entry {
    pub name: Name,
    pub visibility: String,
    pub docs: Vec<String>,
    /// None after a syntax error.
    pub signature: Option<Signature>,
    pub members: Vec<Member>,
    pub typed: bool,
    pub test: Option<Test>,
}

/// What a `#[test]` entry has besides. Its signature has a parameter for each text that it reads.
#[derive(Debug, Default)]
pub struct Test {
    pub texts: Vec<String>,
    pub expected: Option<String>,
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

impl Reach {
    const ALL: [Self; 5] = [Self::Pure, Self::Place, Self::Look, Self::Store, Self::Effect];

    /// The word before the brackets.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Pure => "rust",
            Self::Place => "place",
            Self::Look => "look",
            Self::Store => "store",
            Self::Effect => "effect",
        }
    }

    pub(super) fn from_keyword(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|reach| reach.keyword() == word)
    }

    /// Whether asking twice may differ from asking once, at one place in the text.
    pub fn is_stateful(self) -> bool {
        matches!(self, Self::Look | Self::Store | Self::Effect)
    }
}

impl Parameter {
    pub fn name(&self) -> &Name {
        let (Self::Notion(name) | Self::Text(name)) = self;
        name
    }
}
