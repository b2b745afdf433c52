//! Dropping the tests that a search by key makes anyway: that its list is not empty, and the variant of what it finds.
//!
//! Needs keyed searches, and must come after all that compares guards, which learns from those tests.

use super::schedule::drop_unused;
use crate::ir::ops::{Action, Local, Offset, Op};
use crate::ir::procedure::Clause;

pub fn drop_implied_tests(clause: &mut Clause) {
    clause.each_match(&mut |ops| {
        let is_implied = |place: usize| match ops[place].action {
            Action::Room { list, from: Offset::SECOND, to: Offset::END, exact: false } => {
                is_searched_next(list, &ops[place + 1..])
            }
            Action::IsVariant { node, variant } => ops[..place].iter().any(|op| finds(op, node, variant)),
            _ => false,
        };
        let mut implied = Vec::from_iter((0..ops.len()).map(is_implied)).into_iter();
        ops.retain(|_| implied.next() == Some(false));
    });
    // Taking an element apart is not free, even if only its key was wanted.
    drop_unused(clause);
}

/// Whether the whole list is searched before anything else is done with it, or anything that counts steps.
fn is_searched_next(list: Local, ops: &[Op]) -> bool {
    let is_aside = |op: &&Op| {
        matches!(
            op.action,
            Action::Fields(_) | Action::Cast(_) | Action::Room { .. } | Action::IsVariant { .. }
        )
    };
    ops.iter().find(|op| !is_aside(op)).is_some_and(|op| match op.action {
        Action::Places { list: searched, from: Offset::START, to: Offset::LAST, key: Some(_) }
        | Action::OnlyPlace { list: searched, from: Offset::START, to: Offset::LAST, .. } => searched == list,
        _ => false,
    })
}

/// Whether the op is a search that gives `element`, and only ever of that variant.
fn finds(op: &Op, element: Local, variant: u16) -> bool {
    let (Action::Places { key: Some(key), .. } | Action::OnlyPlace { key, .. }) = &op.action else {
        return false;
    };
    op.outputs[1] == element && key.path.first().is_some_and(|step| step.0 == Some(variant))
}
