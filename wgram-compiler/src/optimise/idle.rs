//! Which values have no bearing on what can be read. A slip is found without telling such values apart, so an
//! ambiguous text does not cost all its trees.
//!
//! It needs every procedure to have its final parameters and its tabling, and changes none.

use super::flow::{Flow, Holder, Passing};
use crate::ir::procedure::{Call, ProcId, Procedures, Tabling};
use crate::ir::reading::Idle;

pub fn find_idle_values(procedures: &Procedures) -> Vec<Idle> {
    let reading: Vec<ProcId> = procedures.ids().filter(|&id| procedures[id].reads()).collect();
    // A predicate may be named with all its arguments.
    let passing =
        |call: &Call| if procedures[call.procedure].reads() { Passing::Followed } else { Passing::Opaque };
    let flow = Flow::new(procedures, &reading, passing, |_, _| false);
    let telling = flow.upstream(flow.examined.iter().chain(&flow.shown).copied());
    let mask = |holders: &mut dyn Iterator<Item = Holder>| {
        let bits = (0..u32::BITS).zip(holders);
        bits.filter(|&(_, holder)| !telling.contains(holder)).map(|(bit, _)| 1 << bit).sum()
    };
    let mut found = Vec::new();
    for id in reading {
        let procedure = &procedures[id];
        let may_have_table = procedure.gathered || procedure.control.tabling != Tabling::Never;
        let parameters = mask(&mut procedure.parameters.iter().map(|&local| Holder::Local(id, local)));
        let results = mask(&mut (0..procedure.results.len()).map(|place| Holder::Result(id, place)));
        if may_have_table && !procedure.control.function && parameters | results != 0 {
            found.push(Idle { procedure: id, parameters, results });
        }
    }
    found
}
