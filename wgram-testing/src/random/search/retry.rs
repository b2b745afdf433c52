//! Going back to the member that is to blame for a failure.
//!
//! In `NAME symbol, where NAME found in TABLE`, a random name is seldom in the table. So a retry may solve the
//! condition first, with `NAME` unknown, and then derive the symbol of the name that it found.

use wgram_compiler::grammar::{Member, VarId};
use wgram_reference::interpreter::Values;

use super::{Attempt, Next, Search, Setting, Step, knows};
use crate::random::derivation::Request;

/// How often one alternative is tried again before the next has a turn.
const MOST_RETRIES: usize = 8;
/// After so many retries the phrases get smaller, since a small one meets a condition more easily.
const PATIENCE: usize = 3;

/// How an attempt stood before a member.
pub struct Checkpoint {
    at: usize,
    /// How many values were known. They are kept in the order in which they became so.
    pub known: usize,
    parts: usize,
    leaves: usize,
    /// Whether doing it again may give other values.
    is_choice: bool,
}

/// Why the innermost attempt cannot go on.
pub struct Failure {
    /// The metanotions whose values may be at fault. `None` puts all choices under suspicion.
    suspects: Option<Vec<VarId>>,
    /// The index of the condition that does not hold.
    condition: Option<usize>,
    /// Whether the member in hand may do better if it is told its unknowns.
    misfit: bool,
}

impl Failure {
    pub fn of(suspects: Vec<VarId>) -> Self {
        Failure { suspects: Some(suspects), condition: None, misfit: false }
    }

    pub fn hopeless() -> Self {
        Failure::of(Vec::new())
    }

    pub fn of_anything() -> Self {
        Failure { suspects: None, ..Failure::hopeless() }
    }

    pub fn of_condition(suspects: Vec<VarId>, index: usize) -> Self {
        Failure { condition: Some(index), ..Failure::of(suspects) }
    }

    pub fn of_misfit(suspects: Vec<VarId>) -> Self {
        Failure { misfit: true, ..Failure::of(suspects) }
    }
}

impl<'a> Search<'a, '_> {
    pub(super) fn checkpoint(&mut self, is_choice: bool) {
        let parts = self.parts.len();
        let leaves = self.leaves;
        let attempt = self.attempt();
        let known = attempt.values.0.len();
        attempt.checkpoints.push(Checkpoint { at: attempt.at, known, parts, leaves, is_choice });
    }

    /// Says that chance has had a part in the member in hand.
    pub(super) fn note_choice(&mut self) {
        if let Some(checkpoint) = self.attempt().checkpoints.last_mut() {
            checkpoint.is_choice = true;
        }
    }

    pub(super) fn fail(&mut self, failure: Failure) -> Step<'a> {
        let work = self.work;
        let attempt = self.attempt();
        if attempt.solving_for.take().is_some() {
            return Ok(Next::Advance);
        }
        attempt.retries += 1;
        if attempt.retries > MOST_RETRIES || work >= attempt.setting.deadline {
            return Ok(self.abandon());
        }
        // Retries take turns in wanting old names and new ones: a use needs the first, a declaration the second.
        attempt.setting.novelty = if attempt.retries % 2 == 1 { attempt.retries } else { 0 };
        if attempt.retries > PATIENCE {
            attempt.setting.size -= attempt.setting.size / 4;
        }
        let suspects = failure.suspects.as_deref();
        if failure.misfit && self.tell_unknowns(suspects.unwrap_or_default()) {
            return Ok(Next::Advance);
        }
        let culprits = self.culprits(suspects);
        // The latest is the likeliest, and the cheapest to do again.
        let Some(index) = self.rng.weighted((1..=culprits.len() as u64).rev()) else {
            return Ok(self.abandon());
        };
        let others = self.values_without(culprits[index]);
        self.go_back_to(culprits[index]);
        match failure.condition.filter(|_| self.rng.chance(50)) {
            Some(condition) => self.solve_first(condition, others),
            None => Ok(Next::Advance),
        }
    }

    fn abandon(&mut self) -> Next<'a> {
        match self.stack.pop() {
            Some(Attempt { answers: Some((goal, _)), .. }) => Next::Choose(goal),
            _ => Next::End(None),
        }
    }

    fn tell_unknowns(&mut self, variables: &[VarId]) -> bool {
        !knows(&self.attempt().values, variables) && self.invent_here(variables)
    }

    /// The checkpoints of the choices that the suspects' values depend on, latest first.
    fn culprits(&mut self, suspects: Option<&[VarId]>) -> Vec<usize> {
        let language = self.language;
        let Attempt { members, checkpoints, values, .. } = self.attempt();
        let mut blamed = suspects.unwrap_or_default().to_vec();
        let mut culprits = Vec::new();
        let mut end = values.0.len();
        for (index, checkpoint) in checkpoints.iter().enumerate().rev() {
            let determined = &values.0[checkpoint.known..end];
            end = checkpoint.known;
            if suspects.is_some() && !determined.iter().any(|(var, _)| blamed.contains(var)) {
                continue;
            }
            let member = members.get(checkpoint.at);
            blamed.extend(member.into_iter().flat_map(|member| language.variables(member)));
            if checkpoint.is_choice && !matches!(member, Some(Member::Terminal(..))) {
                culprits.push(index);
            }
        }
        culprits
    }

    /// The values that came from the head, from before a checkpoint, or from other choices.
    fn values_without(&mut self, culprit: usize) -> Values {
        let Attempt { checkpoints, values, .. } = self.attempt();
        let mut kept = values.clone();
        let mut end = values.0.len();
        for (index, checkpoint) in checkpoints.iter().enumerate().skip(culprit).rev() {
            if index == culprit || !checkpoint.is_choice {
                kept.0.drain(checkpoint.known..end);
            }
            end = checkpoint.known;
        }
        kept
    }

    fn go_back_to(&mut self, index: usize) {
        let attempt = self.attempt();
        let Checkpoint { at, known, parts, leaves, .. } = attempt.checkpoints[index];
        attempt.checkpoints.truncate(index);
        attempt.at = at;
        attempt.values.0.truncate(known);
        self.parts.truncate(parts);
        self.leaves = leaves;
    }

    /// Finds values for the unknowns of the member in hand that meet a later condition.
    fn solve_first(&mut self, condition: usize, others: Values) -> Step<'a> {
        let language = self.language;
        let Attempt { members, owner, at, setting, ref values, .. } = *self.attempt();
        let member = &members[condition];
        let (&Member::Call(call), true) = (member, at < condition && !setting.in_condition) else {
            return Ok(Next::Advance);
        };
        let mut unknowns = language.variables(&members[at]);
        unknowns.retain(|&var| values.get(var).is_none());
        self.attempt().solving_for = Some(unknowns);
        self.checkpoint(true);
        let size = self.rng.between(0, setting.size);
        self.ask(Request { member, owner, values: others }, call, Setting { size, ..setting })
    }
}
