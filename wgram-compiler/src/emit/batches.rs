//! Definitions in a row that make several values, as Rust that takes their words from the heap at once.

use super::writer::{Writer, put};
use crate::blocks::Statement;
use crate::ir::ops::{Action, Op};

/// A definition that needs nothing of the heap but new words, and how many those are.
fn as_making(statement: &Statement) -> Option<(&Op, usize)> {
    let Statement::Define(op) = statement else { return None };
    match &op.action {
        Action::Constant(_) | Action::Cast(_) => Some((op, 0)),
        Action::Node { fields: all, .. } | Action::List(all) => Some((op, all.len())),
        Action::Link { .. } => Some((op, 2)),
        Action::Binding { .. } => Some((op, 3)),
        _ => None,
    }
}

impl Writer<'_> {
    /// Writes the batch that the statements start with, if there is one, and says how many it takes.
    pub fn batch(&mut self, statements: &[Statement]) -> Option<usize> {
        let makings = Vec::from_iter(statements.iter().map_while(as_making));
        if makings.iter().filter(|&&(_, words)| words > 0).count() < 2 {
            return None;
        }
        put!(self, "let mut batch = m.heap.batch::<{}>();", makings.iter().map(|it| it.1).sum::<usize>());
        for &(op, _) in &makings {
            let value = self.made_by("batch", &op.action);
            put!(self, "let {} = {value};", self.list(&op.outputs));
        }
        Some(makings.len())
    }
}
