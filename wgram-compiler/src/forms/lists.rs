//! Recognising a list, however its metarule is spelt: recursive to the left or the right, or through `-ETY`.

use std::hash::{Hash, Hasher};

use crate::grammar::{Grammar, Item, MetaId};
use crate::hash::Set;
use crate::index::Table;

/// An item of a metarule. Marks compare without their spacing.
#[derive(Clone, Copy, Debug, Eq)]
pub enum Word {
    Mark(char, bool),
    Meta(MetaId),
}

impl PartialEq for Word {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Word::Mark(one, _), Word::Mark(other, _)) => one == other,
            (Word::Meta(one), Word::Meta(other)) => one == other,
            _ => false,
        }
    }
}

impl Hash for Word {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Word::Mark(mark, _) => mark.hash(state),
            Word::Meta(meta) => meta.hash(state),
        }
    }
}

pub type Alternatives = Vec<Vec<Word>>;

/// A metanotion that is a sequence.
pub struct List {
    /// What an element can be.
    pub elements: Alternatives,
    /// Whether there may be none.
    pub nullable: bool,
}

/// The metarules, with a metanotion that is only another's name replaced by that one.
pub struct Metarules {
    pub rules: Table<MetaId, Alternatives>,
    pub meant: Table<MetaId, MetaId>,
}

impl Metarules {
    pub fn new(grammar: &Grammar) -> Self {
        let alias = |meta: &MetaId| match &grammar.metanotions[*meta].alternatives[..] {
            [only] => {
                if let [Item::Var(var)] = only.items[..] {
                    Some(grammar.meta_of(var))
                } else {
                    None
                }
            }
            _ => None,
        };
        let last_name =
            |meta| std::iter::successors(Some(meta), alias).take(grammar.metanotions.len()).last();
        let meant: Table<_, _> =
            grammar.metanotions.ids().map(|meta| last_name(meta).unwrap_or(meta)).collect();
        let rules = grammar.metanotions.values().map(|metanotion| {
            distinct(metanotion.alternatives.iter().map(|notion| {
                let words =
                    notion.items.iter().zip(&notion.starts_word).map(|(&item, &starts_word)| match item {
                        Item::Mark(mark) => Word::Mark(mark, starts_word),
                        Item::Var(var) => Word::Meta(meant[grammar.meta_of(var)]),
                    });
                words.collect()
            }))
        });
        Metarules { rules: rules.collect(), meant }
    }

    pub fn list(&self, meta: MetaId) -> Option<List> {
        if let Some(inner) = self.optional(meta) {
            let list = self.recursive_list(inner).or_else(|| self.one_or_more(inner))?;
            return Some(List { nullable: true, ..list });
        }
        self.recursive_list(meta).or_else(|| self.one_or_more(meta))
    }

    /// `M`, for `M; EMPTY`.
    fn optional(&self, meta: MetaId) -> Option<MetaId> {
        let [one, other] = &self.rules[meta][..] else { return None };
        match (&one[..], &other[..]) {
            ([Word::Meta(inner)], []) | ([], [Word::Meta(inner)]) => Some(*inner),
            _ => None,
        }
    }

    fn recursive_list(&self, meta: MetaId) -> Option<List> {
        let is_optional = |word: &Word| matches!(*word, Word::Meta(it) if self.optional(it) == Some(meta));
        [true, false].into_iter().find_map(|at_end| {
            let mut steps = Vec::new();
            let mut bases = Vec::new();
            // Whether it has `LIST LIST`, which makes every base a step too.
            let mut doubles = false;
            for alternative in &self.rules[meta] {
                match if at_end { alternative.split_last() } else { alternative.split_first() } {
                    _ if alternative[..] == [Word::Meta(meta); 2] => doubles = true,
                    Some((word, rest)) if *word == Word::Meta(meta) => steps.push(rest.to_vec()),
                    Some((word, rest)) if is_optional(word) => {
                        steps.push(rest.to_vec());
                        bases.push(rest.to_vec());
                    }
                    _ => bases.push(alternative.clone()),
                }
            }
            let nullable = bases.iter().any(Vec::is_empty);
            bases.retain(|base| !base.is_empty());
            let steps = distinct(steps.into_iter().chain(bases.iter().filter(|_| doubles).cloned()));
            let is_list = bases.iter().all(|base| steps.contains(base))
                && (nullable || steps.iter().all(|step| bases.contains(step)));
            let has_elements = !steps.is_empty() && !steps.iter().any(Vec::is_empty);
            (is_list && has_elements).then_some(List { elements: steps, nullable })
        })
    }

    /// `X XS` or `XS X`, where `XS` is any number of `X`.
    fn one_or_more(&self, meta: MetaId) -> Option<List> {
        let [only] = &self.rules[meta][..] else { return None };
        [only.split_last(), only.split_first()].into_iter().flatten().find_map(|(word, element)| {
            let Word::Meta(list) = *word else { return None };
            let List { elements, nullable } = self.recursive_list(list)?;
            (nullable && elements == [element]).then_some(List { elements, nullable: false })
        })
    }
}

fn distinct(alternatives: impl Iterator<Item = Vec<Word>>) -> Alternatives {
    let mut seen = Set::default();
    alternatives.filter(|alternative| seen.insert(alternative.clone())).collect()
}
