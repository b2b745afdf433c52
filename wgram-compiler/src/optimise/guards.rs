//! Moving what has no effect into the guard, where failing it takes nothing back and looking ahead sees it.
//!
//! Needs the callees outside its own cycle settled. Leaves guards whose locals are not yet numbered alike.

use crate::ir::ops::{Action, Op, has_loop};
use crate::ir::procedure::{Blame, Manner, ProcId, Procedures, Step};

pub fn strengthen(procedures: &mut Procedures, id: ProcId) {
    let mut clauses = std::mem::take(&mut procedures[id].clauses);
    let procedure = &procedures[id];
    let is_alone = clauses.len() == 1;
    for clause in &mut clauses {
        clause.each_list(&mut |steps| simplify(steps, procedures));
        while let Some((ops, blame)) = clause.body.first().and_then(|step| as_ops(step, procedures)) {
            // Left in the body, a predicate is named when it fails. That is worth more than a guard while reading,
            // and where the guard would spare no choice.
            let is_named = blame.is_some() || clause.body[0].as_call().is_some();
            let spares_choice = !is_alone || has_loop(&clause.guard) || has_loop(&ops) || procedure.once;
            if is_named && (procedure.reads() || !spares_choice) {
                break;
            }
            clause.guard.extend(ops);
            clause.body.remove(0);
        }
        if procedure.once && clause.body.is_empty() {
            clause.body.push(Step::Commit);
        }
    }
    procedures[id].clauses = clauses;
}

fn simplify(steps: &mut Vec<Step>, procedures: &Procedures) {
    super::choices::drop_needless_cuts(steps, |call| procedures[call.procedure].control.function);
    // What a `not` builds first is built before it, where another clause that builds the same can share it.
    for mut step in std::mem::take(steps) {
        if let Step::Not { steps: inner, .. } = &mut step {
            steps.extend(inner.first().is_some_and(Step::only_defines).then(|| inner.remove(0)));
        }
        steps.push(step);
    }
    for step in steps {
        let Step::Not { steps, blame, .. } = step else { continue };
        if let Some(ops) =
            steps.iter().map(|step| Some(as_ops(step, procedures)?.0)).collect::<Option<Vec<_>>>()
        {
            let ops = vec![Op::test(Action::Exists { ops: ops.concat(), negated: true })];
            *step = Step::Match { ops, blame: Some(blame.clone()) };
        }
    }
}

/// The ops that do what a step does, if it has no effect.
pub fn as_ops<'a>(step: &'a Step, procedures: &Procedures) -> Option<(Vec<Op>, Option<&'a Blame>)> {
    match step {
        Step::Match { ops, blame } => Some((ops.clone(), blame.as_ref())),
        Step::Call(call)
            if procedures[call.procedure].control.pure
                && matches!(call.manner, Manner::Plain | Manner::Predicate) =>
        {
            let action = Action::Ask {
                procedure: call.procedure,
                arguments: call.arguments.clone(),
                asker: Some(call.asker?),
            };
            Some((vec![Op { outputs: call.results.clone(), action }], None))
        }
        _ => None,
    }
}
