//! Looking at the next byte before trying a clause. It leaves few choices, and keeps a list that recurses
//! to the right from giving an answer for each of its prefixes.

use super::first::{ANY_BYTE, END_OF_TEXT, Firsts, union};
use crate::index::Table;
use crate::ir::messages::{ExpectationId, Messages};
use crate::ir::ops::{Action, Bytes, Op};
use crate::ir::procedure::{Manner, ProcId, Procedures, Step};
use crate::modes::Direction;

pub fn add_peeks(procedures: &mut Procedures, firsts: &Firsts, messages: &mut Messages) {
    let follows = follows(procedures, firsts);
    for id in procedures.ids().filter(|&id| procedures[id].reads()).collect::<Vec<_>>() {
        let mut clauses = std::mem::take(&mut procedures[id].clauses);
        let in_token = procedures[id].direction == Direction::Token;
        let mut expectation = |expected: &[ExpectationId]| {
            let items = expected.iter().flat_map(|&it| messages.expectations.all[it].clone()).collect();
            (!expected.is_empty() && !in_token).then(|| messages.expectation(items))
        };
        let mut always_expected = Vec::new();
        for clause in &mut clauses {
            // A clause that gets as far as its commit must do so, even if it then fails.
            let uncommitted = clause.body.iter().position(|step| step.commits(procedures));
            let first = firsts.of_steps(&clause.body[..uncommitted.unwrap_or(clause.body.len())], procedures);
            let bytes = if first.nullable { union(first.bytes, follows[id]) } else { first.bytes };
            if bytes == ANY_BYTE || first.nullable && uncommitted.is_some() {
                continue;
            }
            while let Some(Step::Match { ops, blame: None }) = clause.body.first_mut() {
                clause.guard.append(ops);
                clause.body.remove(0);
            }
            let own = if clause.guard.is_empty() { None } else { expectation(&first.expected) };
            always_expected.extend(first.expected.iter().filter(|_| clause.guard.is_empty()));
            clause.guard.push(Op::test(Action::Peek { bytes, follows: first.nullable, expectation: own }));
            if let Some(Step::Read { terminal, seen, .. }) = clause.body.first_mut() {
                *seen = terminal.len() == 1;
            }
        }
        procedures[id].control.expectation = expectation(&always_expected);
        procedures[id].clauses = clauses;
    }
}

/// What can be read after each procedure.
fn follows(procedures: &Procedures, firsts: &Firsts) -> Table<ProcId, Bytes> {
    let mut follows: Table<ProcId, Bytes> = procedures.ids().map(|_| Bytes::default()).collect();
    // A callee, and the procedure whose end it can be.
    let mut endings = Vec::new();
    for (id, procedure) in procedures.iter() {
        let mut lists: Vec<(&[Step], bool)> =
            procedure.clauses.iter().map(|it| (&it.body[..], true)).collect();
        while let Some((steps, ends_procedure)) = lists.pop() {
            for (place, step) in steps.iter().enumerate() {
                lists.extend((!step.inner().is_empty()).then_some((step.inner(), false)));
                let Some(call) = step.as_call() else { continue };
                // Before a cut, whether there is a derivation matters even if nothing can follow it.
                let rest = &steps[place + 1..];
                let cut = rest.iter().position(|step| *step == Step::Commit);
                let is_once = matches!(rest.first(), Some(Step::Cut(_)));
                let next = firsts.of_steps(&rest[..cut.unwrap_or(rest.len())], procedures);
                let bytes = match call.manner {
                    Manner::Text(_) => END_OF_TEXT,
                    Manner::Token(_) => ANY_BYTE,
                    _ if is_once || next.nullable && (cut.is_some() || !ends_procedure) => ANY_BYTE,
                    _ => next.bytes,
                };
                follows[call.procedure] = union(follows[call.procedure], bytes);
                endings.extend((next.nullable && procedure.reads()).then_some((call.procedure, id)));
            }
        }
    }
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &(callee, caller) in &endings {
            let wider = union(follows[callee], follows[caller]);
            changed |= std::mem::replace(&mut follows[callee], wider) != wider;
        }
    }
    follows
}
