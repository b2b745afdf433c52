//! Which procedures become functions, and which share a loop of blocks.

use crate::graph::{Components, reaching};
use crate::index::Id;
use crate::ir::Program;
use crate::ir::procedure::{ProcId, call_graph};

/// rustc is slow on huge functions, so a group has about this many ops and steps at most.
const GROUP_SIZE: usize = 900;

#[derive(Default)]
pub struct Layout {
    pub functions: Vec<ProcId>,
    /// Procedures that call each other are in one group, as far as its size allows.
    pub groups: Vec<Vec<ProcId>>,
}

/// Leaves out what no entry reaches any more.
pub fn lay_out(program: &Program) -> Layout {
    let (procedures, graph) = (&program.procedures, call_graph(&program.procedures));
    let mut callers = vec![Vec::new(); graph.len()];
    for (caller, callees) in graph.iter().enumerate() {
        callees.iter().for_each(|&callee| callers[callee].push(caller));
    }
    let is_entry = procedures.ids().map(|id| program.entries.iter().any(|entry| entry.procedure == id));
    let used = reaching(&callers, is_entry.collect());
    let size = |id: &ProcId| procedures[*id].size();
    let (mut layout, mut room) = (Layout::default(), 0);
    for component in Components::new(&graph).groups.iter().rev() {
        let ids = component.iter().filter(|&&id| used[id]).map(|&id| ProcId::new(id));
        let (plain, blocks): (Vec<_>, Vec<_>) = ids.partition(|&id| procedures[id].control.function);
        layout.functions.extend(plain);
        if blocks.iter().map(size).sum::<usize>() > room {
            room = 0;
        }
        for id in blocks {
            match layout.groups.last_mut() {
                Some(group) if size(&id) < room => group.push(id),
                _ => {
                    layout.groups.push(vec![id]);
                    room = GROUP_SIZE;
                }
            }
            room = room.saturating_sub(size(&id));
        }
    }
    layout
}
