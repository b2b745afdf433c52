//! The resolved grammar, as plain data.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use crate::index::{Table, id};
use crate::source::{FileId, Place, Span};
pub use crate::syntax::is_plain_mark;
pub use crate::syntax::tree::Reach;

id! {
    /// A metanotion that has a metarule.
    MetaId
}
id! {
    /// A name for a value of a metanotion: `N` and `N1` are two variables of one metanotion.
    VarId
}
id! {
    /// A hyperrule. Their order is the written one.
    RuleId
}
id! {
    /// A member that is a hypernotion, and so asks for a derivation.
    CallId
}
id! {
    /// A member that is written in Rust.
    RustId
}

pub type VarSet = BTreeSet<VarId>;

#[derive(Clone, Debug, Default)]
pub struct Grammar {
    pub metanotions: Table<MetaId, Metanotion>,
    pub variables: Table<VarId, Variable>,
    pub rules: Table<RuleId, Rule>,
    pub calls: Table<CallId, Call>,
    pub rust_calls: Table<RustId, RustCall>,
    pub entries: Vec<Entry>,
    /// `#![representations]`: no member is symbolic, except in the library.
    pub representations: bool,
    /// What reading passes over, if that is not white space.
    pub skip: Option<Skip>,
    /// Its regular expression, as written.
    pub skip_pattern: Option<(String, Span)>,
    /// The lines of `//!`.
    pub docs: Vec<String>,
    /// In a rewritten grammar, the mark that stands where something is left out.
    pub gap: Option<char>,
}

#[derive(Clone, Debug)]
pub struct Metanotion {
    /// No other has the same.
    pub name: String,
    pub span: Span,
    /// In written order, with ranges spelt out.
    pub alternatives: Vec<Hypernotion>,
    /// If its values are single marks that are not listed. It then has no alternatives.
    pub class: Option<MarkClass>,
    pub docs: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum MarkClass {
    /// In order, and with a gap between each two.
    Chars(Vec<RangeInclusive<char>>),
    /// Each value of the type is a mark, unlike any other.
    Rust(RustType),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RustType {
    /// As Rust writes it, with its blanks made regular.
    pub path: String,
    /// Whether the path names one of the library's types, and not one in the user's crate.
    pub in_library: bool,
    /// Each instance of a module with parameters has a type of its own, since its marks hold other notions.
    pub instance: Option<FileId>,
}

/// `rust [path(arguments) -> results]`, or one of its kin.
#[derive(Clone, Debug)]
pub struct RustCall {
    pub path: String,
    /// Whether the path names one of the library's primitives, and not a function in the user's crate.
    pub in_library: bool,
    pub reach: Reach,
    pub arguments: Vec<VarId>,
    pub results: Vec<VarId>,
    pub owner: Owner,
    /// Of the path.
    pub span: Span,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// As it is written. Renaming can give its metanotion another, and one name to two variables.
    pub name: String,
    pub meta: MetaId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Item {
    Mark(char),
    Var(VarId),
}

/// Marks and metanotions. A metanotion with just one value, such as `EMPTY`, has been replaced by it.
#[derive(Clone, Debug)]
pub struct Hypernotion {
    pub items: Vec<Item>,
    /// For each item, whether it begins a word. This is only for display.
    pub starts_word: Vec<bool>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub head: Hypernotion,
    /// Never empty: a fact has one alternative with no members.
    pub alternatives: Vec<Vec<Member>>,
    pub commit: Commit,
    pub token: bool,
    pub memo: bool,
    pub total: bool,
    pub docs: Vec<String>,
    pub place: Place,
    pub origin: Origin,
}

/// Where a rule comes from. The ids are those of the written grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Written,
    /// A written rule, as `order` has fitted it to some askers. Its alternatives may be fewer.
    Copy(RuleId),
    /// A looser form of a written rule, for looking ahead.
    Sketch,
    /// A `#[memo]` rule that looks ahead: its answers take no text, however much it reads to find them.
    Ahead,
    /// A fact that compares two values, or tries each value.
    Helper,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Commit {
    No,
    /// `#[commit]` on the rule.
    Rule,
    /// `#![commit]` on its file, which makes exceptions.
    File,
}

#[derive(Clone, Debug)]
pub enum Member {
    Call(CallId),
    Terminal(String, Span),
    Not(Vec<Member>, Span),
    /// `error at PLACE [members]`.
    Error {
        members: Vec<Member>,
        at: Option<VarId>,
        span: Span,
    },
    Rust(RustId),
    /// `!`, only at the top of an alternative, which commits here and not before its last member.
    Commit(Span),
    /// `member <- text`, only at the top of an entry. `text` indexes the entry's parameters.
    Read {
        member: Box<Member>,
        text: usize,
    },
}

#[derive(Clone, Debug)]
pub struct Call {
    pub notion: Hypernotion,
    /// Whether it is written as a symbol: only marks, ending in `symbol`, or only metanotions, with or
    /// without `symbol` after them. Its notion is then a terminal if it ends in `symbol` and matches no head.
    pub symbolic: bool,
    /// The only rules that it may use, in order, if `order` has chosen them.
    pub route: Option<Vec<RuleId>>,
    pub owner: Owner,
    pub place: Place,
}

/// What a member stands in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Owner {
    Alternative(RuleId, usize),
    Entry(usize),
}

#[derive(Clone, Debug)]
pub struct Entry {
    /// Without `r#`.
    pub name: String,
    /// As Rust writes it: `pub`, `pub(crate)`, or nothing.
    pub visibility: String,
    pub span: Span,
    pub docs: Vec<String>,
    pub parameters: Vec<Parameter>,
    pub result: Outcome,
    pub members: Vec<Member>,
    pub role: Role,
    /// The texts that a test reads, one for each parameter.
    pub arguments: Vec<String>,
    /// `#[typed]`: its arguments and results are Rust types made from the metarules.
    pub typed: bool,
}

/// What an entry is for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Role {
    Function,
    /// `#[test]`: it must have a derivation, which writes `expected` if that is given.
    Test {
        expected: Option<String>,
    },
    /// Its one member is what `#![skip = member]` reads, as inside a token.
    Skip,
}

/// A metanotion with one value keeps its variable here and in an [`Outcome`].
#[derive(Clone, Debug)]
pub enum Parameter {
    Notion(VarId),
    Text(String),
}

#[derive(Clone, Debug)]
pub enum Outcome {
    /// `-> String`.
    Text,
    /// None is `()`, one is a `Notion`, and more are a tuple.
    Notions(Vec<VarId>),
}

/// The regular expression of `#![skip]`, as an anchored automaton over bytes. State 0 is dead.
///
/// As in `regex-automata`, a match shows one byte late: entering a matching state on the byte at `i`, or on
/// the end of the text at `i`, means that a match ends at `i`. The last match before the dead state counts.
#[derive(Clone, Debug)]
pub struct Skip {
    /// The class of each byte, and last that of the end of the text: 257 in all.
    pub classes: Vec<u16>,
    /// The first state after each byte, and last that at the start of the text: 257 in all.
    pub starts: Vec<u16>,
    /// For each state, the next state on each class.
    pub next: Vec<Vec<u16>>,
    pub matching: Vec<bool>,
}

impl Hypernotion {
    /// Each occurrence, from the left.
    pub fn variables(&self) -> impl Iterator<Item = VarId> + '_ {
        variables(&self.items)
    }
}

/// Each occurrence of a variable, from the left.
pub fn variables(items: &[Item]) -> impl Iterator<Item = VarId> + '_ {
    items.iter().filter_map(|item| match item {
        Item::Var(var) => Some(*var),
        Item::Mark(_) => None,
    })
}

impl Call {
    pub fn new(notion: Hypernotion, symbolic: bool, owner: Owner, place: Place) -> Self {
        Call { notion, symbolic, route: None, owner, place }
    }
}

impl Entry {
    /// A private function with no parameters and no result.
    pub fn new(name: &str, span: Span, members: Vec<Member>) -> Self {
        Entry {
            name: name.to_owned(),
            visibility: String::new(),
            span,
            docs: Vec::new(),
            parameters: Vec::new(),
            result: Outcome::Notions(Vec::new()),
            members,
            role: Role::Function,
            arguments: Vec::new(),
            typed: false,
        }
    }
}

impl Rule {
    pub fn is_fact(&self) -> bool {
        self.alternatives.iter().all(Vec::is_empty)
    }
}

impl Grammar {
    pub fn meta_of(&self, var: VarId) -> MetaId {
        self.variables[var].meta
    }

    /// For each metanotion, by index, those that its metarule names.
    pub(crate) fn metarule_graph(&self) -> Vec<Vec<usize>> {
        let named = |metanotion: &Metanotion| {
            let variables = metanotion.alternatives.iter().flat_map(Hypernotion::variables);
            variables.map(|var| self.meta_of(var).0 as usize).collect()
        };
        self.metanotions.values().map(named).collect()
    }

    pub fn members_of(&self, owner: Owner) -> &[Member] {
        match owner {
            Owner::Alternative(rule, alternative) => &self.rules[rule].alternatives[alternative],
            Owner::Entry(entry) => &self.entries[entry].members,
        }
    }

    /// A hypernotion as it would be written.
    pub fn show(&self, notion: &Hypernotion) -> String {
        let mut text = String::new();
        let mut after_variable = false;
        for (item, &starts_word) in notion.items.iter().zip(&notion.starts_word) {
            let is_variable = matches!(item, Item::Var(_));
            if !text.is_empty() && (starts_word || is_variable || after_variable) {
                text.push(' ');
            }
            match *item {
                Item::Var(var) => text.push_str(&self.variables[var].name),
                Item::Mark(mark) if self.gap == Some(mark) => text.push('…'),
                Item::Mark(mark) if is_plain_mark(mark) => text.push(mark),
                Item::Mark(mark) => text.push_str(&format!("{mark:?}")),
            }
            after_variable = is_variable;
        }
        if text.is_empty() { "EMPTY".to_owned() } else { text }
    }
}

impl RustType {
    /// The variant of `wgram_runtime::MarkKind` that its marks have.
    pub fn kind(&self) -> &'static str {
        if !self.in_library {
            return "User";
        }
        match self.path.as_str() {
            "real" => "Real",
            "integer" => "Integer",
            "text" => "Text",
            "place" => "Place",
            "map" => "Map",
            "cell" => "Cell",
            "array" => "Array",
            _ => unreachable!("the library has no type `{}`", self.path),
        }
    }
}
