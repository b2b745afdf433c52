//! The recursions on which an engine may reach a limit, though the reference has found its answer first.

use std::collections::BTreeSet;

use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::{Grammar, Member, Rule, RuleId};

/// Whether a rule can reach itself from inside a `not` or an `error`.
pub fn has_self_reference(grammar: &Grammar) -> bool {
    let analysis = Analysis::new(grammar);
    grammar.rules.iter().any(|(id, rule)| {
        let bracketed = rule.alternatives.iter().flatten().filter(|it| !matches!(it, Member::Call(_)));
        reached(&analysis, bracketed.collect(), |_| true).contains(&id)
    })
}

/// Whether a rule can reach itself with no `#[memo]` on the way.
pub fn has_untabled_recursion(grammar: &Grammar) -> bool {
    let analysis = Analysis::new(grammar);
    grammar.rules.iter().any(|(id, rule)| {
        reached(&analysis, rule.alternatives.iter().flatten().collect(), |rule| !rule.memo).contains(&id)
    })
}

fn reached<'g>(
    analysis: &Analysis<'g>,
    mut pending: Vec<&'g Member>,
    may_pass: fn(&Rule) -> bool,
) -> BTreeSet<RuleId> {
    let rules = &analysis.grammar.rules;
    let mut reached = BTreeSet::new();
    while let Some(member) = pending.pop() {
        match member {
            Member::Not(members, _) | Member::Error { members, .. } => pending.extend(members),
            Member::Call(call) => {
                for &head in analysis.heads(*call).iter() {
                    if may_pass(&rules[head]) && reached.insert(head) {
                        pending.extend(rules[head].alternatives.iter().flatten());
                    }
                }
            }
            _ => {}
        }
    }
    reached
}
