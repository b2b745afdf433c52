//! A twig is a node with several children, all of them base cases, as `n - 1` is. Most operators in a program are
//! twigs, so a shortcut takes those in too.
//!
//! Needs shortcuts, and guards that can still be compared. Leaves each asker with a longer shortcut, which calls the
//! shorter ones.

use super::exclusion::are_apart;
use crate::hash::Map;
use crate::index::Id;
use crate::ir::ops::{Action, Local, has_loop};
use crate::ir::procedure::{Call, Clause, Manner, ProcId, Procedure, Procedures, Step};

/// The shortcut is inlined into each asker, so it has at most this many ops and steps, with those that it calls.
const MOST_SIZE: usize = 96;

pub fn lengthen_shortcuts(procedures: &mut Procedures) {
    let mut longer: Map<ProcId, Option<ProcId>> = Map::default();
    for call in Vec::from_iter(procedures.values().flat_map(Procedure::calls).cloned()) {
        if let Manner::Shortcut(shortcut) = call.manner {
            let add = || with_twigs(shortcut, call.procedure, procedures).map(|it| procedures.push(it));
            longer.entry(shortcut).or_insert_with(add);
        }
    }
    for step in procedures.values_mut().flat_map(|it| &mut it.clauses).flat_map(|it| &mut it.body) {
        if let Step::Call(Call { manner: Manner::Shortcut(shortcut), .. }) = step {
            *shortcut = longer[shortcut].unwrap_or(*shortcut);
        }
    }
}

fn with_twigs(shortcut: ProcId, id: ProcId, procedures: &Procedures) -> Option<Procedure> {
    let procedure = &procedures[id];
    let mut longer = procedures[shortcut].clone();
    for clause in &procedure.clauses {
        let is_alone =
            procedure.clauses.iter().all(|other| std::ptr::eq(clause, other) || are_apart(clause, other));
        longer.clauses.extend(as_twig(clause, procedure, procedures).filter(|_| is_alone));
    }
    longer.title = format!("base cases and twigs of {}", procedure.title);
    let has_twigs = longer.clauses.len() > procedures[shortcut].clauses.len();
    (has_twigs && size_with_callees(&longer, procedures) <= MOST_SIZE).then_some(longer)
}

/// The clause with a shortcut in the place of each call. It changes nothing, so that it can fail at any point.
fn as_twig(clause: &Clause, procedure: &Procedure, procedures: &Procedures) -> Option<Clause> {
    let mut twig = Clause { rivals: Vec::new(), ..clause.clone() };
    // What is computed, as the branch of an `if` is, is seldom a base case, and the work before it would be wasted.
    let mut at_hand: Vec<Local> = procedure.parameters.clone();
    let mut children = 0;
    for step in &mut twig.body {
        match step {
            Step::Commit => {}
            Step::Match { ops, .. } if !has_loop(ops) => {
                for op in ops {
                    if matches!(op.action, Action::Fields(node) if procedure.parameters.contains(&node)) {
                        at_hand.extend(&op.outputs);
                    }
                }
            }
            Step::Call(call) => {
                if let Manner::Shortcut(shortcut) = call.manner
                    && call.arguments.iter().all(|argument| at_hand.contains(argument))
                {
                    *call = Call { procedure: shortcut, asker: None, manner: Manner::Plain, ..call.clone() };
                    children += 1;
                }
                if !procedures[call.procedure].control.pure {
                    return None;
                }
            }
            _ => return None,
        }
    }
    // Many kinds of node have one child, and their copies would take more time to compile than they save.
    (children > 1 && !clause.chooses()).then_some(twig)
}

fn size_with_callees(function: &Procedure, procedures: &Procedures) -> usize {
    let callees = function.clauses.iter().flat_map(Clause::callees).map(|it| &procedures[ProcId::new(it)]);
    function.size() + callees.map(|callee| size_with_callees(callee, procedures)).sum::<usize>()
}
