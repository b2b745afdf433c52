//! A list that is only pushed, popped and searched from its front is a stack, whose elements are linked and never copied.
//!
//! Needs the ops as they were lowered. Leaves links in place of joins, and takes from such a list one element at a time.

use super::LocalTable;
use super::list_uses::{ListUses, popped};
use crate::ir::Program;
use crate::ir::ops::{Action, Local, Offset, Op};

pub fn link_stacks(program: &mut Program) {
    let uses = ListUses::new(program);
    // What is read is a program or its data, which slices store in half the words.
    for procedure in program.procedures.values_mut().filter(|it| !it.reads()) {
        for clause in &mut procedure.clauses {
            clause.each_match(&mut |ops| {
                let mut linker = Linker { uses: &uses, locals: &mut program.locals, ops: Vec::new() };
                ops.drain(..).for_each(|op| linker.add(op));
                *ops = linker.ops;
            });
        }
    }
}

struct Linker<'a> {
    uses: &'a ListUses,
    locals: &'a mut LocalTable,
    ops: Vec<Op>,
}

impl Linker<'_> {
    fn add(&mut self, Op { outputs, action }: Op) {
        let action = match action {
            Action::Join(front, back) if self.uses.is_stack(back) => Action::LinkAll(front, back),
            Action::Extend { mut list, ref elements, at_front: true } if self.uses.is_stack(list) => {
                for &element in elements[1..].iter().rev() {
                    list = self.define_like(list, Action::Link { element, list });
                }
                Action::Link { element: elements[0], list }
            }
            Action::Element { list, at } if self.uses.is_stack(list) && popped(at).is_some() => {
                Action::Element { list: self.pop(list, at.plus), at: Offset::START }
            }
            Action::Slice { list, from, to: Offset::END }
                if self.uses.is_stack(list) && popped(from) > Some(1) =>
            {
                rest(self.pop(list, from.plus - 1))
            }
            other => other,
        };
        self.ops.push(Op { outputs, action });
    }

    /// The list without its first `count` elements.
    fn pop(&mut self, list: Local, count: isize) -> Local {
        (0..count).fold(list, |list, _| self.define_like(list, rest(list)))
    }

    fn define_like(&mut self, list: Local, action: Action) -> Local {
        let local = self.locals.push(self.locals[list].clone());
        self.ops.push(Op { outputs: vec![local], action });
        local
    }
}

fn rest(list: Local) -> Action {
    Action::Slice { list, from: Offset::SECOND, to: Offset::END }
}
