//! Small functions, laid out again where they are called.
//!
//! The time goes in getting from one instruction to the next, and a call, a way back and the copies of the arguments
//! are often half of a small function's.

use std::mem;

use wgram_compiler::blocks::{Body, Exit, Function, FunctionId, Statement, Test};
use wgram_compiler::ir::messages::AskerId;

use super::{Assembler, Target, Unit};
use crate::instruction::{Address, Slot};

/// Enough for a procedure's base cases, or a table of operators.
const MOST_STATEMENTS: usize = 60;

/// A call whose function is being laid out in its place.
pub(super) struct Site {
    pub asker: AskerId,
    /// Where to go with `saved` and then the results.
    pub then: Target,
    pub saved: Vec<Slot>,
    pub otherwise: Address,
}

impl Assembler<'_> {
    /// One level keeps the listing in proportion to the grammar.
    pub(super) fn can_inline(&self, function: FunctionId) -> bool {
        self.unit.site.is_none() && self.in_place[function]
    }

    /// Nothing that follows is reached, except by way of the site.
    pub(super) fn inline(&mut self, function: FunctionId, arguments: &[Slot], site: Site) {
        let function = &self.plan.blocks.functions[function];
        let parameters = function.parameters.iter().copied().zip(arguments.iter().copied()).collect();
        let outer = mem::replace(&mut self.unit, Unit { site: Some(site), ..Unit::new(parameters) });
        self.body_and_asides(&function.body);
        self.unit = outer;
    }
}

/// One that looks ahead needs its call, to come back to from a limit.
pub(super) fn is_small(function: &Function) -> bool {
    !function.looks_ahead && size(&function.body).is_some_and(|size| size <= MOST_STATEMENTS)
}

/// It has none if it changes its parameters, which would be the caller's slots.
fn size(body: &Body) -> Option<usize> {
    let inside = |statement: &Statement| match statement {
        Statement::Exit(Exit::Repeat(_)) | Statement::Loop { cursor: Some(_), .. } => None,
        Statement::Define(_) | Statement::Bind { .. } | Statement::Do(_) | Statement::Exit(_) => Some(0),
        Statement::Test { test: Test::Only { if_several, .. }, otherwise } => {
            Some(size(if_several)? + size(otherwise)?)
        }
        Statement::Test { otherwise: body, .. }
        | Statement::When { then: body, .. }
        | Statement::Relink { body, .. }
        | Statement::Scope { body, .. }
        | Statement::Loop { body, .. }
        | Statement::Found { if_second: body, .. } => size(body),
        Statement::Switch { arms, .. } => arms.iter().map(|(_, body)| size(body)).sum(),
        Statement::Search { body, if_only, if_none, .. } => {
            [body, if_only, if_none].into_iter().map(size).sum()
        }
    };
    body.iter().map(|statement| Some(1 + inside(statement)?)).sum()
}
