//! Which procedures can leave a choice, and so which cuts are needed.
//!
//! Needs rivals, and the callees outside the cycle settled. Leaves a cut at each commit that has something to cut, and
//! no cut that can drop nothing.

use super::LocalTable;
use crate::ir::ops::{Kind, LocalInfo, has_loop};
use crate::ir::procedure::{Call, Clause, Manner, ProcId, Procedures, Step, Tabling};

/// `group` call each other, and their other callees are settled.
pub fn settle(procedures: &mut Procedures, group: &[ProcId], locals: &mut LocalTable) {
    for &id in group {
        let once = procedures[id].once;
        // Its own asker cuts, so a last member can be a jump.
        for clause in procedures[id].clauses.iter_mut().filter(|_| once) {
            if let [.., Step::Barrier(_), Step::Call(_), Step::Cut(_)] = clause.body[..] {
                clause.body.pop();
                clause.body.remove(clause.body.len() - 2);
            }
        }
    }
    while let Some(&id) =
        group.iter().find(|&&id| !procedures[id].control.leaves_choice && leaves_choice(procedures, id))
    {
        procedures[id].control.leaves_choice = true;
    }
    for &id in group {
        let mut clauses = procedures[id].clauses.clone();
        for clause in &mut clauses {
            clause.each_list(&mut |steps| {
                drop_needless_cuts(steps, |call| !call_leaves_choice(call, procedures))
            });
            add_cuts(clause, procedures, locals);
        }
        procedures[id].clauses = clauses;
    }
}

fn leaves_choice(procedures: &Procedures, id: ProcId) -> bool {
    let leaves =
        |it: &Clause| it.chooses() && !it.commits() || steps_leave_choice(after_commit(&it.body), procedures);
    procedures[id].control.tabling == Tabling::Always || procedures[id].clauses.iter().any(leaves)
}

pub fn after_commit(steps: &[Step]) -> &[Step] {
    &steps[steps.iter().rposition(|step| *step == Step::Commit).unwrap_or(0)..]
}

pub fn steps_leave_choice(steps: &[Step], procedures: &Procedures) -> bool {
    steps.iter().enumerate().any(|(place, step)| match step {
        Step::Match { ops, .. } => has_loop(ops),
        Step::Call(call) => {
            call_leaves_choice(call, procedures) && !matches!(steps.get(place + 1), Some(Step::Cut(_)))
        }
        _ => false,
    })
}

fn call_leaves_choice(call: &Call, procedures: &Procedures) -> bool {
    call.manner == Manner::Memo || procedures[call.procedure].control.leaves_choice
}

/// Drops the cut around each call that `leaves_none`.
pub fn drop_needless_cuts(steps: &mut Vec<Step>, leaves_none: impl Fn(&Call) -> bool) {
    let is_needless = |three: &[Step]| matches!(three, [Step::Barrier(_), Step::Call(call), Step::Cut(_)] if leaves_none(call));
    while let Some(place) = steps.windows(3).position(is_needless) {
        steps.remove(place + 2);
        steps.remove(place);
    }
}

/// Makes each commit cut, if there can be anything for it to cut.
fn add_cuts(clause: &mut Clause, procedures: &Procedures, locals: &mut LocalTable) {
    let mut barrier = || locals.push(LocalInfo { name: "choices".to_owned(), kind: Kind::Barrier });
    if clause.body.iter().filter_map(Step::as_call).any(|call| call.commits_asker(procedures)) {
        clause.barrier = Some(barrier());
    }
    for place in (1..clause.body.len()).rev() {
        if clause.body[place] == Step::Commit
            && (clause.chooses() || steps_leave_choice(&clause.body[..place], procedures))
        {
            clause.body.insert(place, Step::Cut(*clause.barrier.get_or_insert_with(&mut barrier)));
        }
    }
}
