//! `unsought_matches`: a notion that a member and a head can both spell, in a way that no line-up has.

mod example;

use super::{Context, quote};
use crate::analysis::{Letter, Pairings};
use crate::diagnostic::{Check, Diagnostic};
use crate::grammar::{Hypernotion, Item, MarkClass, RuleId, VarId, VarSet};
use crate::hash::Set;
use crate::modes::Use;
use example::Example;

/// The steps of search allowed for one member and head, and for a grammar.
const EFFORT: usize = 3_000;
const TOTAL_EFFORT: usize = 30_000;

pub fn check(context: &Context, found: &mut Vec<Diagnostic>) {
    let Context { grammar, analysis, .. } = context;
    // `order` lines a member up when it knows more than its use says.
    if context.modes.is_rewritten || !context.remarks.unknown.is_empty() {
        return;
    }
    let mut effort_left = TOTAL_EFFORT;
    let mut seen = Set::default();
    for asked in &context.modes.uses {
        let member = context.notion(asked.call);
        let is_known = member.variables().all(|var| asked.known.contains(&var));
        let is_exempt =
            context.allows(Check::UnsoughtMatches, member.span) || context.is_in_library(member.span);
        if is_known || is_exempt || !seen.insert((asked.call, &asked.known)) {
            continue;
        }
        let unsought = analysis.heads(asked.call).iter().find_map(|&rule| {
            let pairings: Pairings = analysis.lossy_pairings(asked.call, rule, &asked.known)?;
            // An easy search is never starved by the hard ones before it.
            let allowed = EFFORT.min(effort_left).max(EFFORT / 10);
            let (example, spent) =
                example::find(analysis, [member, &grammar.rules[rule].head], &pairings, allowed);
            effort_left = effort_left.saturating_sub(spent);
            Some(describe(context, asked, rule, &example?))
        });
        found.extend(unsought);
    }
}

fn describe(context: &Context, asked: &Use, rule: RuleId, example: &Example) -> Diagnostic {
    let (member, head) = (context.notion(asked.call), &context.grammar.rules[rule].head);
    let values = |notion: &Hypernotion, letters: &[Vec<Letter>]| {
        let mut named = VarSet::new();
        let values = notion.items.iter().zip(letters).filter_map(|(item, letters)| match *item {
            Item::Var(var) if named.insert(var) => {
                Some(format!("`{}` is {}", context.name(var), show(context, notion, &[letters])))
            }
            _ => None,
        });
        values.collect::<Vec<_>>().join(" and ")
    };
    let [ours, theirs] = example;
    let mut words: Vec<Vec<Letter>> = Vec::new();
    for (place, letters) in ours.iter().enumerate() {
        let goes_on = place > 0 && !member.starts_word[place];
        match (words.last_mut(), &member.items[place.saturating_sub(1)..=place]) {
            (Some(word), [Item::Mark(_), Item::Mark(_)]) if goes_on => word.extend(letters),
            _ => words.push(letters.clone()),
        }
    }
    let notion = show(context, member, &words.iter().collect::<Vec<_>>());
    let message = format!("{notion} matches {} in a way that is not sought", context.quote(head));
    let there = values(head, theirs);
    Diagnostic::new(Check::UnsoughtMatches, member.span, message)
        .label(format!("when {}", values(member, ours)))
        .related(head.span, if there.is_empty() { "this head".to_owned() } else { format!("when {there}") })
        .note("a member with an unknown is cut at the words that it shares with the head")
        .help("part the metanotions with a mark that none of their values holds")
}

/// Words of letters, in backticks. A Rust mark is shown as a metanotion that has it.
fn show(context: &Context, within: &Hypernotion, words: &[&Vec<Letter>]) -> String {
    let mut notion = Hypernotion { items: Vec::new(), starts_word: Vec::new(), span: within.span };
    for word in words {
        for (place, &letter) in word.iter().enumerate() {
            let item =
                letter.as_char().map(Item::Mark).or_else(|| variable_with(context, letter).map(Item::Var));
            notion.items.extend(item);
            notion.starts_word.resize(notion.items.len(), place == 0);
        }
    }
    quote(&context.grammar.show(&notion))
}

fn variable_with(context: &Context, letter: Letter) -> Option<VarId> {
    let grammar = context.grammar;
    let class = MarkClass::Rust(context.analysis.rust_types()[letter.rust_index()?].clone());
    grammar
        .variables
        .ids()
        .find(|&var| grammar.metanotions[grammar.meta_of(var)].class.as_ref() == Some(&class))
}
