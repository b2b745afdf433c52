//! `free_metanotions` and `undetermined_metanotions`: values that have to come from somewhere.

use super::Context;
use crate::diagnostic::{Check, Diagnostic};
use crate::grammar::{CallId, Member, Owner, RuleId, VarId, VarSet};
use crate::modes::{Modes, Undetermined, Waiting};
use crate::source::Span;

/// How many members of a chain are shown at each end.
const CHAIN_ENDS: usize = 4;
/// How many of the members that wait for each other are pointed at.
const MOST_WAITING: usize = 6;

/// A variable in a member.
struct Occurrence {
    var: VarId,
    span: Span,
    /// Unless the member is in Rust, or an `error at`.
    call: Option<CallId>,
}

/// The first occurrence of a variable that is not in its rule's head.
struct Free {
    rule: RuleId,
    owner: Owner,
    first: Occurrence,
}

pub fn check(context: &Context, modes: &Modes, found: &mut Vec<Diagnostic>) {
    let is_sure = |gap: &&Undetermined| {
        let askers = gap.chain.iter().map(|&call| context.grammar.calls[call].owner);
        !context.gaps.members && askers.chain([gap.owner]).all(|owner| is_sound(context, owner))
    };
    let gaps: Vec<&Undetermined> = modes.undetermined.iter().filter(is_sure).collect();
    let mut explained = vec![false; gaps.len()];
    for free in free_variables(context) {
        let span = free.first.span;
        if context.allows(Check::FreeMetanotions, span) {
            continue;
        }
        let cause = gaps.iter().position(|gap| is_cause(context, gap, &free));
        if let Some(cause) = cause.filter(|_| context.levels.denies(span.file, Check::FreeMetanotions)) {
            explained[cause] = true;
        }
        let cause = cause.filter(|_| !modes.has_order_if_allowed).map(|cause| gaps[cause]);
        found.push(describe_free(context, &free, cause));
    }
    let unexplained = gaps.iter().zip(explained).filter(|(_, explained)| !explained);
    found.extend(unexplained.map(|(gap, _)| describe_undetermined(context, modes, gap)));
}

/// Whether no name in it is in doubt. A misspelt one makes the right one look free.
fn is_sound(context: &Context, owner: Owner) -> bool {
    let outside = match owner {
        Owner::Alternative(rule, _) => !context.is_doubtful(&context.grammar.rules[rule].head),
        Owner::Entry(_) => context.remarks.unknown.is_empty(),
    };
    outside && !context.calls_of(owner).iter().any(|&call| context.is_doubtful(context.notion(call)))
}

/// From the left.
fn occurrences(context: &Context, members: &[Member]) -> Vec<Occurrence> {
    let mut found = Vec::new();
    let occurrence = |var, member, call| Occurrence { var, span: context.span_in(member, var), call };
    for member in members {
        match member {
            Member::Call(call) => {
                let notion = context.notion(*call);
                found.extend(notion.variables().map(|var| occurrence(var, notion.span, Some(*call))));
            }
            Member::Rust(call) => {
                let call = &context.grammar.rust_calls[*call];
                found.extend(
                    call.arguments.iter().chain(&call.results).map(|&var| occurrence(var, call.span, None)),
                );
            }
            Member::Error { members, at, span } => {
                found.extend(at.map(|var| occurrence(var, *span, None)));
                found.extend(occurrences(context, members));
            }
            Member::Not(members, _) => found.extend(occurrences(context, members)),
            Member::Read { member, .. } => found.extend(occurrences(context, std::slice::from_ref(member))),
            Member::Terminal(..) | Member::Commit(_) => {}
        }
    }
    found
}

fn free_variables(context: &Context) -> Vec<Free> {
    let mut free = Vec::new();
    for (id, rule) in context.grammar.rules.iter() {
        for (index, members) in rule.alternatives.iter().enumerate() {
            let owner = Owner::Alternative(id, index);
            if !is_sound(context, owner) {
                continue;
            }
            let mut seen: VarSet = rule.head.variables().collect();
            let firsts = occurrences(context, members).into_iter().filter(|it| seen.insert(it.var));
            free.extend(firsts.map(|first| Free { rule: id, owner, first }));
        }
    }
    free
}

/// Whether the gap may be why the free variable gets no value.
fn is_cause(context: &Context, gap: &Undetermined, free: &Free) -> bool {
    let Occurrence { var, call, .. } = free.first;
    let meta = context.grammar.meta_of(var);
    let could_hold = meta == context.grammar.meta_of(gap.var) || !context.analysis.is_finite(meta);
    let is_further_in = could_hold && call.is_some_and(|call| gap.chain.contains(&call));
    is_further_in || gap.owner == free.owner && gap.var == var
}

fn describe_free(context: &Context, free: &Free, cause: Option<&Undetermined>) -> Diagnostic {
    let grammar = context.grammar;
    let Occurrence { var, span, .. } = free.first;
    let name = context.name(var);
    let message = format!("`{name}` is free: it is in an alternative, but not in the head");
    let mut fault = Diagnostic::new(Check::FreeMetanotions, span, message);
    let used: VarSet = occurrences(context, grammar.members_of(free.owner)).iter().map(|it| it.var).collect();
    let is_spare = |other: &VarId| !used.contains(other) && grammar.meta_of(*other) == grammar.meta_of(var);
    if let Some(spare) = grammar.rules[free.rule].head.variables().find(is_spare) {
        let spare = context.name(spare);
        fault = fault.help(format!("did you mean `{spare}`, which the head has?"));
        if context.sources.text(span) == name {
            fault = fault.mend(format!("Change to `{spare}`"), span, spare);
        }
    }
    match cause {
        Some(gap) => {
            let span = context.span_in(gap.span, gap.var);
            if span != fault.span {
                fault = fault.related(span, format!("`{}` is left unknown here", context.name(gap.var)));
            }
            fault.note(format!("`#![allow(free_metanotions)]` would not do, as nothing determines `{name}`"))
        }
        None if context.flow.rules[free.rule].is_empty() || context.gaps.members => {
            fault.help("`#![allow(free_metanotions)]` admits it, provided that its members determine it")
        }
        None => fault.help("its value can be found, so `#![allow(free_metanotions)]` would do"),
    }
}

fn describe_undetermined(context: &Context, modes: &Modes, gap: &Undetermined) -> Diagnostic {
    let grammar = context.grammar;
    let (label, help) = advice(context, gap);
    let span = context.span_in(gap.span, gap.var);
    let how_many = if context.analysis.is_finite(grammar.meta_of(gap.var)) { "too" } else { "infinitely" };
    let message = format!("nothing determines `{}`, which has {how_many} many values", context.name(gap.var));
    let mut fault = Diagnostic::new(Check::UndeterminedMetanotions, span, message).label(label);
    fault = match gap.waiting[..] {
        [] => fault.help(help),
        _ => describe_waiting(context, fault, &gap.waiting),
    };
    if modes.has_order_if_allowed {
        fault = fault
            .help("another order would determine it, and `#![allow(free_metanotions)]` lets wgram take it");
    }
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
    fault.note(format!("the entry `{}` gets here through{}", grammar.entries[gap.entry].name, links.concat()))
}

/// A label and a help.
fn advice(context: &Context, gap: &Undetermined) -> (&'static str, &'static str) {
    let grammar = context.grammar;
    let is_not = |member: &Member| matches!(member, Member::Not(_, span) if *span == gap.span);
    match gap.owner {
        Owner::Entry(entry) if gap.span == grammar.entries[entry].span => {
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
    }
}

fn describe_waiting(context: &Context, mut fault: Diagnostic, waiting: &[Waiting]) -> Diagnostic {
    let names = |member: &Waiting| {
        let names = member.unknown.iter().map(|&var| format!("`{}`", context.name(var)));
        names.collect::<Vec<_>>().join(" and ")
    };
    for member in waiting.iter().take(MOST_WAITING) {
        let label = match member.behind {
            Some(_) => format!("this has {}, but cannot go earlier", names(member)),
            None if member.keeps_place => format!("this has {}, but its text comes later", names(member)),
            None => format!("this waits for {}", names(member)),
        };
        fault = fault.related(member.span, label);
    }
    let quote = |member: &Waiting| super::quote(&words(context.sources.text(member.span)));
    let quoted: Vec<String> = waiting.iter().take(MOST_WAITING).map(quote).collect();
    fault = fault.note(format!("no order will do: {} wait for each other", quoted.join(" and ")));
    match waiting.iter().find_map(|member| member.behind) {
        Some(fence) => fault
            .related(fence, "this is or has a commit, an `error` or an effect, which no member crosses")
            .help("move a member that finds the value in front of it"),
        None => fault.help("give the value before asking, or add a member that can find it alone"),
    }
}

/// A text with one blank between its words.
fn words(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
