//! The language of each metanotion.
//!
//! Metanotions that use each other share one automaton, in which a use jumps to the start of the metanotion
//! and its end jumps back to after any use. That is exact if the uses are all at the left or all at the
//! right, and otherwise it is the regular superset of Mohri and Nederhof.

use std::rc::Rc;

use super::languages::{LanguageId, Languages};
use super::letter::Letter;
use super::nfa::Nfa;
use crate::grammar::{Grammar, Item, MarkClass, MetaId, RustType};
use crate::graph::Components;
use crate::hash::Set;
use crate::index::{Id, Table};

/// A metanotion with more values than this is not tried value by value.
pub const MOST_VALUES: usize = 4096;

#[derive(Clone)]
pub struct Described {
    pub language: LanguageId,
    /// Whether `language` has nothing but the metanotion's values.
    pub regular: bool,
    pub finite: bool,
    /// All the values, in written order, if they are few.
    pub values: Option<Rc<[Vec<char>]>>,
}

/// The distinct types of the grammar's Rust marks, in written order.
pub fn rust_types(grammar: &Grammar) -> Vec<RustType> {
    let mut types = Vec::new();
    for metanotion in grammar.metanotions.values() {
        if let Some(MarkClass::Rust(rust_type)) = &metanotion.class
            && !types.contains(rust_type)
        {
            types.push(rust_type.clone());
        }
    }
    types
}

/// The ranges of letters that a class has.
pub fn letters(class: &MarkClass, rust_types: &[RustType]) -> Vec<(Letter, Letter)> {
    match class {
        MarkClass::Chars(ranges) => {
            ranges.iter().map(|range| (Letter::of(*range.start()), Letter::of(*range.end()))).collect()
        }
        MarkClass::Rust(rust_type) => {
            let letter = rust_types.iter().position(|it| it == rust_type).map(Letter::rust);
            letter.map(|letter| (letter, letter)).into_iter().collect()
        }
    }
}

pub fn describe(
    grammar: &Grammar,
    rust_types: &[RustType],
    languages: &Languages,
) -> Table<MetaId, Described> {
    let alternatives = |meta: usize| &grammar.metanotions[MetaId::new(meta)].alternatives;
    let uses =
        |meta| alternatives(meta).iter().flat_map(|a| a.variables()).map(|v| grammar.meta_of(v).index());
    let edges: Vec<Vec<usize>> = (0..grammar.metanotions.len()).map(|meta| uses(meta).collect()).collect();
    let mut described: Vec<Option<Described>> = vec![None; edges.len()];
    for group in Components::new(&edges).groups {
        let mut nfa = Nfa::default();
        let ends: Vec<_> = group.iter().map(|_| (nfa.state(), nfa.state())).collect();
        let (mut leftmost, mut rightmost, mut regular) = (true, true, true);
        for (&meta, &(start, end)) in group.iter().zip(&ends) {
            if let Some(class) = &grammar.metanotions[MetaId::new(meta)].class {
                let after = nfa.letters(start, &letters(class, rust_types));
                nfa.link(after, end);
            }
            for alternative in alternatives(meta) {
                let mut state = start;
                for (place, &item) in alternative.items.iter().enumerate() {
                    let used = match item {
                        Item::Mark(mark) => {
                            state = nfa.mark(state, mark);
                            continue;
                        }
                        Item::Var(var) => grammar.meta_of(var).index(),
                    };
                    if let Some(inner) = &described[used] {
                        regular &= inner.regular;
                        state = nfa.embed(state, &languages.get(inner.language));
                    } else if let Ok(member) = group.binary_search(&used) {
                        leftmost &= place == 0;
                        rightmost &= place + 1 == alternative.items.len();
                        nfa.link(state, ends[member].0);
                        state = nfa.state();
                        nfa.link(ends[member].1, state);
                    }
                }
                nfa.link(state, end);
            }
        }
        for (&meta, &(start, end)) in group.iter().zip(&ends) {
            let exact = nfa.automaton(start, end);
            let regular = regular && (leftmost || rightmost) && exact.is_some();
            let automaton = exact.unwrap_or_else(|| nfa.roughly());
            let count = automaton.count();
            let few = count.is_some_and(|count| count <= MOST_VALUES as u64);
            let (language, values) = (languages.add(automaton), few.then(|| [].into()));
            described[meta] = Some(Described { language, regular, finite: count.is_some(), values });
        }
        while list_values(grammar, &group, &mut described) {}
    }
    described.into_iter().flatten().collect()
}

/// Adds to the values of the finite metanotions in `group`, and says whether any was new.
fn list_values(grammar: &Grammar, group: &[usize], described: &mut [Option<Described>]) -> bool {
    let mut grew = false;
    for &meta in group {
        let values_of = |meta: usize| described[meta].as_ref().and_then(|it| it.values.clone());
        let Some(old) = values_of(meta) else { continue };
        let (mut values, mut seen) = (Vec::new(), Set::default());
        let metanotion = &grammar.metanotions[MetaId::new(meta)];
        if let Some(MarkClass::Chars(ranges)) = &metanotion.class {
            values.extend(ranges.iter().cloned().flatten().map(|mark| vec![mark]));
        }
        for alternative in &metanotion.alternatives {
            let parts = alternative.items.iter().map(|&item| match item {
                Item::Mark(mark) => [vec![mark]].into(),
                Item::Var(var) => values_of(grammar.meta_of(var).index()).unwrap_or_default(),
            });
            let parts: Vec<Rc<[Vec<char>]>> = parts.collect();
            if parts.iter().all(|part| !part.is_empty()) {
                values.extend(concatenations(&parts).into_iter().filter(|value| seen.insert(value.clone())));
            }
        }
        grew |= values.len() > old.len();
        if let Some(described) = &mut described[meta] {
            described.values = Some(values.into());
        }
    }
    grew
}

fn concatenations(parts: &[Rc<[Vec<char>]>]) -> Vec<Vec<char>> {
    parts.iter().fold(vec![Vec::new()], |starts, part| {
        let mut seen = Set::default();
        let joined = starts.iter().flat_map(|start| part.iter().map(move |end| [&start[..], end].concat()));
        joined.filter(|value| seen.insert(value.clone())).collect()
    })
}
