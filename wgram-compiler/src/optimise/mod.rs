//! From procedures that are right to procedures that are fast. Each step follows from form alone.

mod choices;
mod dispatch;
mod exclusion;
mod factor;
mod first;
mod functions;
mod greedy;
mod guards;
mod if_else;
mod index;
mod look_ahead;
mod loops;
mod numbering;
mod schedule;
mod shortcut;
mod stages;
mod tabling;
mod unique;

use crate::graph::Components;
use crate::index::{Id, Table};
use crate::ir::messages::Messages;
use crate::ir::ops::{Kind, Local, LocalInfo};
use crate::ir::procedure::{Call, ProcId, Procedure, Procedures, call_graph};
use crate::options::Options;
use first::Firsts;

type LocalTable = Table<Local, LocalInfo>;

pub fn optimise(
    procedures: &mut Procedures,
    locals: &mut LocalTable,
    messages: &mut Messages,
    options: &Options,
) {
    procedures.values_mut().flat_map(|it| &mut it.clauses).for_each(schedule::drop_unused);
    if options.loops {
        loops::turn_left_recursion_into_loops(procedures, locals);
    }
    if options.factor {
        factor::share_starts(procedures, locals);
    }
    let firsts = Firsts::new(procedures);
    tabling::table_left_recursion(procedures, &firsts);
    if options.look_ahead {
        look_ahead::add_peeks(procedures, &firsts, messages);
    }
    if options.look_ahead && options.greedy {
        greedy::drop_shorter_matches(procedures, &firsts);
    }

    // Callees first, since a call of a function can join a guard, and that can make its caller a function.
    let components = Components::new(&call_graph(procedures));
    let waits = tabling::may_wait(procedures);
    let mut costs = vec![0; procedures.len()];
    for group in &components.groups {
        let ids: Vec<ProcId> = group.iter().map(|&id| ProcId::new(id)).collect();
        for &id in &ids {
            let mut procedure = procedures[id].clone();
            if options.guards {
                guards::strengthen(&mut procedure, procedures);
            }
            numbering::name_alike(&mut procedure, locals);
            exclusion::find_rivals(&mut procedure, options.exclusion);
            if options.if_else && !waits[id.index()] {
                let is_settled = |call: &Call| !ids.contains(&call.procedure);
                if_else::decide_once(&mut procedure, |call| {
                    is_settled(call) && !procedures[call.procedure].control.leaves_choice
                });
            }
            procedures[id] = procedure;
        }
        choices::settle(procedures, &ids, locals);
        match ids[..] {
            [id] if options.functions => functions::consider(procedures, id, &mut costs),
            _ => {}
        }
    }

    if options.exclusion {
        procedures.values_mut().for_each(dispatch::test_alike_first);
    }
    procedures.values_mut().flat_map(|it| &mut it.clauses).for_each(schedule::schedule);
    if options.index {
        index::key_searches(procedures);
    }
    if options.unique {
        unique::expect_one_match(procedures, locals);
    }
    tabling::guard_against_repeats(procedures);
    if options.shortcuts {
        shortcut::add_shortcuts(procedures);
    }
    if options.stages {
        stages::assign_stages(procedures);
    }
}

/// A procedure that goes on where another has got to, with `more` values.
fn continuation(from: &Procedure, title: &str, more: Vec<Local>) -> Procedure {
    let (title, parameters) = (format!("{title} {}", from.title), [from.parameters.clone(), more].concat());
    Procedure { title, parameters, clauses: Vec::new(), gathered: false, alley: None, ..from.clone() }
}

/// New locals for a procedure's results.
fn fresh_results(procedure: &Procedure, locals: &mut LocalTable) -> Vec<Local> {
    procedure
        .results
        .iter()
        .map(|&form| locals.push(LocalInfo { name: String::new(), kind: Kind::Value(form) }))
        .collect()
}
