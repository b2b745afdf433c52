//! Giving the same op the same outputs in every guard of a procedure, and other ops other outputs, so that
//! guards can be compared.
//!
//! Needs the guards complete. Leaves no op twice in one guard.

use super::LocalTable;
use crate::hash::Map;
use crate::ir::ops::{Action, Class, Local, Op};
use crate::ir::procedure::{Locals, Procedure};

pub fn name_alike(procedure: &mut Procedure, locals: &mut LocalTable) {
    let mut namer = Namer { locals, names: Map::default(), taken: Locals::new(), renamed: Map::default() };
    for clause in &mut procedure.clauses {
        let mut guard = std::mem::take(&mut clause.guard);
        namer.renamed.clear();
        namer.name(&mut guard, Vec::new());
        clause.each_local(&mut |local| namer.rename(local));
        clause.guard = guard;
    }
}

/// What makes two ops the same.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Identity {
    action: Action,
    outputs: usize,
    /// For a node's fields, its variant. For a loop, how many just like it came before: each is a choice.
    occasion: usize,
}

struct Namer<'a> {
    locals: &'a mut LocalTable,
    names: Map<Identity, Vec<Local>>,
    taken: Locals,
    /// The new names in this clause.
    renamed: Map<Local, Local>,
}

impl Namer<'_> {
    fn rename(&self, local: &mut Local) {
        *local = self.renamed.get(local).copied().unwrap_or(*local);
    }

    /// `done` has the ops that already hold here, which need not be repeated.
    fn name(&mut self, ops: &mut Vec<Op>, mut done: Vec<Identity>) {
        ops.retain_mut(|op| {
            match &mut op.action {
                Action::Exists { ops, .. } => self.name(ops, done.clone()),
                action => action.each_input(&mut |local| self.rename(local)),
            }
            let identity = identify(op, &done);
            let outputs = self.names.entry(identity.clone()).or_insert_with(|| {
                let own = |&local: &Local| {
                    let is_free = self.taken.insert(local);
                    if is_free { local } else { self.locals.push(self.locals[local].clone()) }
                };
                op.outputs.iter().map(own).collect()
            });
            self.renamed.extend(op.outputs.iter().copied().zip(outputs.iter().copied()));
            op.outputs.clone_from(outputs);
            let is_new = !done.contains(&identity);
            done.push(identity);
            is_new
        });
    }
}

fn identify(op: &Op, done: &[Identity]) -> Identity {
    let action = without_asker(&op.action);
    let variant_of = |parent: Local| {
        done.iter().find_map(|earlier| match earlier.action {
            Action::IsVariant { node, variant } if node == parent => Some(usize::from(variant)),
            _ => None,
        })
    };
    let occasion = match action {
        Action::Fields(node) | Action::Cast(node) => variant_of(node).unwrap_or(0),
        _ if op.class() == Class::Loop => done.iter().filter(|earlier| earlier.action == action).count(),
        _ => 0,
    };
    Identity { action, outputs: op.outputs.len(), occasion }
}

/// What an op does, whichever member it came from.
pub fn without_asker(action: &Action) -> Action {
    match action.clone() {
        Action::Ask { procedure, arguments, .. } => Action::Ask { procedure, arguments, asker: None },
        Action::Exists { ops, negated } => {
            let ops = ops.into_iter().map(|op| Op { action: without_asker(&op.action), ..op });
            Action::Exists { ops: ops.collect(), negated }
        }
        action => action,
    }
}
