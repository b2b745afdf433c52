//! `unused_rules` and `unused_metanotions`. An included file is a library, and may offer more than is used.

use super::Context;
use crate::diagnostic::{Check, Diagnostic};
use crate::grammar::{Metanotion, Owner, RuleId};
use crate::index::Table;
use crate::source::FileId;

/// `meant` has the rules that misspelt members were most likely meant to ask for.
pub fn check_rules(context: &Context, mut meant: Vec<RuleId>, found: &mut Vec<Diagnostic>) {
    let grammar = context.grammar;
    if grammar.entries.is_empty() || context.gaps.members {
        return;
    }
    let mut used: Table<RuleId, bool> = context.flow.rules.values().map(|fates| !fates.is_empty()).collect();
    while let Some(rule) = meant.pop() {
        if !std::mem::replace(&mut used[rule], true) {
            let owners = (0..grammar.rules[rule].alternatives.len()).map(|at| Owner::Alternative(rule, at));
            for call in owners.flat_map(|owner| context.calls_of(owner)) {
                meant.extend(context.analysis.heads(call).iter());
            }
        }
    }
    for (id, rule) in grammar.rules.iter() {
        if !used[id] && rule.head.span.file == FileId::FIRST && !context.is_doubtful(&rule.head) {
            let message = format!("no entry ever asks for {}", context.quote(&rule.head));
            found.push(Diagnostic::new(Check::UnusedRules, rule.head.span, message));
        }
    }
}

pub fn check_metanotions(context: &Context, found: &mut Vec<Diagnostic>) {
    for &meta in &context.remarks.unused {
        let Metanotion { name, span, .. } = &context.grammar.metanotions[meta];
        if span.file == FileId::FIRST {
            let message = format!("no hyperrule or entry ever needs `{name}`");
            found.push(Diagnostic::new(Check::UnusedMetanotions, *span, message));
        }
    }
}
