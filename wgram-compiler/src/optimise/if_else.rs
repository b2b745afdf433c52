//! `P, ...; not [P], ...` as an if and else, in either order: once one test has held, the other cannot.

use crate::ir::ops::{Class, Op, has_loop};
use crate::ir::procedure::{Call, Procedure, Step};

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

/// `has_one_derivation` says whether a call is sure to leave no choice.
pub fn decide_once(procedure: &mut Procedure, has_one_derivation: impl Fn(&Call) -> bool) {
    for index in 1..procedure.clauses.len() {
        let [one, other] = &mut procedure.clauses[index - 1..=index] else { continue };
        let (Some(first), Some(second)) = (condition(&one.body), condition(&other.body)) else { continue };
        let tests = |guard: &[Op]| {
            guard.iter().filter(|op| op.class() != Class::Definition).cloned().collect::<Vec<_>>()
        };
        if (first.call.procedure, &first.call.arguments) == (second.call.procedure, &second.call.arguments)
            && first.holds != second.holds
            && (first.is_test || has_one_derivation(first.call))
            && one.rivals == [index]
            && !has_loop(&one.guard)
            && tests(&one.guard) == tests(&other.guard)
        {
            let (length, needless) = (first.length, if second.is_test { second.length } else { 0 });
            one.body.insert(length, Step::Commit);
            other.body.drain(..needless);
        }
    }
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
