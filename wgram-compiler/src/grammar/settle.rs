//! The last step of resolving: refuses metanotions with no value, and replaces those with one.

use std::collections::BTreeSet;

use super::census::{Census, census};
use super::{Grammar, Hypernotion, Item, MetaId, Metanotion, Variable};
use crate::diagnostic::{Check, Diagnostic};
use crate::index::Table;
use crate::limits;

/// `unknown` has the metanotions whose values a fault has hidden, and gains the barren ones.
pub fn settle(grammar: &mut Grammar, unknown: &mut BTreeSet<MetaId>, diagnostics: &mut Vec<Diagnostic>) {
    open_up(grammar, unknown);
    let mut counts = census(grammar);
    // A metanotion that is barren only through another is not at fault, so mend the causes and count again.
    while let Some(cycle) = barren_cycle(grammar, &counts) {
        diagnostics.push(barren(grammar, &cycle));
        unknown.insert(cycle[0]);
        open_up(grammar, &BTreeSet::from([cycle[0]]));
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
        let Metanotion { name, span, alternatives } = &mut grammar.metanotions[meta];
        let itself = Item::Var(grammar.variables.push(Variable { name: name.clone(), meta }));
        let notion =
            |items: Vec<Item>| Hypernotion { starts_word: vec![true; items.len()], items, span: *span };
        *alternatives = marks.iter().map(|&mark| notion(vec![mark, itself])).collect();
        alternatives.push(notion(Vec::new()));
    }
}

/// Barren metanotions that each need the next, the first written first.
fn barren_cycle(grammar: &Grammar, counts: &Table<MetaId, Census>) -> Option<Vec<MetaId>> {
    let is_barren = |meta: &MetaId| counts[*meta] == Census::None;
    let needs = |meta: MetaId| {
        let alternatives = grammar.metanotions[meta].alternatives.iter();
        alternatives.flat_map(Hypernotion::variables).map(|var| grammar.meta_of(var)).filter(is_barren)
    };
    // Walk to one not yet met for as long as there is one: that ends in a cycle that leans on no other.
    let mut path = vec![counts.ids().find(is_barren)?];
    while let Some(next) = needs(path[path.len() - 1]).find(|next| !path.contains(next)) {
        path.push(next);
    }
    let back = needs(path[path.len() - 1]).next()?;
    let mut cycle = path.split_off(path.iter().position(|&meta| meta == back)?);
    let first = (0..cycle.len()).min_by_key(|&at| cycle[at])?;
    cycle.rotate_left(first);
    Some(cycle)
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
    fault.note(format!("it needs `{}`, which needs `{name}`", names.join("`, which needs `")))
}
