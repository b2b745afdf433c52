//! Taking a stack's first element and its rest in one op, which looks only once at how the stack is stored.
//!
//! Needs scheduled matches, and must come after all that looks for elements and slices. Leaves each stack popped at
//! most once in a clause.

use super::LocalTable;
use super::list_uses::ListUses;
use crate::hash::Map;
use crate::ir::Program;
use crate::ir::ops::{Action, Kind, Local, LocalInfo, Offset, Op};
use crate::ir::procedure::{Clause, Step};

/// The places of a pop's outputs.
const FIRST: usize = 0;
const REST: usize = 1;

pub fn pop_stacks(program: &mut Program) {
    let uses = ListUses::new(program);
    for procedure in program.procedures.values_mut().filter(|it| !it.reads()) {
        let mut popper = Popper { uses: &uses, locals: &mut program.locals, outputs: Map::default() };
        procedure.clauses.iter_mut().for_each(|clause| popper.clause(clause));
    }
}

struct Popper<'a> {
    uses: &'a ListUses,
    locals: &'a mut LocalTable,
    /// For each op that has become a pop. Guards that shared the op must share that too.
    outputs: Map<Op, [Local; 2]>,
}

impl Popper<'_> {
    fn clause(&mut self, clause: &mut Clause) {
        let mut popped: Map<Local, [Local; 2]> = Map::default();
        let mut renamed: Map<Local, Local> = Map::default();
        let in_body = clause
            .body
            .iter_mut()
            .filter_map(|it| if let Step::Match { ops, .. } = it { Some(ops) } else { None });
        for ops in std::iter::once(&mut clause.guard).chain(in_body) {
            ops.retain_mut(|op| {
                let Some((list, output)) = self.half_of_pop(op) else { return true };
                let stack = renamed.get(&list).copied().unwrap_or(list);
                if let Some(outputs) = popped.get(&stack) {
                    renamed.insert(op.outputs[0], outputs[output]);
                    return false;
                }
                let outputs = self.outputs_for(op, list, output);
                popped.insert(stack, outputs);
                *op = Op { outputs: outputs.to_vec(), action: Action::Pop(stack) };
                true
            });
        }
        clause.each_local(&mut |local| *local = renamed.get(local).copied().unwrap_or(*local));
        clause.body.retain(|step| !matches!(step, Step::Match { ops, .. } if ops.is_empty()));
    }

    /// The stack, and which output of its pop the op gives.
    fn half_of_pop(&self, op: &Op) -> Option<(Local, usize)> {
        let (list, output) = match op.action {
            Action::Element { list, at: Offset::START } => (list, FIRST),
            Action::Slice { list, from: Offset::SECOND, to: Offset::END } => (list, REST),
            _ => return None,
        };
        self.uses.is_stack(list).then_some((list, output))
    }

    fn outputs_for(&mut self, op: &Op, stack: Local, output: usize) -> [Local; 2] {
        *self.outputs.entry(op.clone()).or_insert_with(|| {
            let own = op.outputs[0];
            if output == FIRST {
                return [own, self.locals.push(self.locals[stack].clone())];
            }
            let form = self.uses.element_form(stack).expect("a stack has elements");
            [self.locals.push(LocalInfo { name: String::new(), kind: Kind::Value(form) }), own]
        })
    }
}
