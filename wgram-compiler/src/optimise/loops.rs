//! Direct left recursion as a loop: `P: base; P, more.` reads a `base` and then any number of `more`.
//!
//! It needs clauses as they were lowered. It leaves `P` with its bases, each ending in a call of a new
//! procedure, `more of P`, which takes the results so far. Any other left recursion is left for tables.

use super::first::Firsts;
use super::tabling::leftmost_calls;
use super::{LocalTable, continuation, fresh_results};
use crate::graph::Components;
use crate::index::Id;
use crate::ir::ops::Local;
use crate::ir::procedure::{Call, Clause, Manner, ProcId, Procedure, Procedures, Step};

pub fn turn_left_recursion_into_loops(procedures: &mut Procedures, locals: &mut LocalTable) {
    let firsts = Firsts::new(procedures);
    let components = Components::new(&leftmost_calls(procedures, &firsts));
    let is_direct = |id: ProcId| {
        components.cyclic[id.index()] && components.groups[components.group_of[id.index()]].len() == 1
    };
    let loops: Vec<ProcId> =
        procedures.ids().filter(|&id| is_direct(id) && can_loop(id, procedures, &firsts)).collect();
    for id in loops {
        rewrite(procedures, id, locals);
    }
}

fn can_loop(id: ProcId, procedures: &Procedures, firsts: &Firsts) -> bool {
    let procedure = &procedures[id];
    let rounds: Vec<&Clause> =
        procedure.clauses.iter().filter(|clause| recursion(id, procedure, clause).is_some()).collect();
    // A round that could read nothing would go on for ever.
    let reads_more = |round: &&Clause| !firsts.of_steps(&round.body[1..], procedures).nullable;
    let is_plain = !procedure.gathered && !procedure.may_commit(procedures);
    is_plain && !rounds.is_empty() && rounds.iter().all(reads_more)
}

/// The results of the clause's first step, if that asks for the procedure's own notion.
fn recursion<'a>(id: ProcId, procedure: &Procedure, clause: &'a Clause) -> Option<&'a [Local]> {
    let call = clause.body.first()?.as_call()?;
    (call.procedure == id && call.arguments == procedure.parameters).then_some(&call.results)
}

fn rewrite(procedures: &mut Procedures, id: ProcId, locals: &mut LocalTable) {
    let procedure = procedures[id].clone();
    let so_far = fresh_results(&procedure, locals);
    let more = procedures.push(continuation(&procedure, "more of", so_far.clone()));
    procedures[id].clauses.clear();
    for original in &procedure.clauses {
        let mut clause = original.clone();
        let earlier = recursion(id, &procedure, original);
        if let Some(earlier) = earlier {
            clause.body.remove(0);
            clause.rename(earlier, &so_far);
        }
        let can_end = !matches!(clause.body.last(), Some(Step::Fail | Step::Error(_)));
        if can_end {
            let results = fresh_results(&procedure, locals);
            let own = std::mem::replace(&mut clause.results, results.clone());
            let arguments = [procedure.parameters.clone(), own].concat();
            let call = Call { procedure: more, arguments, results, asker: None, manner: Manner::Plain };
            clause.body.push(Step::Call(call));
        }
        let home = if earlier.is_some() { more } else { id };
        procedures[home].clauses.push(clause);
    }
    procedures[more].clauses.push(Clause { results: so_far, ..Clause::default() });
}
