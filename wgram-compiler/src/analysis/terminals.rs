//! Which members can be terminals, and which can reach one.

use super::Analysis;
use super::languages::Piece;
use crate::grammar::{self, CallId, Member, Owner, RuleId, VarSet};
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
    /// Whether it can reach the store or an effect, wherever that stands.
    pub state: Vec<bool>,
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
        Reach {
            terminal: self.reach_through(false),
            text: self.reach_through(true),
            state: self.reach_state(),
        }
    }

    fn reach_state(&self) -> Vec<bool> {
        let grammar = self.grammar;
        let node = |rule: RuleId| grammar.calls.len() + rule.index();
        let mut edges = vec![Vec::new(); grammar.calls.len() + grammar.rules.len()];
        let mut stateful = vec![false; edges.len()];
        for call in grammar.rust_calls.values().filter(|call| call.reach.is_stateful()) {
            if let Owner::Alternative(rule, _) = call.owner {
                stateful[node(rule)] = true;
            }
        }
        for (id, call) in grammar.calls.iter() {
            edges[id.index()] = self.heads(id).iter().copied().map(node).collect();
            if let Owner::Alternative(rule, _) = call.owner {
                edges[node(rule)].push(id.index());
            }
        }
        reaching(&edges, stateful)
    }

    /// Whether the member can reach the store or an effect, and so is no predicate.
    pub fn reaches_state(&self, call: CallId) -> bool {
        self.reach().state[call.index()]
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
                    Member::Rust(call) => {
                        has_terminal |= nots && self.grammar.rust_calls[*call].reach == grammar::Reach::Place
                    }
                    Member::Not(..) | Member::Error { .. } | Member::Commit(_) | Member::Read { .. } => {}
                }
            }
            edges.push(asked);
            terminal.push(has_terminal);
        }
        reaching(&edges, terminal)
    }
}
