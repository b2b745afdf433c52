//! A shortest value of each metanotion.

use crate::grammar::{Grammar, Hypernotion, Item, MetaId};
use crate::graph::Components;
use crate::index::{Id, Table};

#[derive(Clone, Copy)]
pub struct Shortest {
    /// In marks. It saturates.
    pub length: usize,
    /// The alternative that gives it, unless the metanotion is a class. Following these never leads round.
    pub alternative: Option<usize>,
}

pub fn shortest_values(grammar: &Grammar) -> Table<MetaId, Shortest> {
    let start = |is_class| Shortest { length: if is_class { 1 } else { usize::MAX }, alternative: None };
    let mut table: Table<MetaId, Shortest> =
        grammar.metanotions.values().map(|it| start(it.class.is_some())).collect();
    for group in Components::new(&grammar.metarule_graph()).groups {
        let mut has_improved = true;
        while std::mem::take(&mut has_improved) {
            for meta in group.iter().copied().map(MetaId::new) {
                for (index, alternative) in grammar.metanotions[meta].alternatives.iter().enumerate() {
                    let length = least_length(grammar, &table, alternative);
                    if length < table[meta].length {
                        table[meta] = Shortest { length, alternative: Some(index) };
                        has_improved = true;
                    }
                }
            }
        }
    }
    table
}

fn least_length(grammar: &Grammar, table: &Table<MetaId, Shortest>, notion: &Hypernotion) -> usize {
    let length = |item: &Item| match *item {
        Item::Mark(_) => 1,
        Item::Var(var) => table[grammar.meta_of(var)].length,
    };
    notion.items.iter().map(length).fold(0, usize::saturating_add)
}
