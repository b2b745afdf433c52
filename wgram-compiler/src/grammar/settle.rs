//! The last step of resolving: refuses metanotions with no value, and replaces those with one.

use std::collections::BTreeSet;

use super::census::{Census, census};
use super::{Grammar, Hypernotion, Item, MetaId, Metanotion, Variable};
use crate::diagnostic::{Check, Diagnostic};
use crate::graph::Components;
use crate::index::{Id, Table};
use crate::limits;

/// `unknown` has the metanotions whose values a fault has hidden, and gains the barren ones.
pub fn settle(grammar: &mut Grammar, unknown: &mut BTreeSet<MetaId>, diagnostics: &mut Vec<Diagnostic>) {
    open_up(grammar, unknown);
    let mut counts = census(grammar);
    if counts.values().any(|count| *count == Census::None) {
        let cycles = barren_cycles(grammar, &counts);
        diagnostics.extend(cycles.iter().map(|cycle| barren(grammar, cycle)));
        let barren = counts.ids().filter(|&meta| counts[meta] == Census::None).collect();
        open_up(grammar, &barren);
        unknown.extend(barren);
        counts = census(grammar);
    }
    if let Some((meta, _)) = counts.iter().find(|(_, count)| **count == Census::Long) {
        let Metanotion { name, span, .. } = &grammar.metanotions[meta];
        let whole = format!("every value of `{name}`");
        diagnostics.push(Diagnostic::too_large(*span, &whole, limits::NOTION_ITEMS, "marks"));
        return;
    }
    let Grammar { metanotions, variables, rules, calls, .. } = grammar;
    let notions = (metanotions.values_mut().flat_map(|metanotion| &mut metanotion.alternatives))
        .chain(rules.values_mut().map(|rule| &mut rule.head))
        .chain(calls.values_mut().map(|call| &mut call.notion));
    for notion in notions {
        if !replace_constants(notion, |var| &counts[variables[var].meta]) {
            let parts = "marks and metanotions";
            diagnostics.push(Diagnostic::too_large(notion.span, "this notion", limits::NOTION_ITEMS, parts));
        }
    }
}

/// Returns whether the result is within the limit.
fn replace_constants<'a>(notion: &mut Hypernotion, count: impl Fn(super::VarId) -> &'a Census) -> bool {
    let mut items = Vec::with_capacity(notion.items.len());
    let mut after_constant = false;
    for (&item, &starts_word) in notion.items.iter().zip(&notion.starts_word) {
        let constant = match item {
            Item::Var(var) => Some(count(var)),
            Item::Mark(_) => None,
        };
        if let Some(Census::One(marks)) = constant {
            items.extend(marks.iter().map(|&(mark, starts_word)| (Item::Mark(mark), starts_word)));
            after_constant = true;
        } else {
            items.push((item, std::mem::take(&mut after_constant) || starts_word));
        }
        if items.len() > limits::NOTION_ITEMS {
            return false;
        }
    }
    (notion.items, notion.starts_word) = items.into_iter().unzip();
    true
}

/// Lets each of these metanotions stand for any notion, so that no later check blames what uses it.
fn open_up(grammar: &mut Grammar, metas: &BTreeSet<MetaId>) {
    if metas.is_empty() {
        return;
    }
    let notions = (grammar.metanotions.values().flat_map(|metanotion| &metanotion.alternatives))
        .chain(grammar.rules.values().map(|rule| &rule.head))
        .chain(grammar.calls.values().map(|call| &call.notion));
    let mut marks: BTreeSet<Item> = "symbol".chars().map(Item::Mark).collect();
    marks.extend(notions.flat_map(|notion| &notion.items).filter(|item| matches!(item, Item::Mark(_))));
    for &meta in metas {
        let Metanotion { name, span, alternatives, class, .. } = &mut grammar.metanotions[meta];
        *class = None;
        let itself = Item::Var(grammar.variables.push(Variable { name: name.clone(), meta }));
        let notion =
            |items: Vec<Item>| Hypernotion { starts_word: vec![true; items.len()], items, span: *span };
        *alternatives = marks.iter().map(|&mark| notion(vec![mark, itself])).collect();
        alternatives.push(notion(Vec::new()));
    }
}

/// Groups of barren metanotions that need each other. One that only needs such a group is not at fault.
fn barren_cycles(grammar: &Grammar, counts: &Table<MetaId, Census>) -> Vec<Vec<MetaId>> {
    let is_barren = |meta: usize| counts[MetaId::new(meta)] == Census::None;
    let mut edges = grammar.metarule_graph();
    edges.iter_mut().for_each(|needs| needs.retain(|&meta| is_barren(meta)));
    let Components { groups, group_of, .. } = Components::new(&edges);
    let is_at_fault = |group: &Vec<usize>| {
        let is_own = |var| group_of[grammar.meta_of(var).index()] == group_of[group[0]];
        let mut alternatives =
            group.iter().flat_map(|&meta| &grammar.metanotions[MetaId::new(meta)].alternatives);
        is_barren(group[0]) && alternatives.all(|alternative| alternative.variables().any(is_own))
    };
    groups.into_iter().filter(is_at_fault).map(|group| group.into_iter().map(MetaId::new).collect()).collect()
}

fn barren(grammar: &Grammar, cycle: &[MetaId]) -> Diagnostic {
    let Metanotion { name, span, .. } = &grammar.metanotions[cycle[0]];
    let fault = Diagnostic::new(Check::BarrenMetanotions, *span, format!("`{name}` has no value"))
        .label("none of its alternatives ever ends")
        .help(format!("add an alternative that does not lead back to `{name}`, such as `EMPTY`"));
    if cycle.len() == 1 {
        return fault;
    }
    let names: Vec<&str> = cycle[1..].iter().map(|&meta| grammar.metanotions[meta].name.as_str()).collect();
    fault.note(format!("it leads back to itself through `{}`", names.join("`, `")))
}
