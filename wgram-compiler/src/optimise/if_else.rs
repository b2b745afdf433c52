//! `P, ...; not [P], ...` as an if and else, in either order: once one test has held, the other cannot.
//!
//! Needs numbered guards and their rivals. Leaves commits that do not cut yet.

use crate::ir::ops::{Class, Op, has_loop};
use crate::ir::procedure::{Call, ProcId, Procedures, Step};

/// A member that a clause starts by asking.
struct Condition<'a> {
    call: &'a Call,
    /// Whether it must have a derivation, or must not.
    holds: bool,
    /// How many steps it takes.
    length: usize,
    /// Whether all that it gives is whether it holds: no result, no text and no second derivation.
    is_test: bool,
}

/// `cycle` has the procedures that are not settled yet, of which `id` is one.
pub fn decide_once(procedures: &mut Procedures, id: ProcId, cycle: &[ProcId]) {
    let mut clauses = std::mem::take(&mut procedures[id].clauses);
    let has_one_derivation =
        |call: &Call| !cycle.contains(&call.procedure) && !procedures[call.procedure].control.leaves_choice;
    for index in 1..clauses.len() {
        let [one, other] = &mut clauses[index - 1..=index] else { continue };
        let Some(first) = condition(&one.body) else { continue };
        let Some(second) = condition(&other.body) else { continue };
        let ask_alike =
            first.call.procedure == second.call.procedure && first.call.arguments == second.call.arguments;
        let are_opposite = ask_alike && first.holds != second.holds;
        let commit_loses_nothing = (first.is_test || has_one_derivation(first.call))
            && one.rivals == [index]
            && !has_loop(&one.guard);
        if are_opposite && commit_loses_nothing && tests(&one.guard).eq(tests(&other.guard)) {
            let needless = if second.is_test { second.length } else { 0 };
            one.body.insert(first.length, Step::Commit);
            other.body.drain(..needless);
        }
    }
    procedures[id].clauses = clauses;
}

fn tests(guard: &[Op]) -> impl Iterator<Item = &Op> {
    guard.iter().filter(|op| op.class() != Class::Definition)
}

fn condition(steps: &[Step]) -> Option<Condition<'_>> {
    match steps {
        [Step::Barrier(_), Step::Call(call), Step::Cut(_), ..] => {
            Some(Condition { call, holds: true, length: 3, is_test: true })
        }
        [Step::Call(call), ..] => Some(Condition { call, holds: true, length: 1, is_test: false }),
        [Step::Not { steps, .. }, ..] => {
            let inner = condition(steps).filter(|inner| inner.length == steps.len())?;
            Some(Condition { holds: !inner.holds, length: 1, is_test: true, ..inner })
        }
        _ => None,
    }
}
