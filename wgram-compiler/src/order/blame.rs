//! Why an entry has no order, in the terms of the written grammar.

use super::search::Outcome;
use super::specialise::Specialised;
use super::version::Obstacle;
use crate::grammar::{Grammar, Origin, Owner, VarId};
use crate::index::Id;
use crate::modes::{Undetermined, Waiting};

/// For each entry that is stuck, the variable at the bottom of it.
pub fn blame(outcome: &Outcome, specialised: &Specialised, written: &Grammar) -> Vec<Undetermined> {
    let grammar = &specialised.grammar;
    let written_variable = |var: VarId| match var.index() < written.variables.len() {
        true => var,
        false => {
            written.variables.ids().find(|&it| written.meta_of(it) == grammar.meta_of(var)).unwrap_or(var)
        }
    };
    let written_owner = |owner| match owner {
        Owner::Alternative(rule, index) => match grammar.rules[rule].origin {
            Origin::Copy(rule) => Owner::Alternative(rule, index),
            _ => unreachable!("specialising only makes copies"),
        },
        Owner::Entry(_) => owner,
    };
    let mut found: Vec<Undetermined> = Vec::new();
    for (entry, &root) in outcome.roots.iter().enumerate() {
        let mut chain = Vec::new();
        let mut waiting: &[Waiting] = &[];
        let mut next = root;
        // A version is stuck only on one that was stuck before it, so this comes to an end.
        while let Some(fault) = &outcome.versions.records[next].fault {
            // Further in, members only wait for what these should have given them.
            if waiting.is_empty() {
                waiting = &fault.waiting;
            }
            let (var, span) = match fault.obstacle {
                Obstacle::Stuck(call, version) => {
                    chain.push(specialised.written_calls[call]);
                    next = version;
                    continue;
                }
                Obstacle::Unknown(var, span) => (written_variable(var), span),
                Obstacle::Endless(call, var) => (written_variable(var), grammar.calls[call].notion.span),
            };
            let mut waiting = waiting.to_vec();
            waiting.iter_mut().flat_map(|it| &mut it.unknown).for_each(|var| *var = written_variable(*var));
            if !found.iter().any(|other| (other.var, other.span) == (var, span)) {
                found.push(Undetermined {
                    var,
                    owner: written_owner(fault.owner),
                    span,
                    chain,
                    entry,
                    waiting,
                });
            }
            break;
        }
    }
    found
}
