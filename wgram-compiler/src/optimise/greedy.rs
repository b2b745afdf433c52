//! Inside a token only the longest match counts. So where the token could end here, or is sure to get
//! further, ending here need not be tried. Names and numerals then read in a plain loop.

use super::first::Firsts;
use crate::index::Table;
use crate::ir::ops::{Action, Class, Op, has_loop};
use crate::ir::procedure::{Clause, Manner, ProcId, Procedure, Procedures, Step, Tabling, all_steps};
use crate::modes::Direction;

type Flags = Table<ProcId, bool>;

pub fn drop_shorter_matches(procedures: &mut Procedures, firsts: &Firsts) {
    let (last, sure) = (last_in_token(procedures), sure_to_succeed(procedures));
    let mut greedy = Vec::new();
    for id in procedures.ids().filter(|&id| last[id] && is_plain(&procedures[id])) {
        let (exits, mut steps): (Vec<Clause>, Vec<Clause>) = procedures[id]
            .clauses
            .iter()
            .cloned()
            .partition(|clause| clause.body.iter().all(Step::only_defines));
        let bytes: Vec<_> =
            steps.iter().map(|clause| firsts.of_steps(&clause.body, procedures).bytes).collect();
        let apart = (0..bytes.len())
            .all(|one| bytes[..one].iter().all(|other| (0..5).all(|it| bytes[one][it] & other[it] == 0)));
        let is_sure = |clause: &Clause| {
            peeks(clause) && !has_loop(&clause.guard) && goes_through(&clause.body, &sure, procedures)
        };
        if !exits.is_empty() && apart && steps.iter().all(is_sure) {
            steps.iter_mut().for_each(|clause| clause.body.insert(0, Step::Commit));
            greedy.push((id, [steps, exits].concat()));
        }
    }
    greedy.into_iter().for_each(|(id, clauses)| procedures[id].clauses = clauses);
}

fn is_plain(procedure: &Procedure) -> bool {
    procedure.direction == Direction::Token
        && procedure.control.tabling == Tabling::Never
        && !procedure.clauses.iter().any(Clause::commits)
        && procedure.calls().all(|call| call.manner != Manner::Memo)
}

fn peeks(clause: &Clause) -> bool {
    matches!(clause.guard.last(), Some(Op { action: Action::Peek { follows: false, .. }, .. }))
}

/// Whether the steps cannot fail once the next byte is one that they can start with.
fn goes_through(steps: &[Step], sure: &Flags, procedures: &Procedures) -> bool {
    let ends = |clause: &Clause| clause.guard.is_empty() && clause.body.iter().all(Step::only_defines);
    let can_end = |id: ProcId| is_plain(&procedures[id]) && procedures[id].clauses.iter().any(ends);
    let mut steps = steps.iter().filter(|step| !step.only_defines());
    let starts = match steps.next() {
        Some(Step::Read { seen, .. }) => *seen,
        Some(Step::Call(call)) => sure[call.procedure],
        _ => false,
    };
    starts && steps.all(|step| step.as_call().is_some_and(|call| can_end(call.procedure)))
}

/// Whether each procedure reads something, and cannot fail once the next byte is one that it can start with.
fn sure_to_succeed(procedures: &Procedures) -> Flags {
    let only_peeks = |clause: &Clause| {
        peeks(clause) && clause.guard.iter().filter(|op| op.class() != Class::Definition).count() == 1
    };
    let mut sure: Flags =
        procedures.values().map(|it| is_plain(it) && it.clauses.iter().all(only_peeks)).collect();
    let fails = |id: ProcId, sure: &Flags| {
        !procedures[id].clauses.iter().all(|it| goes_through(&it.body, sure, procedures))
    };
    while let Some(id) = procedures.ids().find(|&id| sure[id] && fails(id, &sure)) {
        sure[id] = false;
    }
    sure
}

/// Whether nothing that reads or can fail ever comes between each procedure and the end of its token.
fn last_in_token(procedures: &Procedures) -> Flags {
    let mut last: Flags = procedures.values().map(|it| it.direction == Direction::Token).collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (id, procedure) in procedures.iter() {
            for body in procedure.clauses.iter().map(|clause| &clause.body) {
                let ending = body.iter().rfind(|step| !step.only_defines()).filter(|_| last[id]);
                for step in all_steps(body)
                    .into_iter()
                    .filter(|&step| !ending.is_some_and(|it| std::ptr::eq(it, step)))
                {
                    if let Some(call) = step.as_call().filter(|call| !matches!(call.manner, Manner::Token(_)))
                    {
                        changed |= std::mem::take(&mut last[call.procedure]);
                    }
                }
            }
        }
    }
    last
}
