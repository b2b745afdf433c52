//! A grammar that is being made from another, with the same metanotions.

use crate::grammar::{
    Call, CallId, Grammar, Hypernotion, Item, Member, Owner, RuleId, RustId, VarId, Variable,
};
use crate::index::Table;
use crate::source::Span;

/// Items of a hypernotion, each with whether it begins a word.
pub type Phrase = Vec<(Item, bool)>;

pub struct Draft {
    pub grammar: Grammar,
}

impl Draft {
    /// It has the entries of `source`, still without members, and no rules.
    pub fn new(source: &Grammar) -> Self {
        let mut grammar = Grammar {
            rules: Table::default(),
            calls: Table::default(),
            rust_calls: Table::default(),
            ..source.clone()
        };
        grammar.entries.iter_mut().for_each(|entry| entry.members.clear());
        Draft { grammar }
    }

    /// A new variable of the same metanotion.
    pub fn variable_like(&mut self, var: VarId) -> VarId {
        let Variable { name, meta } = &self.grammar.variables[var];
        let stem = name.trim_end_matches(|it: char| it.is_ascii_digit());
        let is_taken = |name: &str| self.grammar.variables.values().any(|other| other.name == name);
        let name = (1..).map(|number| format!("{stem}{number}")).find(|name| !is_taken(name));
        let variable = Variable { name: name.unwrap_or_default(), meta: *meta };
        self.grammar.variables.push(variable)
    }

    /// A member that stands where `like` does.
    pub fn call(&mut self, like: &Call, phrase: &Phrase, owner: Owner, route: Vec<RuleId>) -> CallId {
        let notion = hypernotion(phrase, like.notion.span);
        self.grammar.calls.push(Call { notion, owner, route: Some(route), ..like.clone() })
    }

    pub fn rust_call(&mut self, source: &Grammar, id: RustId, owner: Owner) -> Member {
        let mut call = source.rust_calls[id].clone();
        call.owner = owner;
        Member::Rust(self.grammar.rust_calls.push(call))
    }
}

pub fn phrase(notion: &Hypernotion) -> Phrase {
    notion.items.iter().copied().zip(notion.starts_word.iter().copied()).collect()
}

pub fn hypernotion(phrase: &[(Item, bool)], span: Span) -> Hypernotion {
    let (items, starts_word) = phrase.iter().copied().unzip();
    Hypernotion { items, starts_word, span }
}

/// Each occurrence of a variable, from the left.
pub fn variables_in(phrase: &[(Item, bool)]) -> impl Iterator<Item = VarId> + '_ {
    phrase.iter().filter_map(|&(item, _)| match item {
        Item::Var(var) => Some(var),
        Item::Mark(_) => None,
    })
}
