//! A search for the element with a given key goes straight to it, if the keys of its list do not change.
//!
//! Needs scheduled matches. Leaves the key on each such loop, in place of its test, and the index on each replacement
//! that keeps the keys.

use super::keys::{Comparison, find_key};
use super::list_uses::ListUses;
use crate::forms::FormId;
use crate::hash::{Map, Set};
use crate::ir::Program;
use crate::ir::messages::Numbered;
use crate::ir::ops::{Action, Base, Carried, IndexId, Key, Local, Method, Offset, Op, Path};
use crate::ir::procedure::Clause;

/// Searches share their indices if their elements have one form, and the same part of that is the key.
type Slots = Numbered<IndexId, (Option<FormId>, Path)>;

pub fn key_searches(program: &mut Program) {
    let uses = ListUses::new(program);
    let mut slots = Slots::default();
    let mut updated = Set::default();
    for clause in program.procedures.values_mut().flat_map(|it| &mut it.clauses) {
        clause.each_match(&mut |ops| add_keys(ops, &uses, &mut slots));
        updated.extend(carry_indices(clause));
    }
    // A store gains a variable now and then, but is mostly updated. Guards share a search only while their keys are
    // alike, so every key is told.
    super::each_clause(program, |clause| {
        clause.each_op(&mut |op| match &mut op.action {
            Action::Places { key: Some(key), .. } if updated.contains(&key.slot) => {
                key.method = Method::Index
            }
            _ => {}
        })
    });
}

fn add_keys(ops: &mut Vec<Op>, uses: &ListUses, slots: &mut Slots) {
    let mut rest = std::mem::take(ops);
    while !rest.is_empty() {
        let mut op = rest.remove(0);
        if let Action::Places { list, ref mut key, .. } = op.action
            && let Some(Comparison { element, test, sought, path }) = find_key(list, op.outputs[0], &rest)
        {
            // The search compares the key, and gives the element.
            rest.remove(test);
            op.outputs
                .extend(rest.extract_if(.., |it| it.action == element).take(1).flat_map(|it| it.outputs));
            let slot = slots.number((uses.element_form(list), path.clone()));
            let method = match uses.changes(list) {
                true if uses.is_stack(list) => Method::Links,
                true => Method::Scan,
                false => Method::Index,
            };
            *key = Some(Key { slot, sought, path, method, item: None });
        }
        ops.push(op);
    }
}

/// Marks where an element that was found by its key is replaced by one with that key, and says in which indices.
fn carry_indices(clause: &mut Clause) -> Vec<IndexId> {
    let mut definitions = Map::default();
    clause.each_match(&mut |ops| {
        let is_telling = |op: &&Op| matches!(op.action, Action::Node { .. } | Action::Places { .. });
        definitions.extend(ops.iter().filter(is_telling).map(|op| (op.outputs[0], op.action.clone())));
    });
    let mut carried = Vec::new();
    clause.each_match(&mut |ops| {
        for op in ops {
            if let Action::Replace { list, at, element, ref mut index } = op.action
                && let Offset { base: Base::Place(place), plus: 0 } = at
                && let Some(Action::Places { list: searched, key: Some(key), .. }) = definitions.get(&place)
                && *searched == list
                && has_key(element, key, &definitions)
            {
                *index = Some(Carried { slot: key.slot, given: element });
                carried.push(key.slot);
            }
        }
    });
    carried
}

fn has_key(element: Local, key: &Key, definitions: &Map<Local, Action>) -> bool {
    let part = key.path.iter().try_fold(element, |part, &(wanted, field)| match definitions.get(&part)? {
        Action::Node { variant, fields } if wanted.is_none_or(|wanted| wanted == *variant) => {
            fields.get(field).copied()
        }
        _ => None,
    });
    part == Some(key.sought)
}
