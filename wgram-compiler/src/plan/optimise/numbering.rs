//! Giving the same op the same outputs in every guard of a procedure, so that guards can be compared.

use crate::hash::Map;
use crate::plan::ops::{Action, Class, Local, Op};
use crate::plan::procedure::Procedure;

/// An op, and how many outputs it has or, for a loop, how many just like it came before: each is a choice.
type Names = Map<(Action, usize), Vec<Local>>;

pub fn name_alike(procedure: &mut Procedure) {
    let mut names = Names::default();
    for clause in &mut procedure.clauses {
        let mut renamed = Map::default();
        name(&mut clause.guard, Vec::new(), &mut names, &mut renamed);
        let guard = std::mem::take(&mut clause.guard);
        clause.each_local(&mut |local| *local = renamed.get(local).copied().unwrap_or(*local));
        clause.guard = guard;
    }
}

/// `done` has the ops that already hold here, which need not be repeated.
fn name(
    ops: &mut Vec<Op>,
    mut done: Vec<(Action, usize)>,
    names: &mut Names,
    renamed: &mut Map<Local, Local>,
) {
    ops.retain_mut(|op| {
        match &mut op.action {
            Action::Exists { ops, .. } => name(ops, done.clone(), names, renamed),
            action => action.each_input(&mut |local| *local = renamed.get(local).copied().unwrap_or(*local)),
        }
        let action = without_asker(&op.action);
        let earlier = done.iter().filter(|other| other.0 == action && other.1 == op.outputs.len()).count();
        let is_loop = op.class() == Class::Loop;
        let key = (action.clone(), if is_loop { earlier } else { op.outputs.len() });
        let outputs = names.entry(key).or_insert_with(|| op.outputs.clone());
        renamed.extend(op.outputs.iter().copied().zip(outputs.iter().copied()));
        op.outputs.clone_from(outputs);
        done.push((action, op.outputs.len()));
        is_loop || earlier == 0
    });
}

/// What an op does, whichever member it came from.
pub fn without_asker(action: &Action) -> Action {
    match action.clone() {
        Action::Ask { procedure, arguments, .. } => Action::Ask { procedure, arguments, asker: 0 },
        Action::Exists { ops, negated } => {
            let ops = ops.into_iter().map(|op| Op { action: without_asker(&op.action), ..op });
            Action::Exists { ops: ops.collect(), negated }
        }
        action => action,
    }
}
