//! Recognising a loop over a list that is a search by key.

use crate::ir::ops::{Action, Local, Offset, Op, Path};
use crate::ir::procedure::Locals;

/// How the ops inside a loop over places compare each element's key.
pub struct Comparison {
    /// The op that takes the element.
    pub element: Action,
    /// Which of the ops compares.
    pub test: usize,
    pub sought: Local,
    pub path: Path,
}

/// The comparison of a part of the element at `place` with something from outside the loop.
pub fn find_key(list: Local, place: Local, inside: &[Op]) -> Option<Comparison> {
    let element = Action::Element { list, at: Offset::at(place) };
    let varying: Locals = inside.iter().flat_map(|op| &op.outputs).copied().collect();
    let (test, sought, path) = inside.iter().enumerate().find_map(|(test, op)| {
        let Action::Equal(one, other) = op.action else { return None };
        let mut orders =
            [(one, other), (other, one)].into_iter().filter(|(_, sought)| !varying.contains(sought));
        orders
            .find_map(|(part, sought)| Some((test, sought, path_to(uncast(part, inside), &element, inside)?)))
    })?;
    Some(Comparison { element, test, sought, path })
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
