//! `blind_alleys`: members that nothing can ever derive.

use super::Context;
use super::likeness::{Heads, Nearest};
use crate::analysis::SYMBOL;
use crate::diagnostic::{Check, Diagnostic};
use crate::grammar::{CallId, Item, RuleId};

/// Finding the nearest head takes time, and nobody reads this far.
const MOST_SUGGESTIONS: usize = 100;

/// Returns the heads that it suggests.
pub fn check(context: &Context, found: &mut Vec<Diagnostic>) -> Vec<RuleId> {
    let Context { grammar, analysis, .. } = context;
    let is_blind = |&call: &CallId| {
        analysis.is_blind_alley(call)
            && !context.is_doubtful(context.notion(call))
            && !context.allows(Check::BlindAlleys, context.notion(call).span)
    };
    let blind: Vec<CallId> = grammar.calls.ids().filter(is_blind).collect();
    if blind.is_empty() || context.gaps.heads {
        return Vec::new();
    }
    let heads = Heads::new(analysis);
    let mut meant = Vec::new();
    for (count, &call) in blind.iter().enumerate() {
        let notion = context.notion(call);
        let message = format!("no head can match {}", context.quote(notion));
        let mut fault = Diagnostic::new(Check::BlindAlleys, notion.span, message);
        let nearest = (count < MOST_SUGGESTIONS).then(|| heads.nearest(notion)).flatten();
        if let Some(nearest) = &nearest {
            fault = suggest(context, fault, nearest);
            meant.push(nearest.rule);
        }
        fault.helps.extend(advice(context, call, nearest.is_some()));
        found.push(fault);
    }
    meant
}

/// Points to the nearest head, and says how the member differs from it.
pub fn suggest(context: &Context, fault: Diagnostic, nearest: &Nearest) -> Diagnostic {
    let head = &context.grammar.rules[nearest.rule].head;
    let fault = fault.related(head.span, "the nearest head");
    let head = context.quote(head);
    match (&nearest.extra[..], &nearest.missing[..]) {
        ([extra], [missing]) => context.respell(fault, extra, missing),
        ([extra], []) => fault.help(format!("there is no room for `{extra}` in {head}")),
        ([], [missing]) => fault.help(format!("this lacks the `{missing}` of {head}")),
        ([], []) => fault.help(format!("check the order, and the values of the metanotions, against {head}")),
        _ => fault.help(format!("did you mean {head}?")),
    }
}

fn advice(context: &Context, call: CallId, has_nearest: bool) -> Option<String> {
    let notion = context.notion(call);
    let text = context.grammar.show(notion);
    let starts_with = |word: &str| text.strip_prefix(word).is_some_and(|rest| rest.starts_with([' ', '(']));
    if context.sources.text(notion.span).contains("<-") {
        Some("`<-` reads a text only in an entry, which starts with `pub fn`".to_owned())
    } else if text.ends_with(SYMBOL) && !context.grammar.calls[call].symbolic {
        Some("a symbol that mixes words and metanotions is no terminal: give it a rule".to_owned())
    } else if let Some(word) = ["not", "error"].into_iter().find(|word| starts_with(word)) {
        Some(format!("`{word}` takes its members in square brackets: `{word} [..]`"))
    } else if has_nearest {
        None
    } else if !notion.items.is_empty() && notion.items.iter().all(|item| matches!(item, Item::Mark(_))) {
        Some("add a rule for it; or, if it is a terminal, put it in double quotes".to_owned())
    } else {
        Some("add a rule for it".to_owned())
    }
}
