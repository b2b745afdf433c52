//! Inside a token only the longest match counts. So where the token could end here, or is sure to get
//! further, ending here need not be tried. Names and numerals then read in a plain loop.
//!
//! It needs peeks. In each such procedure it leaves the clauses that read on first, each with a commit.

use super::first::{Firsts, lead_byte, overlap, takes_text};
use crate::index::Table;
use crate::ir::ops::{Action, Bytes, Class, Op, has_loop};
use crate::ir::procedure::{Clause, Manner, ProcId, Procedure, Procedures, Step, Tabling, all_steps};
use crate::modes::Direction;

type Flags = Table<ProcId, bool>;

pub fn drop_shorter_matches(procedures: &mut Procedures, firsts: &Firsts) {
    let last = last_in_token(procedures);
    let sure = sure_to_succeed(procedures);
    let greedy: Vec<(ProcId, Vec<Clause>)> = (procedures.iter())
        .filter(|&(id, procedure)| last[id] && is_plain(procedure))
        .filter_map(|(id, procedure)| Some((id, greedy_clauses(procedure, &sure, firsts, procedures)?)))
        .collect();
    for (id, clauses) in greedy {
        procedures[id].clauses = clauses;
    }
}

fn greedy_clauses(
    procedure: &Procedure,
    sure: &Flags,
    firsts: &Firsts,
    procedures: &Procedures,
) -> Option<Vec<Clause>> {
    let (exits, mut onward): (Vec<Clause>, Vec<Clause>) =
        procedure.clauses.iter().cloned().partition(is_exit);
    let starts: Vec<Bytes> = onward.iter().map(|it| firsts.of_steps(&it.body, procedures).bytes).collect();
    let start_apart = (0..starts.len()).all(|one| starts[..one].iter().all(|&it| !overlap(it, starts[one])));
    let gets_further = |clause: &Clause| {
        peeks(clause) && !has_loop(&clause.guard) && goes_through(&clause.body, sure, procedures)
    };
    if exits.is_empty() || !start_apart || !onward.iter().all(gets_further) {
        return None;
    }
    for clause in &mut onward {
        clause.body.insert(0, Step::Commit);
    }
    Some([onward, exits].concat())
}

fn is_plain(procedure: &Procedure) -> bool {
    procedure.direction == Direction::Token
        && procedure.control.tabling == Tabling::Never
        && !procedure.clauses.iter().any(Clause::commits)
        && !procedure.calls().any(|call| call.gathers())
}

fn is_exit(clause: &Clause) -> bool {
    clause.body.iter().all(Step::only_defines)
}

fn peeks(clause: &Clause) -> bool {
    matches!(clause.guard.last(), Some(Op { action: Action::Peek { follows: false, .. }, .. }))
}

/// Whether the steps cannot fail once the next byte is one that they can start with.
fn goes_through(steps: &[Step], sure: &Flags, procedures: &Procedures) -> bool {
    let always_ends = |clause: &Clause| clause.guard.is_empty() && is_exit(clause);
    let cannot_fail =
        |id: ProcId| is_plain(&procedures[id]) && procedures[id].clauses.iter().any(always_ends);
    let mut steps = steps.iter().filter(|step| !step.only_defines());
    let starts = match steps.next() {
        Some(Step::Read { seen, .. }) => *seen,
        Some(Step::ReadClass { chars, .. }) => is_told_by_one_byte(chars),
        Some(Step::Call(call)) => sure[call.procedure],
        _ => false,
    };
    starts && steps.all(|step| step.as_call().is_some_and(|call| cannot_fail(call.procedure)))
}

/// Whether no character outside a class has the first byte of one inside it, as with `[a-z]` and `[^"]`.
fn is_told_by_one_byte(ranges: &[(char, char)]) -> bool {
    let differs =
        |inside: char, outside: Option<char>| outside.is_none_or(|it| lead_byte(it) != lead_byte(inside));
    ranges.iter().all(|&(first, last)| {
        differs(first, ('\0'..first).next_back()) && differs(last, (last..=char::MAX).nth(1))
    })
}

/// Whether each procedure reads something, and cannot fail once the next byte is one that it can start with.
fn sure_to_succeed(procedures: &Procedures) -> Flags {
    let only_peeks = |clause: &Clause| {
        peeks(clause) && clause.guard.iter().filter(|op| op.class() != Class::Definition).count() == 1
    };
    let mut sure: Flags =
        procedures.values().map(|it| is_plain(it) && it.clauses.iter().all(only_peeks)).collect();
    let may_fail = |id: ProcId, sure: &Flags| {
        !procedures[id].clauses.iter().all(|clause| goes_through(&clause.body, sure, procedures))
    };
    while let Some(id) = procedures.ids().find(|&id| sure[id] && may_fail(id, &sure)) {
        sure[id] = false;
    }
    sure
}

/// Whether nothing that reads or can fail ever comes between each procedure and the end of its token.
fn last_in_token(procedures: &Procedures) -> Flags {
    let mut last: Flags = procedures.values().map(|it| it.direction == Direction::Token).collect();
    let mut changed = true;
    while changed {
        changed = false;
        for (id, procedure) in procedures.iter() {
            for clause in &procedure.clauses {
                for callee in followed_callees(&clause.body, last[id], procedures) {
                    changed |= last[callee];
                    last[callee] = false;
                }
            }
        }
    }
    last
}

/// Those that the steps call with more to come in the same token. `is_last` says that none comes after the steps.
fn followed_callees(steps: &[Step], is_last: bool, procedures: &Procedures) -> Vec<ProcId> {
    let ending = steps.iter().rfind(|step| !step.only_defines());
    let ending = ending.filter(|step| step.as_call().is_some_and(|call| takes_text(call, procedures)));
    let ends_token = |step: &Step| is_last && ending.is_some_and(|ending| std::ptr::eq(ending, step));
    let calls = all_steps(steps).into_iter().filter(|step| !ends_token(step)).filter_map(Step::as_call);
    calls.filter(|call| !matches!(call.manner, Manner::Token(_))).map(|call| call.procedure).collect()
}
