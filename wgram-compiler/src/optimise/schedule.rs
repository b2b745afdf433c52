//! Making each value only if it is needed, and only once the tests that do not need it have passed.
//!
//! Needs nothing. Leaves no definition unused, and after `schedule` none in a match whose tests do not need it.

use crate::ir::ops::{Action, Class, Op};
use crate::ir::procedure::{Clause, Locals, Step};

pub fn drop_unused(clause: &mut Clause) {
    let mut live: Locals = clause.results.iter().copied().collect();
    prune_steps(&mut clause.body, &mut live);
    prune_ops(&mut clause.guard, &mut live);
}

fn prune_steps(steps: &mut Vec<Step>, live: &mut Locals) {
    for step in steps.iter_mut().rev() {
        match step {
            Step::Match { ops, .. } => prune_ops(ops, &mut live.clone()),
            Step::Not { steps, .. } | Step::Error(steps) => prune_steps(steps, &mut Locals::new()),
            _ => {}
        }
        step.need(live);
    }
    steps.retain(|step| !matches!(step, Step::Match { ops, .. } if ops.is_empty()));
}

fn prune_ops(ops: &mut Vec<Op>, live: &mut Locals) {
    ops.reverse();
    ops.retain_mut(|op| {
        if let Action::Exists { ops, .. } = &mut op.action {
            prune_ops(ops, &mut Locals::new());
        }
        let is_needed =
            op.class() != Class::Definition || op.outputs.iter().any(|output| live.contains(output));
        live.extend(if is_needed { op.inputs() } else { Vec::new() });
        is_needed
    });
    ops.reverse();
}

/// Leaves in each match only what its tests need, and makes the rest in a step after it.
pub fn schedule(clause: &mut Clause) {
    drop_unused(clause);
    let ops = split(&mut clause.guard);
    clause.each_list(&mut |steps| {
        for mut step in std::mem::take(steps) {
            let ops = if let Step::Match { ops, .. } = &mut step { split(ops) } else { Vec::new() };
            steps.extend([step, Step::Match { ops, blame: None }]);
        }
    });
    clause.body.insert(usize::from(clause.commits_at_once()), Step::Match { ops, blame: None });
    drop_unused(clause);
}

/// Takes out the definitions that no test needs, and moves each other one to its first test or loop.
fn split(ops: &mut Vec<Op>) -> Vec<Op> {
    let mut tested = Locals::new();
    for op in ops.iter().rev() {
        if op.class() != Class::Definition || op.outputs.iter().any(|output| tested.contains(output)) {
            tested.extend(op.inputs());
        }
    }
    let mut waiting: Vec<Op> = Vec::new();
    for mut op in std::mem::take(ops) {
        if let Action::Exists { ops, .. } = &mut op.action {
            split(ops);
        }
        let mut wanted = match op.class() {
            Class::Definition => {
                waiting.push(op);
                continue;
            }
            Class::Test => op.inputs().into_iter().collect(),
            // Nothing is moved into a loop.
            Class::Loop => tested.clone(),
        };
        for definition in waiting.iter().rev() {
            if definition.outputs.iter().any(|output| wanted.contains(output)) {
                wanted.extend(definition.inputs());
            }
        }
        ops.extend(
            waiting.extract_if(.., |definition| definition.outputs.iter().any(|it| wanted.contains(it))),
        );
        ops.push(op);
    }
    waiting
}
