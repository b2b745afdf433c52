//! `text_matching`: a member that is matched mark by mark, although nothing in it is any string of marks.
//!
//! Only lowering knows that, so this check comes after the others, and only if they have found no error.

use super::quote;
use crate::diagnostic::{Check, Diagnostic, Levels};
use crate::explain::Explanation;
use crate::grammar::{Call, CallId, Grammar, RuleId};
use crate::hash::Map;
use crate::matching::{AsText, Surprise};

/// What one warning is about. An ambiguity has one for all the members that it slows down.
#[derive(PartialEq, Eq, Hash)]
enum Cause<'a> {
    Ambiguity(&'a str),
    Head(RuleId, &'a str),
    Member(CallId),
}

/// A warning, and the members that it speaks for.
struct Report {
    warning: Diagnostic,
    members: Vec<CallId>,
}

/// Whether it is worth lowering a grammar only for this.
pub fn is_wanted(grammar: &Grammar, levels: &Levels) -> bool {
    grammar.calls.values().any(|member| is_checked(member, levels))
}

fn is_checked(member: &Call, levels: &Levels) -> bool {
    // The library's members are text only if a user's metanotion is, and then so is one of the user's.
    !levels.allows(member.notion.span.file, Check::TextMatching) && !member.place.file.starts_with("std::")
}

pub fn check(grammar: &Grammar, levels: &Levels, explanations: &[Explanation]) -> Vec<Diagnostic> {
    let mut reports: Vec<Report> = Vec::new();
    let mut by_cause: Map<Cause, usize> = Map::default();
    for explanation in explanations {
        let call = explanation.call;
        if !is_checked(&grammar.calls[call], levels) {
            continue;
        }
        let heads = explanation.rules.iter().map(|reached| (Some(reached.rule), &reached.as_text));
        for (rule, as_text) in heads.chain([(None, &explanation.as_text)]) {
            let Some(AsText { reason, surprise: Some(surprise) }) = as_text else { continue };
            let cause = match (&surprise.ambiguity, rule) {
                (Some((_, how)), _) => Cause::Ambiguity(how),
                (None, Some(rule)) => Cause::Head(rule, &surprise.mend),
                (None, None) => Cause::Member(call),
            };
            let report = *by_cause.entry(cause).or_insert_with(|| {
                reports.push(Report {
                    warning: warning(grammar, call, rule, reason, surprise),
                    members: Vec::new(),
                });
                reports.len() - 1
            });
            if !reports[report].members.contains(&call) {
                reports[report].members.push(call);
            }
        }
    }
    let counted = |Report { warning, members }| match members.len() - 1 {
        0 => warning,
        1 => warning.note("one other member is matched as text for the same reason"),
        others => warning.note(format!("{others} other members are matched as text for the same reason")),
    };
    reports.into_iter().map(counted).collect()
}

fn warning(
    grammar: &Grammar,
    call: CallId,
    rule: Option<RuleId>,
    reason: &str,
    surprise: &Surprise,
) -> Diagnostic {
    let notion = &grammar.calls[call].notion;
    let message = format!(
        "{} is matched as text, which takes time in the size of its values",
        quote(&grammar.show(notion))
    );
    let mut warning = Diagnostic::new(Check::TextMatching, notion.span, message).note(reason);
    if let Some(rule) = rule {
        warning = warning.related(grammar.rules[rule].head.span, "against this head");
    }
    if let Some((name, how)) = &surprise.ambiguity {
        warning = warning.note(how);
        if let Some(metanotion) = grammar.metanotions.values().find(|metanotion| metanotion.name == *name) {
            warning = warning.related(metanotion.span, "this may be ambiguous");
        }
    }
    warning.help(&surprise.mend)
}
