//! Which members can be terminals, and which can reach one.

use super::Analysis;
use super::languages::Piece;
use crate::grammar::{CallId, Member, RuleId, VarSet};
use crate::graph::reaching;
use crate::index::Id;

/// The word that ends a notion that stands for its other marks.
pub const SYMBOL: &str = "symbol";

/// For each member and then each rule.
pub(super) struct Reach {
    /// Whether it can reach a terminal that is not in `not` or `error`.
    pub terminal: Vec<bool>,
    /// Whether it can reach one that is not in `error`, so that reading it is not like writing it.
    pub text: Vec<bool>,
}

impl Analysis<'_> {
    pub(super) fn find_whether_terminal(&self, call: CallId) -> bool {
        let member = &self.grammar.calls[call];
        if !member.symbolic {
            return false;
        }
        let pieces = self.pieces(&member.notion.items);
        let mut any_symbol = vec![Piece::Any(self.any_notion())];
        any_symbol.extend(SYMBOL.chars().map(Piece::Mark));
        if self.languages.stretches(&pieces, &any_symbol).is_none() {
            return false;
        }
        // A head that ends in any text would make a huge automaton, so it is left to be tried at run time.
        let is_few =
            |piece: &Piece| !matches!(*piece, Piece::Any(it) if self.languages.get(it).count().is_none());
        let heads = self.heads(call);
        let exact = heads
            .iter()
            .filter(|&&rule| self.has_regular_head(rule))
            .map(|&rule| &self.outlines[rule].pieces);
        let heads: Vec<_> =
            exact.filter(|head| head.len() == 1 || head.last().is_none_or(is_few)).cloned().collect();
        !self.languages.union(&heads).is_some_and(|heads| self.languages.includes(heads, &pieces))
    }

    /// Whether the notions that a head matches are just those that its pieces spell.
    pub fn has_regular_head(&self, rule: RuleId) -> bool {
        let mut seen = VarSet::new();
        let mut variables = self.grammar.rules[rule].head.variables();
        variables.all(|var| seen.insert(var) && self.is_regular(self.grammar.meta_of(var)))
    }

    pub(super) fn find_reach(&self) -> Reach {
        Reach { terminal: self.reach_through(false), text: self.reach_through(true) }
    }

    fn reach_through(&self, nots: bool) -> Vec<bool> {
        let calls = &self.grammar.calls;
        let heads = |call| self.heads(call).iter().map(|rule| calls.len() + rule.index()).collect();
        let mut edges: Vec<Vec<usize>> = calls.ids().map(heads).collect();
        let mut terminal: Vec<bool> = calls.ids().map(|call| self.may_be_terminal(call)).collect();
        for rule in self.grammar.rules.values() {
            let (mut asked, mut has_terminal) = (Vec::new(), false);
            let mut pending: Vec<&Member> = rule.alternatives.iter().flatten().collect();
            while let Some(member) = pending.pop() {
                match member {
                    Member::Call(call) => asked.push(call.index()),
                    Member::Terminal(..) => has_terminal = true,
                    Member::Not(members, _) if nots => pending.extend(members),
                    Member::Not(..) | Member::Error(..) | Member::Read { .. } => {}
                }
            }
            edges.push(asked);
            terminal.push(has_terminal);
        }
        reaching(&edges, terminal)
    }
}
