//! A procedure that leaves no choice and does not recurse is an ordinary function, which rustc can inline.
//!
//! Needs its cuts settled, and its callees considered. Leaves `function` and `pure` set.

use crate::grammar::{Grammar, Reach};
use crate::index::Id;
use crate::ir::ops::has_loop;
use crate::ir::procedure::{Call, Clause, Manner, ProcId, Procedures, Step, Tabling};
use crate::modes::Direction;

/// A run cannot pause inside a function, so one may make at most this many calls. That bounds the stack too.
const MOST_CALLS: usize = 200;

/// `costs` has the most calls that each function so far can make.
pub fn consider(grammar: &Grammar, procedures: &mut Procedures, id: ProcId, costs: &mut [usize]) {
    let procedure = &procedures[id];
    // A loop inside a token is bounded by the text.
    let is_loop = |clause: &Clause, call: &Call| {
        let is_last = clause.body.last().and_then(Step::as_call).is_some_and(|last| std::ptr::eq(last, call));
        call.procedure == id
            && is_last
            && call.results == clause.results
            && procedure.direction == Direction::Token
    };
    let is_simple = |clause: &Clause, step: &Step| match step {
        Step::Match { ops, .. } => !has_loop(ops),
        Step::Call(call) => procedures[call.procedure].control.function || is_loop(clause, call),
        Step::Claim | Step::Barrier(_) | Step::Cut(_) | Step::Not { .. } | Step::Error(_) => false,
        // The run may have to pause before an effect, to pass its text on.
        Step::Rust { call, .. } => grammar.rust_calls[*call].reach != Reach::Effect,
        _ => true,
    };
    let is_token = |call: &Call| call.procedure == id && matches!(call.manner, Manner::Token(_));
    let is_called_by_machine =
        procedure.gathered && !procedures.values().flat_map(|it| it.calls()).any(is_token);
    let needs_label = is_called_by_machine || procedure.control.tabling == Tabling::Always;
    let is_straight =
        |clause: &Clause| !clause.chooses() && clause.body.iter().all(|step| is_simple(clause, step));
    if needs_label || !procedure.clauses.iter().all(is_straight) {
        return;
    }
    let cost = |clause: &Clause| clause.callees().into_iter().map(|callee| costs[callee]).sum::<usize>();
    let cost = 1 + procedure.clauses.iter().map(cost).max().unwrap_or(0);
    if cost > MOST_CALLS {
        return;
    }
    let is_pure = |step: &Step| match step {
        Step::Call(call) => procedures[call.procedure].control.pure,
        _ => !matches!(step, Step::Write(_) | Step::WriteMarks(_) | Step::Rust { .. }),
    };
    let pure = !procedure.reads() && procedure.steps().all(is_pure);
    procedures[id].control.function = true;
    procedures[id].control.pure = pure;
    costs[id.index()] = cost;
}
