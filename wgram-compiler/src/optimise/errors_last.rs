//! `not [P], error [..]; P, ..` asks `P` twice on the usual path. The clauses exclude each other, so the second can go
//! first.
//!
//! Needs numbered guards. Leaves `P` in the guard of the clause that needs it.

use super::exclusion::are_apart;
use super::guards::as_ops;
use super::numbering::without_asker;
use crate::ir::ops::{Action, Class, Op};
use crate::ir::procedure::{Clause, ProcId, Procedures, Step};

pub fn try_errors_last(procedures: &mut Procedures, id: ProcId) {
    let mut clauses = std::mem::take(&mut procedures[id].clauses);
    for index in 1..clauses.len() {
        let [report, usual] = &mut clauses[index - 1..=index] else { continue };
        let Some((before, question)) = negation(report) else { continue };
        // After its commit, `usual` fails for good if the question does. So `report` must get there first.
        if report.commits_at_once() && holds_whenever(before, &usual.guard) {
            ask_in_guard(usual, question, procedures);
        }
        let asks_it = question.iter().all(|op| usual.guard.iter().any(|other| are_alike(op, other)));
        if asks_it && are_apart(report, usual) {
            clauses.swap(index - 1, index);
        }
    }
    procedures[id].clauses = clauses;
}

/// If the clause reports an error when a question has no answer: the rest of its guard, and that question.
fn negation(clause: &Clause) -> Option<(&[Op], &[Op])> {
    let (last, before) = clause.guard.split_last()?;
    let Action::Exists { ops, negated: true } = &last.action else { return None };
    matches!(clause.body.last(), Some(Step::Error(_))).then_some((before, ops))
}

/// Whether `guard` holds if `other` does.
fn holds_whenever(guard: &[Op], other: &[Op]) -> bool {
    let is_repeated = |op: &Op| op.class() != Class::Loop && other.contains(op);
    guard.iter().all(|op| op.class() == Class::Definition || is_repeated(op))
}

/// Moves the question into the guard, if the clause asks it straight after its commit.
fn ask_in_guard(clause: &mut Clause, question: &[Op], procedures: &Procedures) {
    if let [Step::Commit, call @ Step::Call(_), ..] = &clause.body[..]
        && let Some((ops, _)) = as_ops(call, procedures)
        && let ([asked], [wanted]) = (&ops[..], question)
        && are_alike(asked, wanted)
    {
        clause.guard.extend(ops);
        clause.body.remove(1);
    }
}

fn are_alike(one: &Op, other: &Op) -> bool {
    without_asker(&one.action) == without_asker(&other.action)
}
