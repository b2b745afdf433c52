//! What becomes of the terminals of each rule, from the entries on.

use std::collections::BTreeMap;

use crate::analysis::Analysis;
use crate::grammar::{CallId, Member, Outcome, Role, RuleId};
use crate::index::Table;
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Written,
    /// Written where nothing keeps it.
    Discarded,
    Read,
    /// Read first in a token, and so after skipping.
    ReadFirst,
    /// Read further on in a token.
    ReadWithin,
}

/// A member that is, or may be, a terminal.
pub enum Terminal {
    Text(String),
    Symbol(CallId),
}

pub struct Flow {
    /// The ways in which each rule is asked. A rule that no entry reaches has none.
    pub rules: Table<RuleId, Vec<Fate>>,
    pub terminals: BTreeMap<Span, (Terminal, Vec<Fate>)>,
    pending: Vec<(RuleId, Fate)>,
}

impl Fate {
    pub fn is_read(self) -> bool {
        !matches!(self, Self::Written | Self::Discarded)
    }
}

impl Flow {
    pub fn new(analysis: &Analysis) -> Self {
        let grammar = analysis.grammar;
        let rules = grammar.rules.ids().map(|_| Vec::new()).collect();
        let mut flow = Self { rules, terminals: BTreeMap::new(), pending: Vec::new() };
        for entry in &grammar.entries {
            let fate = match (&entry.role, &entry.result) {
                (Role::Skip, _) => Fate::ReadWithin,
                (Role::Test { expected: Some(_) }, _) | (_, Outcome::Text) => Fate::Written,
                _ => Fate::Discarded,
            };
            flow.walk(analysis, &entry.members, fate);
        }
        while let Some((rule, fate)) = flow.pending.pop() {
            let rule = &grammar.rules[rule];
            let fate = match fate {
                Fate::Read if rule.token => Fate::ReadFirst,
                Fate::Written if rule.memo => Fate::Discarded,
                _ => fate,
            };
            rule.alternatives.iter().for_each(|members| flow.walk(analysis, members, fate));
        }
        flow
    }

    fn walk(&mut self, analysis: &Analysis, members: &[Member], mut fate: Fate) {
        for member in members {
            match member {
                Member::Call(call) => self.ask(analysis, *call, fate),
                Member::Terminal(text, span) => self.note(*span, Terminal::Text(text.clone()), fate),
                Member::Not(inner, _) if fate.is_read() => self.walk(analysis, inner, fate),
                Member::Not(inner, _) => self.walk(analysis, inner, Fate::Discarded),
                Member::Error { members: inner, .. } => self.walk(analysis, inner, Fate::Written),
                Member::Read { member, .. } => self.walk(analysis, std::slice::from_ref(member), Fate::Read),
                Member::Rust(_) | Member::Commit(_) => {}
            }
            if fate == Fate::ReadFirst && has_text(analysis, member) {
                fate = Fate::ReadWithin;
            }
        }
    }

    fn ask(&mut self, analysis: &Analysis, call: CallId, fate: Fate) {
        for &rule in analysis.heads(call).iter() {
            if !self.rules[rule].contains(&fate) {
                self.rules[rule].push(fate);
                self.pending.push((rule, fate));
            }
        }
        if analysis.may_be_terminal(call) {
            self.note(analysis.grammar.calls[call].notion.span, Terminal::Symbol(call), fate);
        }
    }

    fn note(&mut self, span: Span, terminal: Terminal, fate: Fate) {
        self.terminals.entry(span).or_insert((terminal, Vec::new())).1.push(fate);
    }
}

/// Whether a member may take or write text where it stands.
pub fn has_text(analysis: &Analysis, member: &Member) -> bool {
    match member {
        Member::Call(call) => analysis.reaches_terminal(*call),
        Member::Terminal(text, _) => !text.is_empty(),
        Member::Not(..)
        | Member::Error { .. }
        | Member::Read { .. }
        | Member::Rust(_)
        | Member::Commit(_) => false,
    }
}
