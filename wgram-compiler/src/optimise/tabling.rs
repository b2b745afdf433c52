//! Which procedures need a table, or a memory of their failures.

use std::slice;

use super::choices::{after_commit, steps_leave_choice};
use super::first::Firsts;
use crate::graph::{Components, reaching};
use crate::index::Id;
use crate::ir::ops::has_loop;
use crate::ir::procedure::{
    Call, Clause, Manner, Procedure, Procedures, Step, Tabling, all_steps, call_graph,
};

/// For each reading procedure, those that it can call before it has read anything.
pub fn leftmost_calls(procedures: &Procedures, firsts: &Firsts) -> Vec<Vec<usize>> {
    let callees = |procedure: &Procedure| {
        let mut callees = Vec::new();
        if procedure.reads() {
            for clause in &procedure.clauses {
                add_leftmost(&clause.body, procedures, firsts, &mut callees);
            }
        }
        callees
    };
    procedures.values().map(callees).collect()
}

fn add_leftmost(steps: &[Step], procedures: &Procedures, firsts: &Firsts, callees: &mut Vec<usize>) {
    for step in steps {
        add_leftmost(step.inner(), procedures, firsts, callees);
        callees.extend(step.as_call().map(|call| call.procedure.index()));
        if !firsts.of_step(step, procedures).nullable {
            return;
        }
    }
}

/// Needs loops to have been made. Leaves the left recursion that remains as [`Tabling::Always`], and a `Claim`
/// only where there is a table to commit.
pub fn table_left_recursion(procedures: &mut Procedures, firsts: &Firsts) {
    let cyclic = Components::new(&leftmost_calls(procedures, firsts)).cyclic;
    for (procedure, is_left_recursive) in procedures.values_mut().zip(cyclic) {
        // Its asker opens a table already.
        if procedure.gathered {
            continue;
        }
        if is_left_recursive {
            procedure.control.tabling = Tabling::Always;
        } else {
            for clause in &mut procedure.clauses {
                clause.body.retain(|step| *step != Step::Claim);
            }
        }
    }
}

/// Whether each procedure can reach a table, and so may seem to fail when it is only waiting for answers.
pub fn may_wait(procedures: &Procedures) -> Vec<bool> {
    let is_keyed = |call: &Call| call.gathers() && !matches!(call.manner, Manner::Token(_));
    let has_table = |it: &Procedure| it.control.tabling == Tabling::Always || it.calls().any(is_keyed);
    reaching(&call_graph(procedures), procedures.values().map(has_table).collect())
}

/// Backtracking can ask a recursive procedure the same thing exponentially often.
///
/// Needs choices and functions to be settled. Leaves those that read as [`Tabling::IfSlow`]: a table lasts for
/// one reading, in which the store does not change. Of the others, the predicates remember their failures,
/// unless something besides their arguments bears on those.
pub fn guard_against_repeats(procedures: &mut Procedures) {
    let Components { cyclic, group_of, .. } = Components::new(&call_graph(procedures));
    for id in procedures.ids().filter(|id| cyclic[id.index()]) {
        let procedure = &procedures[id];
        let recurses = |step: &Step| {
            let mut calls = all_steps(slice::from_ref(step)).into_iter().filter_map(Step::as_call);
            calls.any(|call| group_of[call.procedure.index()] == group_of[id.index()])
        };
        let has_table = procedure.gathered || procedure.control.tabling == Tabling::Always;
        if has_table || procedure.control.function {
            continue;
        }
        if procedure.reads() {
            procedures[id].control.tabling = Tabling::IfSlow;
        } else if procedure.results.is_empty() && !procedure.stateful {
            let may_repeat =
                |it| branches(it, procedures) || recurses_twice(it, procedure, &recurses, procedures);
            procedures[id].control.remembers = procedure.clauses.iter().any(may_repeat);
        }
    }
}

/// Whether a recursion can be asked for again after a choice, before any commit has dropped that.
fn recurses_twice(
    clause: &Clause,
    procedure: &Procedure,
    recurses: &impl Fn(&Step) -> bool,
    procedures: &Procedures,
) -> bool {
    let before_commit = clause.body.split(|step| *step == Step::Commit).next().unwrap_or_default();
    let rival_recurses = |&rival: &usize| procedure.clauses[rival].body.iter().any(recurses);
    let comes_again = has_loop(&clause.guard) || clause.rivals.iter().any(rival_recurses);
    let mut inner_lists = all_steps(&clause.body).into_iter().map(Step::inner);
    comes_again && before_commit.iter().any(recurses)
        || recurses_after_choice(before_commit, recurses, procedures)
        || inner_lists.any(|steps| recurses_after_choice(steps, recurses, procedures))
}

fn recurses_after_choice(steps: &[Step], recurses: impl Fn(&Step) -> bool, procedures: &Procedures) -> bool {
    steps.iter().rposition(recurses).is_some_and(|last| steps_leave_choice(&steps[..last], procedures))
}

/// Whether the clause leaves a choice. If only its last member does, and that is known, it is that member's to remember.
fn branches(clause: &Clause, procedures: &Procedures) -> bool {
    let before_last = match &clause.body[..] {
        [before @ .., Step::Call(last)] if last.results.is_empty() => before,
        all => all,
    };
    let has_rivals = clause.chooses() && !clause.commits();
    has_rivals || steps_leave_choice(after_commit(before_last), procedures)
}
