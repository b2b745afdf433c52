//! How large each member's phrases can be, in terminals, judged with no heed to the values of metanotions.
//!
//! These figures only steer the search. A wrong one costs time or variety, and never gives a wrong sentence.

use std::collections::BTreeSet;

use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::{CallId, Member, RuleId};
use wgram_compiler::index::Table;

/// The least size of what has no phrase.
pub const NEVER: usize = usize::MAX;
/// A phrase that can be this large is taken to have no bound.
const LARGE: usize = 32;

/// What a `#[token]` rule counts for.
#[derive(Clone, Copy, PartialEq)]
pub enum Tokens {
    One,
    TheirTerminals,
}

pub struct Sizes<'a> {
    analysis: &'a Analysis<'a>,
    tokens: Tokens,
    least: Table<CallId, usize>,
    /// At most [`LARGE`].
    most: Table<CallId, usize>,
    /// The rules that can derive the whole of a member's phrase: its own, and those that they only forward to.
    covering: Table<CallId, BTreeSet<RuleId>>,
    breadth: Table<CallId, usize>,
}

impl<'a> Sizes<'a> {
    pub fn new(analysis: &'a Analysis<'a>, tokens: Tokens) -> Self {
        let calls = &analysis.grammar.calls;
        let as_symbol = |call, otherwise| if analysis.may_be_terminal(call) { 1 } else { otherwise };
        let mut sizes = Sizes {
            analysis,
            tokens,
            least: calls.ids().map(|call| as_symbol(call, NEVER)).collect(),
            most: calls.ids().map(|call| as_symbol(call, 0)).collect(),
            covering: Table::default(),
            breadth: Table::default(),
        };
        while sizes.lower_least() {}
        while sizes.raise_most() {}
        sizes.covering = calls.ids().map(|call| sizes.find_covering(call)).collect();
        sizes.breadth = calls.ids().map(|call| sizes.count_constructs(call)).collect();
        sizes
    }

    /// Returns whether anything changed, as `raise_most` does.
    fn lower_least(&mut self) -> bool {
        let mut changed = false;
        for call in self.least.ids().rev() {
            let least = self.alternatives(call).map(|(rule, members)| self.least_of(rule, members)).min();
            if let Some(least) = least.filter(|&least| least < self.least[call]) {
                self.least[call] = least;
                changed = true;
            }
        }
        changed
    }

    fn raise_most(&mut self) -> bool {
        let mut changed = false;
        for call in self.most.ids().rev() {
            let most = self.alternatives(call).map(|(rule, members)| self.most_of(rule, members)).max();
            if let Some(most) = most.map(|most| most.min(LARGE)).filter(|&most| most > self.most[call]) {
                self.most[call] = most;
                changed = true;
            }
        }
        changed
    }

    fn find_covering(&self, call: CallId) -> BTreeSet<RuleId> {
        let mut covering = BTreeSet::new();
        if !self.analysis.reaches_terminal(call) {
            return covering;
        }
        let mut pending = self.analysis.heads(call).to_vec();
        while let Some(rule) = pending.pop() {
            if !covering.insert(rule) {
                continue;
            }
            for members in &self.analysis.grammar.rules[rule].alternatives {
                for inner in self.forwards_to(rule, members) {
                    pending.extend(self.analysis.heads(inner).iter());
                }
            }
        }
        covering
    }

    fn count_constructs(&self, call: CallId) -> usize {
        let constructs = |&rule: &RuleId| {
            let alternatives = self.analysis.grammar.rules[rule].alternatives.iter();
            alternatives.filter(|members| self.forwards_to(rule, members).is_empty()).count()
        };
        self.covering[call].iter().map(constructs).sum::<usize>().max(1)
    }

    fn alternatives(&self, call: CallId) -> impl Iterator<Item = (RuleId, &'a [Member])> + use<'a> {
        let rules = &self.analysis.grammar.rules;
        let heads = self.analysis.heads(call);
        (0..heads.len()).flat_map(move |index| {
            let rule = heads[index];
            rules[rule].alternatives.iter().map(move |members| (rule, &members[..]))
        })
    }

    fn is_whole(&self, rule: RuleId) -> bool {
        self.tokens == Tokens::One && self.analysis.grammar.rules[rule].token
    }

    /// The members that can be all of an alternative's phrase, because the others can be empty.
    fn forwards_to(&self, rule: RuleId, members: &[Member]) -> Vec<CallId> {
        let total = self.least(members);
        if self.is_whole(rule) || total == NEVER {
            return Vec::new();
        }
        let forwarded = members.iter().filter_map(|member| match *member {
            Member::Call(call) if self.most[call] > 0 && self.least[call] == total => Some(call),
            _ => None,
        });
        forwarded.collect()
    }

    pub fn least(&self, members: &[Member]) -> usize {
        let least = |member: &Member| match member {
            Member::Call(call) => self.least[*call],
            Member::Terminal(terminal, _) => usize::from(!terminal.is_empty()),
            Member::Not(..) | Member::Rust(_) | Member::Commit(_) => 0,
            Member::Error { .. } | Member::Read { .. } => NEVER,
        };
        members.iter().map(least).fold(0, usize::saturating_add)
    }

    /// `usize::MAX` if there is no bound.
    pub fn most(&self, members: &[Member]) -> usize {
        let most = |member: &Member| match member {
            Member::Call(call) => self.most[*call],
            Member::Terminal(terminal, _) => usize::from(!terminal.is_empty()),
            _ => 0,
        };
        let most: usize = members.iter().map(most).sum();
        if most < LARGE { most } else { usize::MAX }
    }

    /// The least size of an alternative, as its asker counts it.
    pub fn least_of(&self, rule: RuleId, members: &[Member]) -> usize {
        match self.least(members) {
            least if least != NEVER && self.is_whole(rule) => least.min(1),
            least => least,
        }
    }

    pub fn most_of(&self, rule: RuleId, members: &[Member]) -> usize {
        match self.most(members) {
            _ if self.least(members) == NEVER => 0,
            most if self.is_whole(rule) => most.min(1),
            most => most,
        }
    }

    /// Whether a phrase of `rule` may be the whole of a phrase of `call`.
    pub fn covers(&self, call: CallId, rule: RuleId) -> bool {
        self.covering[call].contains(&rule)
    }

    /// How many constructs can stand for a member.
    pub fn breadth(&self, call: CallId) -> usize {
        self.breadth[call]
    }

    /// How many constructs an alternative stands for. To weigh it by this makes them all about as likely, where
    /// an even choice at each of ten levels of precedence would hardly ever come to the last.
    pub fn breadth_of(&self, rule: RuleId, members: &[Member]) -> usize {
        self.forwards_to(rule, members).into_iter().map(|call| self.breadth[call]).max().unwrap_or(1)
    }
}
