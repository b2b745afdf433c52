//! A predicate that only chooses between rules fails all the time, and is not to blame if the run then fails: the rule
//! that is chosen instead gets further. So it notes no blind alley.
//!
//! Needs numbered guards, and must come after all that compares them. Leaves such a predicate with no asker.

use crate::ir::ops::{Action, Class, Op};
use crate::ir::procedure::{Procedure, Step};

pub fn quieten_predicates(procedure: &mut Procedure) {
    let Some((last, earlier)) = procedure.clauses.split_last_mut() else { return };
    let first_step = last.body.iter().find(|step| **step != Step::Commit && !step.only_defines());
    let gets_further = matches!(first_step, Some(Step::Call(_)));
    if !gets_further || last.guard.iter().any(|op| op.class() == Class::Loop) {
        return;
    }
    let tests = Vec::from_iter(last.guard.iter().filter(|op| op.class() == Class::Test));
    for clause in earlier {
        let place_of = |test: &&Op| clause.guard.iter().position(|op| op == *test);
        let Some(places) = tests.iter().map(place_of).collect::<Option<Vec<usize>>>() else { continue };
        // From there on, the last clause is sure to apply.
        let sure = places.into_iter().max().map_or(0, |place| place + 1);
        for op in &mut clause.guard[sure..] {
            if let Action::Ask { asker, .. } = &mut op.action {
                *asker = None;
            }
        }
    }
}
