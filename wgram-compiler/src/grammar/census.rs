//! Which metanotions have no value, just one, or many.

use std::collections::VecDeque;

use super::{Grammar, Hypernotion, Item, MetaId, Metanotion};
use crate::index::Table;
use crate::limits;

#[derive(Clone, Debug, PartialEq)]
pub enum Census {
    None,
    /// Each mark, and whether it starts a word.
    One(Vec<(char, bool)>),
    /// One value so far, but too long to keep.
    Long,
    Many,
}

/// The least fixed point. Each metanotion only ever moves down the list of variants, so it ends soon.
pub fn census(grammar: &Grammar) -> Table<MetaId, Census> {
    let mut users: Table<MetaId, Vec<MetaId>> = grammar.metanotions.ids().map(|_| Vec::new()).collect();
    for (user, metanotion) in grammar.metanotions.iter() {
        for var in metanotion.alternatives.iter().flat_map(Hypernotion::variables) {
            let users = &mut users[grammar.meta_of(var)];
            if users.last() != Some(&user) {
                users.push(user);
            }
        }
    }
    let at_first =
        |metanotion: &Metanotion| if metanotion.class.is_some() { Census::Many } else { Census::None };
    let mut table: Table<MetaId, Census> = grammar.metanotions.values().map(at_first).collect();
    let mut queued: Table<MetaId, bool> = grammar.metanotions.ids().map(|_| true).collect();
    let mut queue: VecDeque<MetaId> = grammar.metanotions.ids().collect();
    while let Some(meta) = queue.pop_front() {
        queued[meta] = false;
        let alternatives = grammar.metanotions[meta].alternatives.iter();
        let counts = alternatives.map(|alternative| count(grammar, &table, alternative));
        let census = counts.fold(table[meta].clone(), either);
        if census != table[meta] {
            table[meta] = census;
            queue.extend(users[meta].iter().filter(|&&user| !std::mem::replace(&mut queued[user], true)));
        }
    }
    table
}

fn count(grammar: &Grammar, table: &Table<MetaId, Census>, notion: &Hypernotion) -> Census {
    let parts = || notion.variables().map(|var| &table[grammar.meta_of(var)]);
    for dominant in [Census::None, Census::Many, Census::Long] {
        if parts().any(|part| *part == dominant) {
            return dominant;
        }
    }
    let mut value = Vec::new();
    for (item, &starts_word) in notion.items.iter().zip(&notion.starts_word) {
        match *item {
            Item::Mark(mark) => value.push((mark, starts_word)),
            Item::Var(var) => {
                if let Census::One(marks) = &table[grammar.meta_of(var)] {
                    value.extend(marks);
                }
            }
        }
        if value.len() > limits::NOTION_ITEMS {
            return Census::Long;
        }
    }
    Census::One(value)
}

fn either(one: Census, other: Census) -> Census {
    match (one, other) {
        (Census::None, census) | (census, Census::None) => census,
        (Census::One(one), Census::One(other)) if one.iter().map(|m| m.0).eq(other.iter().map(|m| m.0)) => {
            Census::One(one)
        }
        (Census::Long, Census::Long) => Census::Long,
        _ => Census::Many,
    }
}
