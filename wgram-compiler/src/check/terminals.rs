//! `skipped_terminals` and `dropped_output`: terminals that cannot do what they were written for.

use super::flow::{Fate, Terminal, has_text};
use super::{Context, symbols};
use crate::analysis::SYMBOL;
use crate::diagnostic::{Check, Diagnostic};
use crate::grammar::{Entry, Member, Outcome, Role};
use crate::source::Span;

pub fn check_skipped(context: &Context, found: &mut Vec<Diagnostic>) {
    let has_skip_rule = context.grammar.entries.iter().any(|entry| entry.role == Role::Skip);
    let skipped = |text: &str| match &context.grammar.skip {
        Some(skip) => skip.match_length(text),
        None if has_skip_rule => 0,
        None => text.len() - text.trim_start().len(),
    };
    for (&span, (terminal, fates)) in &context.flow.terminals {
        let only_starts_tokens = fates.contains(&Fate::ReadFirst) && !fates.contains(&Fate::ReadWithin);
        if !fates.contains(&Fate::Read) && !only_starts_tokens {
            continue;
        }
        let texts = match terminal {
            Terminal::Text(text) => vec![text.clone()],
            Terminal::Symbol(call) => (symbols::terminals(context, *call).iter())
                .map(|notion| notion[..notion.len() - SYMBOL.len()].iter().collect())
                .collect(),
        };
        let Some(text) = texts.iter().find(|text| skipped(text) > 0) else { continue };
        let help = match only_starts_tokens {
            true => "text is skipped before a token too: change what is skipped with `#![skip = \"..\"]`",
            false => "change what is skipped with `#![skip = \"..\"]`, or read it inside a `#[token]` rule",
        };
        let fault = Diagnostic::new(Check::SkippedTerminals, span, format!("{text:?} cannot be read here"));
        found.push(fault.label(format!("{:?} is skipped first", &text[..skipped(text)])).help(help));
    }
}

pub fn check_dropped(context: &Context, found: &mut Vec<Diagnostic>) {
    let drops_text = |entry: &&Entry| entry.role != Role::Skip && !matches!(entry.result, Outcome::Text);
    for entry in context.grammar.entries.iter().filter(drops_text) {
        if let Some(span) = first_writer(context, &entry.members) {
            let message = format!("what this writes is dropped, because `{}` does not return it", entry.name);
            let help = "declare the entry `-> String`, or read with `<- text`";
            found.push(Diagnostic::new(Check::DroppedOutput, span, message).help(help));
        }
    }
    for (id, rule) in context.grammar.rules.iter() {
        if rule.memo
            && context.flow.rules[id].contains(&Fate::Written)
            && let Some(span) = rule.alternatives.iter().find_map(|members| first_writer(context, members))
        {
            let message = "what this writes is dropped, because its rule is `#[memo]`";
            let help = "do the writing in a rule that asks for this one, or remove `#[memo]`";
            found.push(Diagnostic::new(Check::DroppedOutput, span, message).help(help));
        }
    }
}

fn first_writer(context: &Context, members: &[Member]) -> Option<Span> {
    // A metanotion that stands in for a faulty one lets members reach rules that they were never meant to.
    let is_sure = context.remarks.unknown.is_empty();
    members.iter().filter(|member| has_text(context.analysis, member)).find_map(|member| match member {
        Member::Call(call) if is_sure => Some(context.notion(*call).span),
        Member::Terminal(_, span) => Some(*span),
        _ => None,
    })
}
