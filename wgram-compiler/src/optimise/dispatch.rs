//! Putting first the tests that tell clauses apart, so that they become the arms of one `match`.
//!
//! Needs numbered guards. Leaves the same tests, in another order.

use std::cmp::Reverse;

use crate::ir::ops::{Action, Class, Local, Op};
use crate::ir::procedure::Procedure;

pub fn test_alike_first(procedure: &mut Procedure) {
    let parameters = &procedure.parameters;
    // Only a test of the parameters themselves is sure not to depend on an earlier test.
    let family = |op: &Op| match op.action {
        Action::IsVariant { node, .. } if parameters.contains(&node) => Some(node),
        _ => None,
    };
    let tested: Vec<_> =
        procedure.clauses.iter().flat_map(|clause| &clause.guard).filter_map(family).collect();
    let popularity = |node: Local| tested.iter().filter(|&&other| other == node).count();
    let rank = |op: &Op| Reverse(family(op).map(|node| (popularity(node), Reverse(node))));
    for clause in &mut procedure.clauses {
        clause.guard.sort_by_key(rank);
        test_operators_before_operands(&mut clause.guard);
    }
}

/// In `VALUE1 VALUE2 minus VALUE2`, the operator says whether the subtraction is worth trying.
fn test_operators_before_operands(guard: &mut [Op]) {
    for place in 0..guard.len() {
        let Some((operator, _)) = guard[place].only_number() else { continue };
        let is_arithmetic = |op: &Op| {
            let compares =
                matches!(op.action, Action::Quotient { .. } | Action::Balance(..) | Action::Equal(..));
            (compares || op.class() == Class::Definition) && !op.outputs.contains(&operator)
        };
        let first = guard[..place].iter().rposition(|op| !is_arithmetic(op)).map_or(0, |last| last + 1);
        guard[first..=place].rotate_right(1);
    }
}
