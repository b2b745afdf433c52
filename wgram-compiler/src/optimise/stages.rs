//! Putting procedures in stages, so that most calls go to a later stage. rustc makes such a call a direct
//! jump, where one that goes round the loop of blocks takes a jump table.

use crate::graph::reverse_postorder;
use crate::index::Id;
use crate::ir::procedure::{ProcId, Procedures, call_graph};

/// Without rustc's optimiser, each stage before a block is one more `match` on the way to it.
const MOST_STAGES: usize = 24;

pub fn assign_stages(procedures: &mut Procedures) {
    let graph = call_graph(procedures);
    let mut earliest = vec![1; graph.len()];
    for caller in reverse_postorder(&graph) {
        let stage = earliest[caller];
        procedures[ProcId::new(caller)].control.stage = stage;
        for &callee in &graph[caller] {
            earliest[callee] = earliest[callee].max(stage + 1).min(MOST_STAGES);
        }
    }
}
