//! Which procedures look at whether the run must pause, or unwind the native stack.
//!
//! One in each cycle is enough, as long as the others can make only so many calls before they reach one.

use super::uses_frames;
use crate::graph::reverse_postorder;
use crate::index::{Id, Table};
use crate::ir::procedure::{Clause, ProcId, Procedures, call_graph};

/// So many calls add little to the native stack, and take no time to speak of.
const MOST_CALLS: usize = 12;

pub fn needs_checkpoint(procedures: &Procedures) -> Table<ProcId, bool> {
    let graph = call_graph(procedures);
    let mut needs: Table<ProcId, bool> =
        procedures.values().map(|it| !it.control.function && uses_frames(it)).collect();
    // The most calls that each can make before a checkpoint. Callees come first, but for those that close a cycle.
    let mut calls: Vec<Option<usize>> = vec![None; graph.len()];
    for index in reverse_postorder(&graph).into_iter().rev() {
        let id = ProcId::new(index);
        let procedure = &procedures[id];
        for &callee in graph[index].iter().filter(|&&callee| calls[callee].is_none()) {
            needs[ProcId::new(callee)] = true;
        }
        let cost =
            |clause: &Clause| clause.callees().into_iter().filter_map(|callee| calls[callee]).sum::<usize>();
        let general = procedure.control.general.and_then(|general| calls[general.index()]);
        let most = 1 + procedure.clauses.iter().map(cost).chain(general).max().unwrap_or(0);
        needs[id] |= most > MOST_CALLS;
        calls[index] = Some(if needs[id] || procedure.control.function { 0 } else { most });
    }
    needs
}
