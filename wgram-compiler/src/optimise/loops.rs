//! Direct left recursion as a loop: `P: base; P, more.` reads a `base` and then any number of `more`.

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
    let is_simple = |id: ProcId| {
        let procedure = &procedures[id];
        let goes_on = |clause: &Clause| !firsts.of_steps(&clause.body[1..], procedures).nullable;
        let steps = procedure.clauses.iter().filter(|clause| recursion(id, procedure, clause).is_some());
        components.cyclic[id.index()]
            && components.groups[components.group_of[id.index()]].len() == 1
            && !procedure.gathered
            && !procedure.may_commit(procedures)
            && steps.clone().count() > 0
            && steps.clone().all(goes_on)
    };
    for id in procedures.ids().filter(|&id| is_simple(id)).collect::<Vec<_>>() {
        rewrite(procedures, id, locals);
    }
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
    for mut clause in procedure.clauses.iter().cloned() {
        let earlier = recursion(id, &procedure, &clause).map(<[Local]>::to_vec);
        if let Some(earlier) = &earlier {
            clause.body.remove(0);
            clause.rename(earlier, &so_far);
        }
        if !matches!(clause.body.last(), Some(Step::Fail | Step::Error(_))) {
            let results = fresh_results(&procedure, locals);
            let arguments =
                [procedure.parameters.clone(), std::mem::replace(&mut clause.results, results.clone())]
                    .concat();
            clause.body.push(Step::Call(Call {
                procedure: more,
                arguments,
                results,
                asker: None,
                manner: Manner::Plain,
            }));
        }
        procedures[if earlier.is_some() { more } else { id }].clauses.push(clause);
    }
    procedures[more].clauses.push(Clause { results: so_far, ..Clause::default() });
}
