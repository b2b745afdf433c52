//! `P, ...; not [P], ...` as an if and else, in either order: `P` is derived once, and leaves no choice.

use crate::plan::ops::{Class, Op, has_loop};
use crate::plan::procedure::{Call, Procedure, Step};

pub fn decide_once(procedure: &mut Procedure) {
    for index in 1..procedure.clauses.len() {
        let [one, other] = &mut procedure.clauses[index - 1..=index] else { continue };
        let tests = |guard: &[Op]| {
            guard.iter().filter(|op| op.class() != Class::Definition).cloned().collect::<Vec<_>>()
        };
        let (Some((ours, holds, length)), Some((theirs, other_holds, other_length))) =
            (condition(&one.body), condition(&other.body))
        else {
            continue;
        };
        if (ours.procedure, &ours.arguments, holds) == (theirs.procedure, &theirs.arguments, !other_holds)
            && one.rivals == [index]
            && !has_loop(&one.guard)
            && tests(&one.guard) == tests(&other.guard)
        {
            one.body.insert(length, Step::Commit);
            other.body.drain(..other_length);
        }
    }
}

/// The known member that the steps start by asking, whether it must hold, and how many steps that takes.
fn condition(steps: &[Step]) -> Option<(&Call, bool, usize)> {
    match steps {
        [Step::Barrier(_), Step::Call(call), Step::Cut(_), ..] => Some((call, true, 3)),
        [Step::Not { steps, .. }, ..] => match condition(steps)? {
            (call, holds, length) if length == steps.len() => Some((call, !holds, 1)),
            _ => None,
        },
        _ => None,
    }
}
