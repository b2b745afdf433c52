//! Alternatives that start by reading the same thing read it once. The order of readings is open.

use super::{LocalTable, continuation, fresh_results};
use crate::index::Id;
use crate::ir::procedure::{Call, Clause, Manner, ProcId, Procedures, Step};

pub fn share_starts(procedures: &mut Procedures, locals: &mut LocalTable) {
    // Each new procedure is factored in its turn.
    for id in (0..).map(ProcId::new) {
        if id.index() == procedures.len() {
            return;
        }
        let procedure = &procedures[id];
        if !procedure.reads() || procedure.may_commit(procedures) || procedure.calls().any(Call::gathers) {
            continue;
        }
        let mut rest = std::mem::take(&mut procedures[id].clauses);
        while !rest.is_empty() {
            let first = rest.remove(0);
            let alike: Vec<Clause> =
                rest.extract_if(.., |other| start_alike(&first, other, procedures)).collect();
            let clause = if alike.is_empty() { first } else { factor(procedures, id, first, alike, locals) };
            procedures[id].clauses.push(clause);
        }
    }
}

fn start_alike(one: &Clause, other: &Clause, procedures: &Procedures) -> bool {
    let starts = match (one.body.first(), other.body.first()) {
        (Some(Step::Call(one)), Some(Step::Call(other))) => {
            (one.procedure, &one.arguments) == (other.procedure, &other.arguments)
                && procedures[one.procedure].reads()
        }
        (Some(one @ Step::Read { .. }), Some(other)) => one == other,
        _ => false,
    };
    starts && one.guard.is_empty() && other.guard.is_empty()
}

fn factor(
    procedures: &mut Procedures,
    id: ProcId,
    first: Clause,
    alike: Vec<Clause>,
    locals: &mut LocalTable,
) -> Clause {
    let results_of =
        |clause: &Clause| clause.body[0].as_call().map_or(Vec::new(), |call| call.results.clone());
    let length = if first.body.get(1) == Some(&Step::Skip) { 2 } else { 1 };
    let (mut body, found, source) = (first.body[..length].to_vec(), results_of(&first), first.source);
    let mut rest = continuation(&procedures[id], "rest of", found.clone());
    for mut clause in std::iter::once(first).chain(alike) {
        clause.rename(&results_of(&clause), &found);
        clause.body.drain(..length);
        rest.clauses.push(clause);
    }
    let (arguments, results) = (rest.parameters.clone(), fresh_results(&rest, locals));
    let procedure = procedures.push(rest);
    body.push(Step::Call(Call {
        procedure,
        arguments,
        results: results.clone(),
        asker: None,
        manner: Manner::Plain,
    }));
    Clause { source, body, results, ..Clause::default() }
}
