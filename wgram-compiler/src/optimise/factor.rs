//! Alternatives that start by reading the same thing read it once. The order of readings is open.
//!
//! It needs clauses with no peeks. It leaves one clause for each such start, which ends by calling a new
//! procedure, `rest of ..`, whose clauses are the rests.

use super::{LocalTable, continuation, fresh_results};
use crate::index::Id;
use crate::ir::ops::Local;
use crate::ir::procedure::{Call, Clause, Manner, ProcId, Procedure, Procedures, Step};

pub fn share_starts(procedures: &mut Procedures, locals: &mut LocalTable) {
    // The new procedures are factored in their turn.
    let mut next = 0;
    while next < procedures.len() {
        let id = ProcId::new(next);
        if can_be_reordered(&procedures[id], procedures) {
            factor_clauses(procedures, id, locals);
        }
        next += 1;
    }
}

/// A commit drops the later clauses of its own procedure, and so does one in a rule that is gathered.
fn can_be_reordered(procedure: &Procedure, procedures: &Procedures) -> bool {
    procedure.reads() && !procedure.may_commit(procedures) && !procedure.calls().any(Call::gathers)
}

fn factor_clauses(procedures: &mut Procedures, id: ProcId, locals: &mut LocalTable) {
    let mut rest = std::mem::take(&mut procedures[id].clauses);
    while !rest.is_empty() {
        let first = rest.remove(0);
        let alike: Vec<Clause> =
            rest.extract_if(.., |other| start_alike(&first, other, procedures)).collect();
        let clause = if alike.is_empty() { first } else { merge(procedures, id, first, alike, locals) };
        procedures[id].clauses.push(clause);
    }
}

fn start_alike(one: &Clause, other: &Clause, procedures: &Procedures) -> bool {
    if !one.guard.is_empty() || !other.guard.is_empty() {
        return false;
    }
    match (one.body.first(), other.body.first()) {
        (Some(Step::Call(one)), Some(Step::Call(other))) => {
            one.procedure == other.procedure
                && one.arguments == other.arguments
                && procedures[one.procedure].reads()
        }
        (Some(one @ Step::Read { .. }), Some(other)) => one == other,
        _ => false,
    }
}

/// What the first step finds.
fn found_first(clause: &Clause) -> Vec<Local> {
    clause.body[0].as_call().map_or(Vec::new(), |call| call.results.clone())
}

fn merge(
    procedures: &mut Procedures,
    id: ProcId,
    first: Clause,
    alike: Vec<Clause>,
    locals: &mut LocalTable,
) -> Clause {
    let shared = if first.body.get(1) == Some(&Step::Skip) { 2 } else { 1 };
    let mut body = first.body[..shared].to_vec();
    let found = found_first(&first);
    let source = first.source;

    let mut rest = continuation(&procedures[id], "rest of", found.clone());
    for mut clause in std::iter::once(first).chain(alike) {
        clause.rename(&found_first(&clause), &found);
        clause.body.drain(..shared);
        rest.clauses.push(clause);
    }
    let arguments = rest.parameters.clone();
    let results = fresh_results(&rest, locals);
    let procedure = procedures.push(rest);
    let call = Call { procedure, arguments, results: results.clone(), asker: None, manner: Manner::Plain };
    body.push(Step::Call(call));
    Clause { source, body, results, ..Clause::default() }
}
