//! A search that goes on with the rest of a list that never changes is a jump to a label. Each key then comes from what
//! the last search found, so the processor would wait for one search after another, unless it is given a guess.
//!
//! Needs keyed searches. Leaves that said on each key of such a list.

use super::keys::each_key;
use super::list_uses::ListUses;
use crate::hash::{Map, Set};
use crate::ir::Program;
use crate::ir::ops::{Action, Base, IndexId, Method, Offset};
use crate::ir::procedure::Clause;

pub fn find_jumps(program: &mut Program) {
    let uses = ListUses::new(program);
    let mut labels = Set::default();
    super::each_clause(program, |clause| labels.extend(jumps(clause, &uses)));
    each_key(program, |key| {
        if labels.contains(&key.slot) {
            key.method = Method::Label;
        }
    });
}

/// The indices by which a clause jumps.
fn jumps(clause: &mut Clause, uses: &ListUses) -> Vec<IndexId> {
    let mut found_by = Map::default();
    let mut jumps = Vec::new();
    clause.each_match(&mut |ops| {
        for op in ops {
            match op.action {
                Action::Places { list, key: Some(ref key), .. } if !uses.changes(list) => {
                    found_by.insert(op.outputs[0], key.slot);
                }
                Action::Slice { from: Offset { base: Base::Place(place), .. }, to: Offset::END, .. } => {
                    jumps.extend(found_by.get(&place));
                }
                _ => {}
            }
        }
    });
    jumps
}
