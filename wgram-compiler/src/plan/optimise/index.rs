//! A search for the element with a given key goes straight to it, if the list is one that does not change.

use crate::plan::ops::{Action, Key, Local, Offset, Op};
use crate::plan::procedure::{Locals, Procedures, Step};

pub fn key_searches(procedures: &mut Procedures) {
    let mut slots = 0;
    for clause in procedures.values_mut().flat_map(|it| &mut it.clauses) {
        add_keys(&mut clause.guard, &mut slots);
        clause.each_list(&mut |steps| {
            for step in steps {
                if let Step::Match { ops, .. } = step {
                    add_keys(ops, &mut slots);
                }
            }
        });
    }
}

fn add_keys(ops: &mut [Op], slots: &mut usize) {
    for place in 0..ops.len() {
        let [op, rest @ ..] = &mut ops[place..] else { continue };
        match &mut op.action {
            Action::Exists { ops, .. } => add_keys(ops, slots),
            Action::Places { list, key, .. } => {
                let element = Action::Element { list: *list, at: Offset::at(op.outputs[0]) };
                *key = find_key(&element, rest, *slots);
                *slots += usize::from(key.is_some());
            }
            _ => {}
        }
    }
}

/// A part of the element that `ops` compare with something from outside the loop.
fn find_key(element: &Action, ops: &[Op], slot: usize) -> Option<Key> {
    let inside: Locals = ops.iter().flat_map(|op| &op.outputs).copied().collect();
    ops.iter().find_map(|op| {
        let Action::Equal(one, other) = op.action else { return None };
        let mut orders =
            [(one, other), (other, one)].into_iter().filter(|(_, sought)| !inside.contains(sought));
        orders.find_map(|(part, sought)| Some(Key { slot, sought, path: path_to(part, element, ops)? }))
    })
}

fn path_to(part: Local, element: &Action, ops: &[Op]) -> Option<Vec<(Option<u16>, usize)>> {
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
