//! A test that a stack has an element, and then its pop, as Rust that looks at the stack once.

use super::writer::Writer;
use crate::blocks::{Statement, Test};
use crate::ir::ops::{Action, Offset};

impl Writer<'_> {
    /// Writes the pop that the statements start with, if they do, and says how many it takes.
    pub fn tested_pop(&mut self, statements: &[Statement]) -> Option<usize> {
        let [Statement::Test { test: Test::Op(test), otherwise }, Statement::Define(pop), ..] = statements
        else {
            return None;
        };
        let Action::Pop(list) = pop.action else { return None };
        if test.action != (Action::Room { list, from: Offset::SECOND, to: Offset::END, exact: false }) {
            return None;
        }
        let pattern = format!("Some(({}))", self.list(&pop.outputs));
        let value = format!("m.heap.try_pop({})", self.name(list));
        self.let_else(&pattern, &value, otherwise);
        Some(2)
    }
}
