//! A search for the element with a given key goes straight to it, if the keys of its list do not change.
//!
//! Needs scheduled matches. Leaves the key on each such loop, in place of its test, and the index on each replacement
//! that keeps the keys.

use super::list_uses::ListUses;
use crate::forms::FormId;
use crate::hash::{Map, Set};
use crate::ir::Program;
use crate::ir::messages::Numbered;
use crate::ir::ops::{Action, Base, IndexId, Key, Local, Offset, Op, Path};
use crate::ir::procedure::{Clause, Locals};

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
    // A store gains a variable now and then, but is mostly updated.
    super::each_clause(program, |clause| {
        clause.each_match(&mut |ops| {
            for op in ops {
                if let Action::Places { key: Some(key), .. } = &mut op.action {
                    key.keys_stay |= updated.contains(&key.slot);
                }
            }
        })
    });
}

fn add_keys(ops: &mut Vec<Op>, uses: &ListUses, slots: &mut Slots) {
    let mut rest = std::mem::take(ops);
    while !rest.is_empty() {
        let mut op = rest.remove(0);
        if let Action::Places { list, ref mut key, .. } = op.action {
            let element = Action::Element { list, at: Offset::at(op.outputs[0]) };
            if let Some((test, sought, path)) = find_key(&element, &rest) {
                // The search compares the key, and gives the element.
                rest.remove(test);
                op.outputs
                    .extend(rest.extract_if(.., |it| it.action == element).take(1).flat_map(|it| it.outputs));
                let slot = slots.number((uses.element_form(list), path.clone()));
                *key = Some(Key { slot, sought, path, keys_stay: !uses.changes(list), is_label: false });
            }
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
                *index = Some(key.slot);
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

/// Which of `ops` compares a part of the element with something from outside the loop, with what, and which part.
fn find_key(element: &Action, ops: &[Op]) -> Option<(usize, Local, Path)> {
    let inside: Locals = ops.iter().flat_map(|op| &op.outputs).copied().collect();
    ops.iter().enumerate().find_map(|(test, op)| {
        let Action::Equal(one, other) = op.action else { return None };
        let mut orders =
            [(one, other), (other, one)].into_iter().filter(|(_, sought)| !inside.contains(sought));
        orders.find_map(|(part, sought)| Some((test, sought, path_to(uncast(part, ops), element, ops)?)))
    })
}

/// A variant that has no node is the same word as its field, so it is its own key.
fn uncast(part: Local, ops: &[Op]) -> Local {
    let cast = ops.iter().find_map(|op| match op.action {
        Action::Cast(whole) if op.outputs == [part] => Some(whole),
        _ => None,
    });
    cast.map_or(part, |whole| uncast(whole, ops))
}

fn path_to(part: Local, element: &Action, ops: &[Op]) -> Option<Path> {
    let (op, field) = ops.iter().find_map(|op| Some((op, op.outputs.iter().position(|&it| it == part)?)))?;
    let Action::Fields(parent) = op.action else { return (op.action == *element).then(Vec::new) };
    let variant = ops.iter().find_map(|op| match op.action {
        Action::IsVariant { node, variant } if node == parent => Some(variant),
        _ => None,
    });
    let mut path = path_to(parent, element, ops)?;
    path.push((variant, field));
    Some(path)
}
