//! `free_metanotions` and `undetermined_metanotions`: values that have to come from somewhere.

use super::Context;
use crate::diagnostic::{Check, Diagnostic};
use crate::grammar::{CallId, Member, Owner, RuleId, VarId, VarSet};
use crate::modes::{Modes, Undetermined};
use crate::source::Span;

/// How many members of a chain are shown at each end.
const CHAIN_ENDS: usize = 4;

pub fn check(context: &Context, modes: &Modes, found: &mut Vec<Diagnostic>) {
    let is_sure = |gap: &&Undetermined| {
        let askers = gap.chain.iter().map(|&call| context.grammar.calls[call].owner);
        !context.gaps.members && askers.chain([gap.owner]).all(|owner| is_sound(context, owner))
    };
    let gaps: Vec<&Undetermined> = modes.undetermined.iter().filter(is_sure).collect();
    let mut explained = vec![false; gaps.len()];
    for (rule, owner, var, call) in free_variables(context) {
        let span = context.span_in(context.notion(call).span, var);
        if context.allows(Check::FreeMetanotions, span) {
            continue;
        }
        let cause = gaps
            .iter()
            .position(|gap| (gap.owner, gap.var) == (owner, var) || leaves(context, gap, call, var));
        if let Some(cause) = cause.filter(|_| context.levels.denies(span.file, Check::FreeMetanotions)) {
            explained[cause] = true;
        }
        found.push(free(context, rule, owner, var, span, cause.map(|cause| gaps[cause])));
    }
    let unexplained = gaps.iter().zip(explained).filter(|(_, explained)| !explained);
    found.extend(unexplained.map(|(gap, _)| undetermined(context, gap)));
}

/// Whether no name in it is in doubt. A misspelt one makes the right one look free.
fn is_sound(context: &Context, owner: Owner) -> bool {
    let outside = match owner {
        Owner::Alternative(rule, _) => !context.is_doubtful(&context.grammar.rules[rule].head),
        Owner::Entry(_) => context.remarks.unknown.is_empty(),
    };
    outside && !context.calls_of(owner).iter().any(|&call| context.is_doubtful(context.notion(call)))
}

/// Each free variable, with the member that first uses it.
fn free_variables(context: &Context) -> Vec<(RuleId, Owner, VarId, CallId)> {
    let mut free = Vec::new();
    for (id, rule) in context.grammar.rules.iter() {
        let owners = (0..rule.alternatives.len()).map(|at| Owner::Alternative(id, at));
        for owner in owners.filter(|&owner| is_sound(context, owner)) {
            let mut seen: VarSet = rule.head.variables().collect();
            for call in context.calls_of(owner) {
                let fresh = context.notion(call).variables().filter(|&var| seen.insert(var));
                free.extend(fresh.map(|var| (id, owner, var, call)));
            }
        }
    }
    free
}

/// Whether the gap may be why `call` cannot give `var` a value.
fn leaves(context: &Context, gap: &Undetermined, call: CallId, var: VarId) -> bool {
    let (ours, theirs) = (context.grammar.meta_of(var), context.grammar.meta_of(gap.var));
    let could_hold = ours == theirs || !context.analysis.is_finite(ours);
    could_hold && gap.chain.contains(&call)
}

fn free(
    context: &Context,
    rule: RuleId,
    owner: Owner,
    var: VarId,
    span: Span,
    gap: Option<&Undetermined>,
) -> Diagnostic {
    let (name, head) = (context.name(var), &context.grammar.rules[rule].head);
    let message = format!("`{name}` is free: it is in an alternative, but not in the head");
    let mut fault = Diagnostic::new(Check::FreeMetanotions, span, message);
    let used: VarSet =
        context.calls_of(owner).iter().flat_map(|&call| context.notion(call).variables()).collect();
    let is_spare = |other: &VarId| {
        !used.contains(other) && context.grammar.meta_of(*other) == context.grammar.meta_of(var)
    };
    if let Some(spare) = head.variables().find(is_spare) {
        fault = fault.help(format!("did you mean `{}`, which the head has?", context.name(spare)));
    }
    match gap {
        Some(gap) => {
            let span = context.span_in(gap.span, gap.var);
            if span != fault.span {
                fault = fault.related(span, format!("`{}` is left unknown here", context.name(gap.var)));
            }
            fault.note(format!("`#![allow(free_metanotions)]` would not do, as nothing determines `{name}`"))
        }
        None if context.flow.rules[rule].is_empty() || context.gaps.members => {
            fault.help("`#![allow(free_metanotions)]` admits it, provided that its members determine it")
        }
        None => fault.help("its value can be found, so `#![allow(free_metanotions)]` would do"),
    }
}

fn undetermined(context: &Context, gap: &Undetermined) -> Diagnostic {
    let grammar = context.grammar;
    let (name, entry) = (context.name(gap.var), &grammar.entries[gap.entry]);
    let is_not = |member: &Member| matches!(member, Member::Not(_, span) if *span == gap.span);
    let (label, help) = match gap.owner {
        Owner::Entry(_) if gap.span == entry.span => {
            ("still unknown at the end of this entry", "make it a parameter, or add a member that finds it")
        }
        Owner::Alternative(rule, _) if gap.span == grammar.rules[rule].head.span => (
            "still unknown at the end of this rule",
            "give it a value before asking, or add a member that finds it",
        ),
        _ if grammar.members_of(gap.owner).iter().any(is_not) => {
            ("`not` gives it no value, yet it is used outside", "put a member that finds it before the `not`")
        }
        _ => ("unknown here, where it is needed", "put a member that finds it before this one"),
    };
    let span = context.span_in(gap.span, gap.var);
    let how_many = if context.analysis.is_finite(grammar.meta_of(gap.var)) { "too" } else { "infinitely" };
    let message = format!("nothing determines `{name}`, which has {how_many} many values");
    let fault = Diagnostic::new(Check::UndeterminedMetanotions, span, message).label(label).help(help);
    if gap.chain.is_empty() {
        return fault;
    }
    let link = |&call: &CallId| {
        format!("\n  {} at {}", context.quote(context.notion(call)), grammar.calls[call].place)
    };
    let mut links: Vec<String> = gap.chain.iter().map(link).collect();
    if links.len() > 2 * CHAIN_ENDS + 1 {
        let left_out = format!("\n  ... {} more", links.len() - 2 * CHAIN_ENDS);
        links.splice(CHAIN_ENDS..links.len() - CHAIN_ENDS, [left_out]);
    }
    fault.note(format!("the entry `{}` gets here through{}", entry.name, links.concat()))
}
