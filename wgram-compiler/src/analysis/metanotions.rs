//! What is known of each metanotion's values.

use std::rc::Rc;

use super::approximation::{Approximation, approximate};
use super::automaton::Automaton;
use super::languages::Languages;
use crate::grammar::{Grammar, Item, MarkClass, MetaId, RustType};
use crate::graph::Components;
use crate::hash::Set;
use crate::index::{Id, Table};

/// A metanotion with more values than this is not tried value by value.
pub const MOST_VALUES: usize = 4096;

#[derive(Clone)]
pub struct Described {
    pub approximation: Approximation,
    pub finite: bool,
    /// Whether any string of some marks can stand in a value, as it can in `NOTION :: ALPHA; NOTION ALPHA`.
    pub holds_any_word: bool,
    /// All the values, in written order, if they are few.
    pub values: Option<Rc<[Vec<char>]>>,
}

pub fn describe(
    grammar: &Grammar,
    rust_types: &[RustType],
    languages: &Languages,
) -> Table<MetaId, Described> {
    let components = Components::new(&grammar.metarule_graph());
    let describe = |&approximation: &Approximation| {
        let count = languages.get(approximation.rough).count();
        let few = count.is_some_and(|count| count <= MOST_VALUES as u64);
        let holds_any_word = loops_on_several(&languages.get(approximation.sharp));
        Described { approximation, finite: count.is_some(), holds_any_word, values: few.then(|| [].into()) }
    };
    let mut described =
        approximate(grammar, &components, rust_types, languages).values().map(describe).collect();
    for group in &components.groups {
        while list_values(grammar, group, &mut described) && components.cyclic[group[0]] {}
    }
    described
}

/// Whether some state leads back to itself on more than one letter.
fn loops_on_several(automaton: &Automaton) -> bool {
    automaton.states().any(|state| {
        let loops = automaton.transitions(state).iter().filter(|step| step.to == state);
        loops.map(|step| step.last.0 - step.first.0 + 1).sum::<u32>() > 1
    })
}

/// Adds to the values of the finite metanotions in `group`, and says whether any was new.
fn list_values(grammar: &Grammar, group: &[usize], described: &mut Table<MetaId, Described>) -> bool {
    let mut grew = false;
    for meta in group.iter().copied().map(MetaId::new) {
        let Some(old) = described[meta].values.clone() else { continue };
        let metanotion = &grammar.metanotions[meta];
        let mut values = Vec::new();
        if let Some(MarkClass::Chars(ranges)) = &metanotion.class {
            values.extend(ranges.iter().cloned().flatten().map(|mark| vec![mark]));
        }
        let mut seen = Set::default();
        for alternative in &metanotion.alternatives {
            let parts = alternative.items.iter().map(|&item| match item {
                Item::Mark(mark) => [vec![mark]].into(),
                Item::Var(var) => described[grammar.meta_of(var)].values.clone().unwrap_or_default(),
            });
            let parts: Vec<Rc<[Vec<char>]>> = parts.collect();
            if parts.iter().all(|part| !part.is_empty()) {
                values.extend(concatenations(&parts).into_iter().filter(|value| seen.insert(value.clone())));
            }
        }
        grew |= values.len() > old.len();
        described[meta].values = Some(values.into());
    }
    grew
}

fn concatenations(parts: &[Rc<[Vec<char>]>]) -> Vec<Vec<char>> {
    let mut starts = vec![Vec::new()];
    for part in parts {
        if let [only] = &part[..] {
            starts.iter_mut().for_each(|start| start.extend(only));
        } else {
            let mut seen = Set::default();
            let joined =
                starts.iter().flat_map(|start| part.iter().map(move |end| [&start[..], end].concat()));
            starts = joined.filter(|value| seen.insert(value.clone())).collect();
        }
    }
    starts
}
