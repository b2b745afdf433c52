//! A search by key seldom finds two elements, though nothing says that it cannot. A procedure that leaves
//! choices only for that case gets a version that leaves none, and goes to the general one if it happens.
//!
//! Needs keyed searches. Leaves one more procedure, the general one, for each that it changes.

use super::{LocalTable, exclusion, numbering};
use crate::ir::ops::Action;
use crate::ir::procedure::{Clause, Procedures};

pub fn expect_one_match(procedures: &mut Procedures, locals: &mut LocalTable) {
    for id in procedures.ids() {
        let general = &procedures[id];
        if general.reads() || general.gathered || !general.clauses.iter().any(Clause::chooses) {
            continue;
        }
        let mut usual = general.clone();
        for op in
            usual.clauses.iter_mut().filter(|clause| clause.chooses()).flat_map(|clause| &mut clause.guard)
        {
            if let Action::Places { list, from, to, key: Some(key) } = op.action.clone() {
                op.action = Action::OnlyPlace { list, from, to, key };
            }
        }
        numbering::name_alike(&mut usual, locals);
        exclusion::find_rivals(&mut usual, true);
        if !usual.clauses.iter().any(Clause::chooses) {
            usual.control.general = Some(procedures.push(general.clone()));
            procedures[id] = usual;
        }
    }
}
