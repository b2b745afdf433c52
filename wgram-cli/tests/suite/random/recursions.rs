//! The recursions on which the manual lets an engine differ from the reference.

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

/// Whether a `#[memo]` rule can reach itself through a member that repeats a metanotion, and so may grow without end.
/// The order of its answers then decides whether the run gets there.
pub fn has_doubling_table(grammar: &Grammar) -> bool {
    let analysis = Analysis::new(grammar);
    let doubles = |member: &&Member| {
        let Member::Call(call) = member else { return false };
        let mut seen = BTreeSet::new();
        grammar.calls[*call].notion.variables().any(|variable| !seen.insert(variable))
    };
    grammar.rules.iter().filter(|(_, rule)| rule.memo).any(|(id, rule)| {
        reached(&analysis, rule.alternatives.iter().flatten().filter(doubles).collect(), |_| true)
            .contains(&id)
    })
}

/// Whether a recursive predicate looks at the text. An engine reads it, so the order of its answers is open.
pub fn has_recursive_look_ahead(grammar: &Grammar) -> bool {
    let analysis = Analysis::new(grammar);
    let reads = |member: &Member| match member {
        Member::Call(call) => analysis.reaches_terminal(*call),
        other => matches!(other, Member::Terminal(..)),
    };
    let looks_ahead = |member: &Member| matches!(member, Member::Not(inner, _) if inner.iter().any(reads));
    grammar.rules.iter().filter(|&(id, _)| !analysis.rule_reaches_terminal(id)).any(|(id, rule)| {
        let reached = reached(&analysis, rule.alternatives.iter().flatten().collect(), |_| true);
        reached.contains(&id)
            && reached.iter().flat_map(|&it| grammar.rules[it].alternatives.iter().flatten()).any(looks_ahead)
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
