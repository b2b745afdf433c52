//! `endless_recursion`: a rule whose first member leads straight back to the notion that it was asked.
//!
//! The rule is run on its own head, with each variable standing for any of its values. Only steps that every
//! value takes are followed.

use std::collections::{BTreeMap, BTreeSet};

use super::Context;
use crate::analysis::Piece;
use crate::diagnostic::{Check, Diagnostic};
use crate::grammar::{CallId, Item, Member, MetaId, RuleId, VarId};

/// The longest cycle that is sought.
const MOST_STEPS: usize = 16;
/// The most ways in which one head is tried.
const MOST_TRIES: usize = 200;
/// A notion that has grown longer than this is not coming back.
const MOST_TERMS: usize = 500;

#[derive(Clone, Copy, PartialEq)]
enum Term {
    /// A mark, or a variable of the rule that started.
    Given(Item),
    /// A value that is still to be found.
    Unknown(MetaId),
}

type Bindings = BTreeMap<VarId, Vec<Term>>;

struct Cycle {
    /// Each member, with the rule that it stands in.
    steps: Vec<(RuleId, CallId)>,
    through_not: bool,
}

pub fn check(context: &Context, found: &mut Vec<Diagnostic>) {
    let mut reported = BTreeSet::new();
    for (id, rule) in context.grammar.rules.iter().filter(|(_, rule)| !context.is_doubtful(&rule.head)) {
        for cycle in rule.alternatives.iter().filter_map(|members| cycle(context, id, members)) {
            if is_endless(context, &cycle) && !reported.contains(&cycle.steps[0]) {
                found.push(describe(context, &cycle));
                reported.extend(cycle.steps);
            }
        }
    }
}

fn cycle<'a>(context: &Context<'a>, start: RuleId, mut members: &'a [Member]) -> Option<Cycle> {
    let grammar = context.grammar;
    let head = &grammar.rules[start].head;
    let mut bindings: Bindings =
        head.variables().map(|var| (var, vec![Term::Given(Item::Var(var))])).collect();
    let mut rule = start;
    let mut cycle = Cycle { steps: Vec::new(), through_not: false };
    while cycle.steps.len() < MOST_STEPS {
        let call = match members.first()? {
            Member::Call(call) => *call,
            Member::Not(inner, _) => {
                members = inner;
                cycle.through_not = true;
                continue;
            }
            _ => return None,
        };
        cycle.steps.push((rule, call));
        let asked = instance(context, call, &bindings)?;
        let is_same = |(term, item): (&Term, &Item)| match (*term, *item) {
            (Term::Unknown(meta), Item::Var(var)) => meta == grammar.meta_of(var),
            _ => *term == Term::Given(*item),
        };
        if asked.len() == head.items.len() && asked.iter().zip(&head.items).all(is_same) {
            return Some(cycle);
        }
        rule = *context.analysis.heads(call).first()?;
        let mut matcher = Matcher { context, bindings: Bindings::new(), tries: 0 };
        if !matcher.always_matches(&grammar.rules[rule].head.items, &asked) {
            return None;
        }
        bindings = matcher.bindings;
        members = &grammar.rules[rule].alternatives[0];
    }
    None
}

/// The notion that a member asks for.
fn instance(context: &Context, call: CallId, bindings: &Bindings) -> Option<Vec<Term>> {
    let mut terms = Vec::new();
    for &item in &context.notion(call).items {
        match item {
            Item::Mark(_) => terms.push(Term::Given(item)),
            Item::Var(var) => match bindings.get(&var) {
                Some(value) => terms.extend(value),
                None => terms.push(Term::Unknown(context.grammar.meta_of(var))),
            },
        }
    }
    (terms.len() <= MOST_TERMS).then_some(terms)
}

struct Matcher<'a> {
    context: &'a Context<'a>,
    bindings: Bindings,
    tries: usize,
}

impl Matcher<'_> {
    fn always_matches(&mut self, head: &[Item], asked: &[Term]) -> bool {
        let is_same_mark =
            |&(item, term): &(&Item, &Term)| matches!(item, Item::Mark(_)) && *term == Term::Given(*item);
        let common = head.iter().zip(asked).take_while(is_same_mark).count();
        let asked = &asked[common..];
        let (var, head) = match &head[common..] {
            [] => return asked.is_empty(),
            [Item::Mark(_), ..] => return false,
            [Item::Var(var), rest @ ..] => (*var, rest),
        };
        if let Some(value) = self.bindings.get(&var) {
            return asked.strip_prefix(&value[..]).is_some_and(|rest| self.always_matches(head, rest));
        }
        for length in 0..=asked.len() {
            let (value, rest) = asked.split_at(length);
            let can_go_on = match head.first() {
                None => rest.is_empty(),
                Some(&mark @ Item::Mark(_)) => rest.first() == Some(&Term::Given(mark)),
                Some(Item::Var(_)) => true,
            };
            self.tries += usize::from(can_go_on);
            if can_go_on && self.tries <= MOST_TRIES && self.always_holds(var, value) {
                self.bindings.insert(var, value.to_vec());
                if self.always_matches(head, rest) {
                    return true;
                }
                self.bindings.remove(&var);
            }
        }
        false
    }

    fn always_holds(&self, var: VarId, value: &[Term]) -> bool {
        let Context { grammar, analysis, .. } = self.context;
        let meta_of = |term: &Term| match *term {
            Term::Given(Item::Mark(mark)) => Err(mark),
            Term::Given(Item::Var(var)) => Ok(grammar.meta_of(var)),
            Term::Unknown(meta) => Ok(meta),
        };
        let meta = grammar.meta_of(var);
        if matches!(value, [only] if meta_of(only) == Ok(meta)) {
            return true;
        }
        let piece = |term| meta_of(term).map_or_else(Piece::Mark, |meta| Piece::Any(analysis.language(meta)));
        let pieces: Vec<Piece> = value.iter().map(piece).collect();
        analysis.is_regular(meta) && analysis.languages.includes(analysis.language(meta), &pieces)
    }
}

/// Reading, `#[memo]` and another order end left recursion, unless it goes through a `not`.
fn is_endless(context: &Context, cycle: &Cycle) -> bool {
    let (rule, call) = cycle.steps[0];
    let fates = &context.flow.rules[rule];
    let is_memoised = cycle.steps.iter().any(|&(rule, _)| context.grammar.rules[rule].memo);
    let is_only_read = match fates[..] {
        [] => context.analysis.looks_at_text(call),
        _ => fates.iter().all(|fate| fate.is_read()),
    };
    let is_reordered = cycle.steps.iter().any(|(rule, _)| context.modes.reordered.contains(rule));
    cycle.through_not || !(is_memoised || is_only_read || is_reordered)
}

fn describe(context: &Context, cycle: &Cycle) -> Diagnostic {
    let (rule, call) = cycle.steps[0];
    let head = context.quote(&context.grammar.rules[rule].head);
    let message = format!("{head} asks for itself again before anything has changed");
    let mut fault = Diagnostic::new(Check::EndlessRecursion, context.notion(call).span, message);
    for &(_, call) in cycle.steps.iter().filter(|step| step.1 != call) {
        fault = fault.related(context.notion(call).span, "by way of this");
    }
    if cycle.through_not {
        fault.note("recursion through `not` never ends, even in reading or with `#[memo]`")
    } else if context.analysis.reaches_terminal(call) {
        fault.note("left recursion ends in reading, but not in writing").help("ask for a smaller notion")
    } else {
        fault.help("ask for a smaller notion, or put `#[memo]` on the rule")
    }
}
