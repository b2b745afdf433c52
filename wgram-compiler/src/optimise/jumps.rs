//! A search that goes on with the rest of a list that never changes is a jump to a label. Each key then comes from what
//! the last search found, so the processor would wait for one search after another, unless it is given a guess.
//!
//! Needs keyed searches. Leaves that said on each key of such a list, and each of its searches giving the rest too.

use super::LocalTable;
use super::list_uses::ListUses;
use crate::hash::{Map, Set};
use crate::ir::Program;
use crate::ir::ops::{Action, Base, IndexId, Local, Method, Offset};
use crate::ir::procedure::Clause;

pub fn find_jumps(program: &mut Program) {
    let uses = ListUses::new(program);
    let mut slots = Set::default();
    super::each_clause(program, |clause| slots.extend(jumps(clause, &uses)));
    let mut jumper = Jumper { slots, locals: &mut program.locals, rests: Map::default() };
    program.procedures.values_mut().flat_map(|it| &mut it.clauses).for_each(|clause| jumper.clause(clause));
}

/// The indices by which a clause jumps.
fn jumps(clause: &mut Clause, uses: &ListUses) -> Vec<IndexId> {
    let mut found_by = Map::default();
    let mut jumps = Vec::new();
    clause.each_op(&mut |op| match op.action {
        Action::Places { list, key: Some(ref key), .. } if !uses.changes(list) => {
            found_by.insert(op.outputs[0], key.slot);
        }
        Action::Slice { from: Offset { base: Base::Place(place), .. }, to: Offset::END, .. } => {
            jumps.extend(found_by.get(&place));
        }
        _ => {}
    });
    jumps
}

struct Jumper<'a> {
    slots: Set<IndexId>,
    locals: &'a mut LocalTable,
    /// The rest of each list after each place. Guards that shared a search must share that too.
    rests: Map<(Local, Local), Local>,
}

impl Jumper<'_> {
    fn clause(&mut self, clause: &mut Clause) {
        let mut given: Map<Action, Local> = Map::default();
        clause.each_op(&mut |op| {
            if let Action::Places { list, key: Some(ref mut key), .. } = op.action
                && self.slots.contains(&key.slot)
            {
                let place = op.outputs[0];
                let rest = *self
                    .rests
                    .entry((list, place))
                    .or_insert_with(|| self.locals.push(self.locals[list].clone()));
                key.method = Method::Label;
                op.outputs.push(rest);
                given.insert(Action::Slice { list, from: Offset::at(place).plus(1), to: Offset::END }, rest);
            } else if let Some(&rest) = given.get(&op.action) {
                op.action = Action::Cast(rest);
            }
        });
    }
}
