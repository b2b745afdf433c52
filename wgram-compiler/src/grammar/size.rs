//! Refuses a grammar that the later passes would take too long over.

use super::{Grammar, MetaId};
use crate::diagnostic::Diagnostic;
use crate::graph::Components;
use crate::index::Id;
use crate::limits;
use crate::source::Span;

pub fn too_large(grammar: &Grammar) -> Option<Diagnostic> {
    let past =
        |span: Option<Span>, limit, parts| Some(Diagnostic::too_large(span?, "this grammar", limit, parts));
    let heads = grammar.rules.values().map(|rule| rule.head.span);
    let rule = heads.chain(grammar.entries.iter().map(|entry| entry.span)).nth(limits::RULES);
    let metanotion =
        grammar.metanotions.values().nth(limits::METARULES + 1).map(|metanotion| metanotion.span);
    let call = grammar.calls.values().nth(limits::MEMBERS).map(|call| call.notion.span);
    let alternatives = grammar.metanotions.values().flat_map(|metanotion| &metanotion.alternatives);
    let item =
        alternatives.flat_map(|notion| notion.items.iter().map(|_| notion.span)).nth(limits::METARULE_ITEMS);
    past(rule, limits::RULES, "hyperrules and entries")
        .or_else(|| past(metanotion, limits::METARULES, "metanotions"))
        .or_else(|| past(call, limits::MEMBERS, "members"))
        .or_else(|| past(item, limits::METARULE_ITEMS, "marks and metanotions in its metarules"))
        .or_else(|| past(too_deep(grammar), limits::METARULE_DEPTH, "metarules in a chain"))
}

/// A metarule at the top of too long a chain. A cycle counts as a chain through all its metarules.
fn too_deep(grammar: &Grammar) -> Option<Span> {
    let edges = grammar.metarule_graph();
    let mut depths = vec![0; edges.len()];
    for group in Components::new(&edges).groups {
        let below = group.iter().flat_map(|&meta| &edges[meta]).map(|&named| depths[named]).max();
        let depth = below.unwrap_or(0) + group.len();
        if depth > limits::METARULE_DEPTH {
            return Some(grammar.metanotions[MetaId::new(group[0])].span);
        }
        group.iter().for_each(|&meta| depths[meta] = depth);
    }
    None
}
