//! Many a procedure is asked for by only one member. It can name that in a blind alley without being told.
//!
//! Needs every procedure to have its final calls. Leaves each such procedure with its sole asker.

use crate::index::Table;
use crate::ir::messages::AskerId;
use crate::ir::procedure::{Call, ProcId, Procedures};

pub fn find_sole_askers(procedures: &mut Procedures) {
    // `None` among them stands for whatever asked for the caller.
    let mut askers: Table<ProcId, Vec<Option<AskerId>>> = procedures.ids().map(|_| Vec::new()).collect();
    for call in procedures.values().flat_map(|it| it.calls()) {
        askers[call.procedure].push(own_asker(call));
    }
    for id in procedures.ids() {
        let procedure = &procedures[id];
        let hands_asker_on = procedure.calls().any(|call| own_asker(call).is_none());
        let is_told = !procedure.reads() && !procedure.control.function;
        if !is_told || hands_asker_on {
            continue;
        }
        askers[id].dedup();
        let [Some(asker)] = askers[id][..] else { continue };
        for version in [Some(id), procedure.control.general].into_iter().flatten() {
            procedures[version].control.sole_asker = Some(asker);
        }
    }
}

fn own_asker(call: &Call) -> Option<AskerId> {
    call.asker.filter(|_| !call.gathers())
}
