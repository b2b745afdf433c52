//! Which procedures need a table, or a memory of their failures.

use super::choices::{after_commit, steps_leave_choice};
use super::first::Firsts;
use crate::graph::{Components, reaching};
use crate::index::Id;
use crate::ir::procedure::{Clause, Manner, Procedure, Procedures, Step, Tabling, call_graph};

/// For each reading procedure, those that it can call before it has read anything.
pub fn leftmost_calls(procedures: &Procedures, firsts: &Firsts) -> Vec<Vec<usize>> {
    let callees = procedures.values().map(|procedure| {
        let (mut callees, mut lists) = (Vec::new(), Vec::new());
        lists.extend(procedure.clauses.iter().filter(|_| procedure.reads()).map(|clause| &clause.body[..]));
        while let Some(steps) = lists.pop() {
            for step in steps {
                lists.push(step.inner());
                callees.extend(step.as_call().map(|call| call.procedure.index()));
                if !firsts.of_steps(std::slice::from_ref(step), procedures).nullable {
                    break;
                }
            }
        }
        callees
    });
    callees.collect()
}

pub fn table_left_recursion(procedures: &mut Procedures, firsts: &Firsts) {
    let cyclic = Components::new(&leftmost_calls(procedures, firsts)).cyclic;
    for (procedure, cyclic) in procedures.values_mut().zip(cyclic) {
        if cyclic && !procedure.gathered {
            procedure.control.tabling = Tabling::Always;
        } else if !procedure.gathered {
            procedure.clauses.iter_mut().for_each(|clause| clause.body.retain(|step| *step != Step::Claim));
        }
    }
}

/// Whether each procedure can reach a table, and so may seem to fail when it is only waiting for answers.
pub fn may_wait(procedures: &Procedures) -> Vec<bool> {
    let is_tabled = |it: &Procedure| {
        it.control.tabling == Tabling::Always || it.calls().any(|call| call.manner == Manner::Memo)
    };
    reaching(&call_graph(procedures), procedures.values().map(is_tabled).collect())
}

/// Backtracking can ask a recursive procedure the same thing exponentially often.
pub fn guard_against_repeats(procedures: &mut Procedures) {
    let cyclic = Components::new(&call_graph(procedures)).cyclic;
    for id in procedures.ids().filter(|id| cyclic[id.index()]) {
        // A choice that only the last member leaves is that member's to remember.
        let branches = |clause: &Clause| {
            let ends_in_call = clause.body.last().is_some_and(|step| step.as_call().is_some());
            let before_last = &clause.body[..clause.body.len() - usize::from(ends_in_call)];
            clause.chooses() && !clause.commits() || steps_leave_choice(after_commit(before_last), procedures)
        };
        let branches = procedures[id].clauses.iter().any(branches);
        let procedure = &mut procedures[id];
        if procedure.gathered || procedure.control.function || procedure.control.tabling == Tabling::Always {
            continue;
        } else if procedure.reads() {
            procedure.control.tabling = Tabling::IfSlow;
        } else {
            procedure.control.remembers = procedure.results.is_empty() && branches;
        }
    }
}
