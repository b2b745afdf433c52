//! Choices that are left without unwinding the native stack.
//!
//! Most choices are cut a few members later, by the clause that left them. Such a choice needs frames to come back to
//! only if the clause fails or unwinds first, so each of those ways out pins it.

use super::{Body, Builder, Command, Exit, Site, Statement};
use crate::grammar::Reach;
use crate::ir::ops::{Local, has_loop};
use crate::ir::procedure::{Clause, Step};

impl Builder<'_> {
    /// The barrier of a clause whose choice can be afloat: up to its cut, it leaves only by failing or by a call.
    pub(super) fn afloat(&self, site: Site, clause: &Clause) -> Option<Local> {
        let barrier = clause.barrier?;
        let cut = clause.body.iter().position(|step| *step == Step::Cut(barrier))?;
        let is_straight = |step: &Step| match step {
            Step::Match { ops, .. } => !has_loop(ops),
            Step::Rust { call, .. } => self.grammar.rust_calls[*call].reach != Reach::Effect,
            Step::Call(_) | Step::Barrier(_) | Step::Cut(_) | Step::Write(_) | Step::WriteMarks(_) => true,
            _ => false,
        };
        let would_unwind = !site.grounded && clause.chooses();
        let can_float = !has_loop(&clause.guard) && clause.body[..cut].iter().all(is_straight);
        (self.options.afloat && would_unwind && can_float).then_some(barrier)
    }
}

impl Site<'_> {
    /// What a step does to fail.
    pub(super) fn failure(self) -> Body {
        let pin = self.afloat.map(|barrier| Statement::Do(Command::Pin(barrier)));
        pin.into_iter().chain([Statement::Exit(Exit::Fail)]).collect()
    }
}
