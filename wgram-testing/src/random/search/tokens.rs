//! Tokens, which are kept whole, and often used again: a name means little unless it comes twice.

use std::rc::Rc;

use wgram_compiler::grammar::{Member, RuleId};
use wgram_compiler::modes::Direction;
use wgram_reference::interpreter::{Matches, Values};

use super::choose::Goal;
use super::{Search, Setting};
use crate::random::derivation::{Part, Token};

/// How many terminals a token has beyond the least, one drawn for each.
const EXTRA_LENGTHS: [usize; 12] = [0, 0, 0, 0, 0, 1, 1, 1, 2, 2, 3, 6];
/// How often a word of the dictionary is tried as a token, in percent.
const WORD_SHARE: usize = 10;
/// How many of the latest parts are searched for a token to use again.
const MEMORY: usize = 4096;

impl<'a> Search<'a, '_> {
    pub(super) fn begins_token(&self, goal: &Goal, rule: RuleId) -> bool {
        goal.setting.direction != Direction::Token
            && self.language.interpreter.grammar.rules[rule].token
            && self.language.is_phrase(goal.request.member)
    }

    pub(super) fn token_size(&mut self, members: &[Member], setting: Setting) -> usize {
        let extra = EXTRA_LENGTHS[self.rng.between(0, EXTRA_LENGTHS.len() - 1)];
        self.language.sizes(Direction::Token).least(members) + extra + self.rng.between(0, setting.novelty)
    }

    /// Answers a member with a token that need not be derived, if it takes one.
    pub(super) fn ready_token(&mut self, goal: &Goal<'a>, rule: RuleId) -> Option<Values> {
        if !self.begins_token(goal, rule) {
            return None;
        }
        self.word_token(goal, rule).or_else(|| self.reuse_token(goal, rule))
    }

    fn word_token(&mut self, goal: &Goal<'a>, rule: RuleId) -> Option<Values> {
        let language = self.language;
        let is_open = language.is_read && goal.question.notion.is_none();
        let text = self.rng.pick(&language.dictionary).filter(|_| is_open && self.rng.chance(WORD_SHARE))?;
        let values = language.read(&goal.request, text, Direction::Read).ok()?.answers.pop()?;
        let notion = values.spell(&language.interpreter.grammar.calls[goal.question.call].notion.items);
        self.put_token(goal, Rc::new(Token { rule, notion, text: text.clone() }));
        Some(values)
    }

    /// Answers a member with an earlier token, if chance and its notion allow. A member with known values always tries,
    /// since spelling a Rust value by chance would never end.
    fn reuse_token(&mut self, goal: &Goal<'a>, rule: RuleId) -> Option<Values> {
        let own = self.parts.iter().rev().take(MEMORY).filter_map(|part| match part {
            Part::Token(token) => Some(token),
            _ => None,
        });
        let mut tokens = Vec::from_iter(own.chain(&self.manner.tokens).filter(|it| it.rule == rule).cloned());
        tokens.sort_by(|one, other| one.text.cmp(&other.text));
        tokens.dedup();
        // Without this, the first number would often be the only one.
        let reuse = self.manner.reuse * tokens.len() / (tokens.len() + 1);
        let has_values = !self.language.variables(goal.request.member).is_empty();
        let is_known = has_values && goal.question.notion.is_some();
        if !is_known && (goal.setting.novelty > 0 || !self.rng.chance(reuse)) {
            return None;
        }
        let interpreter = self.language.interpreter;
        let member = &interpreter.grammar.calls[goal.question.call].notion.items[..];
        while let Some(token) = self.rng.take(&mut tokens) {
            let equation = (member, token.notion.clone());
            if let Some(values) =
                Matches::new(interpreter, vec![equation], goal.request.values.clone()).next()
            {
                self.put_token(goal, token);
                return Some(values);
            }
        }
        None
    }

    /// Replaces the parts that a token was derived from by the token.
    pub(super) fn close_token(&mut self, goal: &Goal<'a>, rule: RuleId, values: &Values) {
        let text: String = self.parts[goal.first_part..].iter().filter_map(Part::text).collect();
        let notion = values.spell(&self.language.interpreter.grammar.rules[rule].head.items);
        self.parts.truncate(goal.first_part);
        self.leaves = goal.first_leaf;
        self.put_token(goal, Rc::new(Token { rule, notion, text }));
    }

    fn put_token(&mut self, goal: &Goal<'a>, token: Rc<Token>) {
        self.open_phrase(goal, Some(token.rule));
        if !token.text.is_empty() {
            self.parts.push(Part::Token(token));
            self.leaves += 1;
        }
        self.parts.push(Part::End);
    }
}
