//! Putting first the test that most clauses make, so that they become the arms of one `match`.
//!
//! Needs numbered guards. Leaves the same tests, in another order.

use std::cmp::Reverse;

use crate::ir::ops::{Action, Op};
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
    let rank = |op: &Op| {
        Reverse(family(op).map(|node| (tested.iter().filter(|&&other| other == node).count(), Reverse(node))))
    };
    for clause in &mut procedure.clauses {
        clause.guard.sort_by_key(rank);
    }
}
