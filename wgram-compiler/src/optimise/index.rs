//! A search for the element with a given key goes straight to it, if the list is one that does not change.
//!
//! Needs scheduled matches. Leaves the key on each such loop, in place of its test.

use crate::ir::messages::Numbered;
use crate::ir::ops::{Action, IndexId, Key, Local, Offset, Op, Path};
use crate::ir::procedure::{Locals, ProcId, Procedures, Step};

/// Searches of one procedure share an index if they have the same list and the same part of it as key.
type Slots = Numbered<IndexId, (ProcId, Local, Path)>;

pub fn key_searches(procedures: &mut Procedures) {
    let mut slots = Slots::default();
    for id in procedures.ids() {
        for clause in &mut procedures[id].clauses {
            add_keys(&mut clause.guard, id, &mut slots, &mut Vec::new());
            clause.each_list(&mut |steps| {
                for step in steps {
                    if let Step::Match { ops, .. } = step {
                        add_keys(ops, id, &mut slots, &mut Vec::new());
                    }
                }
            });
        }
    }
}

/// `open` has the slots of the searches that these ops are inside, which must not be disturbed.
fn add_keys(ops: &mut Vec<Op>, id: ProcId, slots: &mut Slots, open: &mut Vec<IndexId>) {
    let mut rest = std::mem::take(ops);
    while !rest.is_empty() {
        let mut op = rest.remove(0);
        match &mut op.action {
            Action::Exists { ops, .. } => add_keys(ops, id, slots, open),
            Action::Places { list, key, .. } => {
                let element = Action::Element { list: *list, at: Offset::at(op.outputs[0]) };
                let found = find_key(&element, &rest).map(|(test, sought, path)| {
                    (test, Key { slot: slots.number((id, *list, path.clone())), sought, path })
                });
                if let Some((test, found)) = found.filter(|(_, key)| !open.contains(&key.slot)) {
                    // The search compares the key, and gives the element.
                    rest.remove(test);
                    op.outputs.extend(
                        rest.extract_if(.., |it| it.action == element).take(1).flat_map(|it| it.outputs),
                    );
                    open.push(found.slot);
                    *key = Some(found);
                }
            }
            _ => {}
        }
        ops.push(op);
    }
}

/// Which of `ops` compares a part of the element with something from outside the loop, with what, and which part.
fn find_key(element: &Action, ops: &[Op]) -> Option<(usize, Local, Path)> {
    let inside: Locals = ops.iter().flat_map(|op| &op.outputs).copied().collect();
    ops.iter().enumerate().find_map(|(test, op)| {
        let Action::Equal(one, other) = op.action else { return None };
        let mut orders =
            [(one, other), (other, one)].into_iter().filter(|(_, sought)| !inside.contains(sought));
        orders.find_map(|(part, sought)| Some((test, sought, path_to(part, element, ops)?)))
    })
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
