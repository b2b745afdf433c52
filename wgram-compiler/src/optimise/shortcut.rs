//! Most uses of a recursive procedure are its base cases. Those become a function, which an asker tries
//! before it goes to the trouble of a call.
//!
//! Needs scheduled clauses, and to know which procedures are functions. Leaves one more function for each procedure
//! that has base cases.

use super::exclusion::are_apart;
use crate::index::{Id, Table};
use crate::ir::ops::has_loop;
use crate::ir::procedure::{Call, Clause, Control, Manner, ProcId, Procedure, Procedures, Step};

/// The function is inlined into each asker, so it has at most this many ops and steps, with those that it calls.
const MOST_SIZE: usize = 36;

pub fn add_shortcuts(procedures: &mut Procedures) {
    let shortcuts: Vec<Option<Procedure>> = procedures.ids().map(|id| base_cases(id, procedures)).collect();
    let shortcuts: Table<ProcId, _> =
        shortcuts.into_iter().map(|it| it.map(|it| procedures.push(it))).collect();
    for Clause { body, results, .. } in procedures.values_mut().flat_map(|it| &mut it.clauses) {
        for (after, step) in body.iter_mut().rev().enumerate() {
            let Step::Call(call) = step else { continue };
            let is_jump = after == 0 && call.results == *results;
            if let Some(shortcut) =
                shortcuts[call.procedure].filter(|_| call.manner == Manner::Plain && !is_jump)
            {
                call.manner = Manner::Shortcut(shortcut);
            }
        }
    }
}

fn base_cases(id: ProcId, procedures: &Procedures) -> Option<Procedure> {
    let procedure = &procedures[id];
    let is_plain = procedure.is_plain() && procedure.control.general.is_none();
    // A procedure that gives nothing and changes nothing is a loop or a predicate, whose base case comes once.
    let gives_something = !procedure.results.is_empty() || procedure.stateful;
    if !is_plain || procedure.control.function || !gives_something {
        return None;
    }
    let mut clauses: Vec<Clause> = Vec::new();
    let mut others: Vec<&Clause> = Vec::new();
    let mut room = MOST_SIZE;
    for clause in &procedure.clauses {
        let is_reached = || others.iter().all(|earlier| are_apart(earlier, clause));
        match size_as_base_case(clause, procedures) {
            Some(size) if size <= room && is_reached() => {
                room -= size;
                clauses.push(Clause { rivals: Vec::new(), ..clause.clone() });
            }
            _ => others.push(clause),
        }
    }
    // A loop seldom ends in its first round, so a search that is tried before it is mostly done twice.
    let goes_on = |clause: &&Clause| {
        let calls = Vec::from_iter(clause.body.iter().filter_map(Step::as_call));
        matches!(calls[..], [call] if call.procedure == id && call.results == clause.results)
    };
    if others.iter().all(goes_on) && clauses.iter().any(|clause| has_loop(&clause.guard)) {
        return None;
    }
    let pure = clauses.iter().flat_map(|clause| &clause.body).all(|step| !changes_store(step, procedures));
    let control = Control { function: true, pure, is_shortcut: true, ..Control::default() };
    let title = format!("base cases of {}", procedure.title);
    (!clauses.is_empty()).then(|| Procedure {
        title,
        clauses,
        alley: None,
        control,
        ..procedure.without_clauses()
    })
}

fn changes_store(step: &Step, procedures: &Procedures) -> bool {
    matches!(step, Step::Rust { .. })
        || step.as_call().is_some_and(|call| !procedures[call.procedure].control.pure)
}

/// If a base case fails, the procedure is simply asked after all. So it must fail before it has changed anything.
fn size_as_base_case(clause: &Clause, procedures: &Procedures) -> Option<usize> {
    let is_function = |call: &Call| procedures[call.procedure].control.function;
    let is_simple = |step: &Step| match step {
        Step::Match { ops, .. } => !has_loop(ops),
        Step::Call(call) => is_function(call),
        _ => *step == Step::Commit,
    };
    let is_last_to_fail =
        |place: usize| clause.body[place + 1..].iter().all(|it| *it == Step::Commit || it.only_defines());
    let fails_cleanly = |(place, step): (usize, &Step)| {
        is_simple(step) && (!changes_store(step, procedures) || is_last_to_fail(place))
    };
    if clause.chooses() || !clause.body.iter().enumerate().all(fails_cleanly) {
        return None;
    }
    let callees = clause.callees().into_iter().map(|callee| &procedures[ProcId::new(callee)]);
    callees
        .map(|callee| is_primitive(callee).then(|| callee.size()))
        .sum::<Option<usize>>()
        .map(|size| size + clause.size())
}

/// Whether a function calls no other, and changes at most one thing, as the last that it does.
fn is_primitive(function: &Procedure) -> bool {
    let ends_in_change = |clause: &Clause| {
        let steps = clause.body.iter().filter(|step| **step != Step::Commit && !step.only_defines());
        matches!(Vec::from_iter(steps)[..], [Step::Rust { .. }])
    };
    let is_leaf = function.clauses.iter().all(|clause| clause.callees().is_empty());
    is_leaf && (function.control.pure || function.clauses.iter().all(ends_in_change))
}
