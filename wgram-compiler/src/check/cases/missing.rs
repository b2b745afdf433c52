//! `missing_cases`: a notion that a member can ask of a `#[total]` rule's heads, and that none matches.

use super::search::{Candidate, Case, Outcome};
use super::term::{Hole, Term, notion};
use super::{Allowance, known_runs};
use crate::check::{Context, quote};
use crate::diagnostic::{Check, Diagnostic};
use crate::grammar::{CallId, Item, RuleId, VarSet, variables};
use crate::hash::Set;

const ALLOWANCE: Allowance = Allowance { each: 20_000, left: 200_000 };

pub fn check(context: &Context, found: &mut Vec<Diagnostic>) {
    let Context { grammar, analysis, .. } = context;
    if context.gaps.heads || context.gaps.members || !context.remarks.unknown.is_empty() {
        return;
    }
    let mut allowance = ALLOWANCE;
    let mut seen = Set::default();
    for asked in &context.modes.uses {
        let member = context.notion(asked.call);
        let heads = analysis.heads(asked.call);
        let Some(&total) = heads.iter().find(|&&rule| grammar.rules[rule].total) else { continue };
        if context.allows(Check::MissingCases, member.span) || !seen.insert((asked.call, &asked.known)) {
            continue;
        }
        let case: Case = (0..member.items.len()).map(|place| vec![Term::at(member, place)]).collect();
        let unknown = member.variables().filter(|var| !asked.known.contains(var));
        let unknown: Vec<Hole> = unknown.map(|var| Hole { var, birth: 0 }).collect();
        let candidates = candidates(context, asked.call, &asked.known);
        if let Outcome::Missing(example) = allowance.search(analysis, case, &unknown, &candidates) {
            found.push(describe(context, asked.call, &asked.known, total, &example));
        }
    }
}

fn candidates(context: &Context, call: CallId, known: &VarSet) -> Vec<Candidate> {
    let member = &context.notion(call).items;
    let mut candidates = Vec::new();
    for &rule in context.analysis.heads(call).iter() {
        for line_up in context.analysis.line_ups(call, rule, known).iter() {
            let unknown = line_up.stretches.iter().filter(|stretch| !stretch.known);
            let mixed =
                unknown.filter(|it| variables(&member[it.member.clone()]).any(|var| known.contains(&var)));
            let mixed = mixed.map(|it| (it.member.clone(), it.head.clone())).collect();
            candidates.push(Candidate { rule, matched: known_runs(line_up), mixed });
        }
    }
    candidates
}

fn describe(context: &Context, call: CallId, known: &VarSet, total: RuleId, example: &Case) -> Diagnostic {
    let member = context.notion(call);
    let show = |terms: &[Term]| quote(&context.grammar.show(&notion(terms, member.span)));
    let mut named = VarSet::new();
    let mut values = Vec::new();
    for (item, value) in member.items.iter().zip(example) {
        if let Item::Var(var) = *item
            && known.contains(&var)
            && named.insert(var)
        {
            values.push(format!("`{}` is {}", context.name(var), show(value)));
        }
    }
    let message = format!("no head matches {}", show(&example.concat()));
    let label = if values.is_empty() { String::new() } else { format!("when {}", values.join(" and ")) };
    Diagnostic::new(Check::MissingCases, member.span, message)
        .label(label)
        .related(context.grammar.rules[total].head.span, "this rule is `#[total]`")
        .help("add a rule for that case, with `error [..]` if it should never arise")
}
