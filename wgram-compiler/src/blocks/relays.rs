//! A relay is a procedure that only matches a little and goes on to another. Its askers each have a copy of it.
//!
//! That spares a jump, and often makes a cycle of procedures into a loop of one, which rustc compiles far better.

use super::*;
use crate::ir::procedure::Call;

/// A relay has at most this many ops and steps, so the code stays linear in the grammar.
const MOST_SIZE: usize = 8;

impl<'a> Builder<'a> {
    /// What to do in the place of a last call, if that is of a relay.
    pub(super) fn relay(&mut self, asker: Site, call: &Call) -> Option<Body> {
        let site = Site { grounded: asker.grounded, ..self.site(call.procedure) };
        // Each cycle has a checkpoint, so copying ends.
        if !self.options.relays || self.needs_checkpoint[site.id] || !self.is_relay(site.procedure) {
            return None;
        }
        let (parameters, arguments) = (site.procedure.parameters.clone(), call.arguments.clone());
        let mut body = vec![Statement::Bind { parameters, arguments }, Statement::Do(Command::Step)];
        body.extend(self.clauses(site, None));
        Some(body)
    }

    fn is_relay(&self, procedure: &Procedure) -> bool {
        let [clause] = &procedure.clauses[..] else { return false };
        let Some((Step::Call(call), before)) = clause.body.split_last() else { return false };
        let only_matches = before.iter().all(|step| *step == Step::Commit || step.only_defines());
        let is_small = procedure.size() <= MOST_SIZE && !uses_frames(procedure);
        is_small && only_matches && !clause.chooses() && call.results == clause.results
    }
}
