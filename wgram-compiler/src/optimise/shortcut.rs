//! Most uses of a recursive procedure are its base cases. Those become a function, which an asker tries
//! before it goes to the trouble of a frame.

use super::exclusion::are_apart;
use crate::index::Table;
use crate::ir::ops::has_loop;
use crate::ir::procedure::{Clause, Control, Manner, ProcId, Procedure, Procedures, Step};

/// The function is inlined into each asker, so it has at most this many ops and steps.
const MOST_SIZE: usize = 24;
/// The rest of the asker's clause is emitted twice, so it may make only this many more calls.
const MOST_CALLS_COPIED: usize = 2;

pub fn add_shortcuts(procedures: &mut Procedures) {
    let shortcuts: Vec<Option<Procedure>> = procedures.values().map(base_cases).collect();
    let shortcuts: Table<ProcId, _> =
        shortcuts.into_iter().map(|it| it.map(|it| procedures.push(it))).collect();
    let is_function: Table<ProcId, bool> = procedures.values().map(|it| it.control.function).collect();
    for Clause { body, results, .. } in procedures.values_mut().flat_map(|it| &mut it.clauses) {
        let mut calls = 0;
        for (after, step) in body.iter_mut().rev().enumerate() {
            match step {
                Step::Call(call) if !is_function[call.procedure] && calls <= MOST_CALLS_COPIED => {
                    let is_jump = after == 0 && call.results == *results;
                    if let (Some(shortcut), Manner::Plain, false) =
                        (shortcuts[call.procedure], call.manner, is_jump)
                    {
                        call.manner = Manner::Shortcut(shortcut);
                    }
                    calls += 1;
                }
                Step::Not { .. } | Step::Error(_) => break,
                Step::Match { ops, .. } if has_loop(ops) => break,
                _ => {}
            }
        }
    }
}

fn base_cases(procedure: &Procedure) -> Option<Procedure> {
    let is_plain = !procedure.reads() && !procedure.gathered && procedure.control.general.is_none();
    if !is_plain || procedure.control.function || procedure.results.is_empty() {
        return None;
    }
    let (mut clauses, mut others): (Vec<Clause>, Vec<&Clause>) = Default::default();
    for clause in &procedure.clauses {
        if is_base_case(clause) && others.iter().all(|earlier| are_apart(earlier, clause)) {
            clauses.push(Clause { rivals: Vec::new(), ..clause.clone() });
        } else {
            others.push(clause);
        }
    }
    let control = Control { function: true, pure: true, is_shortcut: true, ..Control::default() };
    let title = format!("base cases of {}", procedure.title);
    let shortcut = Procedure { title, clauses, alley: None, control, ..procedure.clone() };
    (1..=MOST_SIZE).contains(&shortcut.size()).then_some(shortcut)
}

/// Whether it only matches, so that if it fails the procedure can simply be asked after all.
fn is_base_case(clause: &Clause) -> bool {
    let only_matches =
        |step: &Step| *step == Step::Commit || matches!(step, Step::Match { ops, .. } if !has_loop(ops));
    !clause.chooses() && clause.callees().is_empty() && clause.body.iter().all(only_matches)
}
