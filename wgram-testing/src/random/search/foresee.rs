//! Judging conditions before their turn, so that no text is made that they would throw away.
//!
//! A grammar may say `program: block with DECLS, where DECLS unique.` The block's first member determines `DECLS`,
//! so the condition is judged then, and only the declarations are done again if it fails.

use wgram_compiler::grammar::{Member, VarId};
use wgram_reference::interpreter::{Marks, Stop, Values};

use super::retry::Failure;
use super::{Attempt, Search, knows};
use crate::random::derivation::Request;

/// Values are handed back early through at most so many rules, since each does its matching twice.
const MOST_LEVELS: usize = 6;

impl Search<'_, '_> {
    /// A failure that is sure to come of the values that the innermost attempt has beyond its first `known_before`.
    pub(super) fn foresee(&mut self, known_before: usize) -> Result<Option<Failure>, Stop> {
        let language = self.language;
        let innermost = self.stack.len() - 1;
        let Attempt { members, at, ref values, ref answers, .. } = self.stack[innermost];
        let has_text_to_come = members[at..].iter().any(|member| language.is_phrase(member));
        if !has_text_to_come || values.0.len() == known_before {
            return Ok(None);
        }
        if let Some(index) = self.refuted(innermost, at, values, known_before)? {
            return Ok(Some(Failure::of_condition(language.variables(&members[index]), index)));
        }
        let Some((_, way)) = answers else { return Ok(None) };
        let head = Vec::from_iter(language.interpreter.grammar.rules[way.rule].head.variables());
        let is_doomed = mentions(&head, &values.0[known_before..]) && self.askers_refuse()?;
        Ok(is_doomed.then(|| Failure::of(head)))
    }

    fn askers_refuse(&self) -> Result<bool, Stop> {
        let interpreter = self.language.interpreter;
        let innermost = self.stack.len() - 1;
        let has_conditions = |&level: &usize| {
            let Attempt { members, at, .. } = self.stack[level];
            members[at + 1..].iter().any(|member| self.language.is_condition(member))
        };
        let Some(outermost) = (innermost.saturating_sub(MOST_LEVELS)..innermost).find(has_conditions) else {
            return Ok(false);
        };
        let mut values = self.stack[innermost].values.clone();
        for level in (outermost..innermost).rev() {
            let Some((goal, way)) = &self.stack[level + 1].answers else { break };
            if !values.knows(&interpreter.grammar.rules[way.rule].head.items) {
                break;
            }
            let mut answers = interpreter.hand_back(&goal.question, way, &values)?;
            let (Some(only), None) = (answers.next(), answers.next()) else { break };
            values = only;
            let known_before = goal.question.values.0.len();
            if self.refuted(level, self.stack[level].at + 1, &values, known_before)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The first condition of an attempt, from member `from` on, that the latest values decide, and that fails.
    fn refuted(
        &self,
        level: usize,
        from: usize,
        values: &Values,
        known_before: usize,
    ) -> Result<Option<usize>, Stop> {
        let Attempt { members, owner, .. } = self.stack[level];
        for (index, member) in members.iter().enumerate().skip(from) {
            let is_next = level + 1 == self.stack.len() && index == from;
            if is_next || !self.language.is_condition(member) || matches!(member, Member::Rust(_)) {
                continue;
            }
            let variables = self.language.variables(member);
            if knows(values, &variables)
                && mentions(&variables, &values.0[known_before..])
                && self.language.judge(&Request { member, owner, values: values.clone() })?.is_refusal()
            {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }
}

fn mentions(variables: &[VarId], values: &[(VarId, Marks)]) -> bool {
    values.iter().any(|(var, _)| variables.contains(var))
}
