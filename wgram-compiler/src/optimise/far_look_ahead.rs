//! Where one byte cannot tell whether a right-recursive rule goes on or ends, the runtime may look further.
//! Otherwise it would end the rule after each item, and take quadratic time.
//!
//! It needs peeks, rivals and functions to be settled. It leaves a `CanFollow` at the end of each clause that
//! ends such a recursion, and gives the skeleton that those refer to.

use super::first::{ANY_BYTE, Firsts, overlap, takes_text};
use super::skeleton::Skeleton;
use crate::graph::Components;
use crate::index::Id;
use crate::ir::ops::{Action, Bytes, Op};
use crate::ir::procedure::{Clause, ProcId, Procedure, Procedures, Step};
use crate::ir::reading::Bone;

pub fn look_further_at_ends(procedures: &mut Procedures) -> Vec<Bone> {
    let ends = doubtful_ends(procedures);
    if ends.is_empty() {
        return Vec::new();
    }
    let skeleton = Skeleton::new(procedures);
    for (id, clause) in ends {
        let body = &mut procedures[id].clauses[clause].body;
        let before_definitions =
            body.iter().rposition(|step| !step.only_defines()).map_or(0, |last| last + 1);
        let ops = vec![Op::test(Action::CanFollow(skeleton.after(id)))];
        body.insert(before_definitions, Step::Match { ops, blame: None });
    }
    skeleton.bones
}

/// The clauses that end a right recursion in which there is a choice.
fn doubtful_ends(procedures: &Procedures) -> Vec<(ProcId, usize)> {
    let firsts = Firsts::new(procedures);
    let rightmost = |clause: &Clause| rightmost_calls(clause, &firsts, procedures);
    let of_procedure = |procedure: &Procedure| match procedure.reads() && !procedure.control.function {
        true => procedure.clauses.iter().flat_map(rightmost).collect(),
        false => Vec::new(),
    };
    let components = Components::new(&procedures.values().map(of_procedure).collect::<Vec<_>>());
    let mut ends = Vec::new();
    for group in components.groups.iter().filter(|group| components.cyclic[group[0]]) {
        let ids = group.iter().map(|&index| ProcId::new(index));
        if !ids.clone().any(|id| is_undecided(&procedures[id])) {
            continue;
        }
        for id in ids {
            for (place, clause) in procedures[id].clauses.iter().enumerate() {
                let goes_on = rightmost(clause).iter().any(|callee| group.contains(callee));
                let fails = matches!(clause.body.last(), Some(Step::Fail | Step::Error(_)));
                if !goes_on && !fails {
                    ends.push((id, place));
                }
            }
        }
    }
    ends
}

/// The procedures that may be the last to read in a clause.
fn rightmost_calls(clause: &Clause, firsts: &Firsts, procedures: &Procedures) -> Vec<usize> {
    let mut callees = Vec::new();
    for step in clause.body.iter().rev() {
        let call = step.as_call().filter(|call| takes_text(call, procedures));
        callees.extend(call.map(|call| call.procedure.index()));
        if !firsts.of_step(step, procedures).nullable {
            break;
        }
    }
    callees
}

/// Whether two clauses can both apply before some byte.
fn is_undecided(procedure: &Procedure) -> bool {
    let clauses = &procedure.clauses;
    let has_rival =
        |clause: &Clause| clause.rivals.iter().any(|&it| overlap(peeked(clause), peeked(&clauses[it])));
    clauses.iter().any(|clause| clause.chooses() && has_rival(clause))
}

fn peeked(clause: &Clause) -> Bytes {
    let bytes = |op: &Op| if let Action::Peek { bytes, .. } = op.action { Some(bytes) } else { None };
    clause.guard.iter().find_map(bytes).unwrap_or(ANY_BYTE)
}
