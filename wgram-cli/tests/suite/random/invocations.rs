//! Random arguments for a grammar's entries, which have a fair chance of a derivation.

use fastrand::Rng;
use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::{Item, Member, MetaId, Parameter};

use super::metarules::{chance, pick, word};
use crate::trial::Invocation;

/// A walk through the rules may never end by itself.
const MOST_MOVES: usize = 150;

pub fn invocation(rng: &mut Rng, analysis: &Analysis) -> Invocation {
    let entry = pick(rng, &analysis.grammar.entries);
    let argument = |parameter: &Parameter| match *parameter {
        Parameter::Notion(_) if chance(rng, 1) => word(rng, &['a', 'b', 'i'], 4),
        Parameter::Notion(var) => value(rng, analysis, analysis.grammar.meta_of(var)),
        Parameter::Text(_) if chance(rng, 30) => word(rng, &['a', 'a', 'a', 'b', 'b', 'i', ' '], 5),
        Parameter::Text(_) => text(rng, analysis, &entry.members[0]),
    };
    Invocation { entry: entry.name.clone(), arguments: entry.parameters.iter().map(argument).collect() }
}

/// Takes the first alternative, which never recurses, once the value is long enough.
fn value(rng: &mut Rng, analysis: &Analysis, meta: MetaId) -> String {
    let grammar = analysis.grammar;
    let (mut marks, mut pending, mut moves) =
        (String::new(), Vec::new(), *pick(rng, &[0usize, 1, 2, 3, 5, 8, 15, 40]));
    let mut next = Some(meta);
    while let Some(meta) = next.take() {
        let alternatives = &grammar.metanotions[meta].alternatives;
        let grows = moves > 0 && alternatives.len() > 1 && chance(rng, 85) && !analysis.is_finite(meta);
        let choice = if grows {
            rng.usize(1..alternatives.len())
        } else if analysis.is_finite(meta) {
            rng.usize(..alternatives.len())
        } else {
            0
        };
        moves -= usize::from(grows);
        pending.extend(alternatives[choice].items.iter().rev());
        while let Some(item) = pending.pop_if(|_| next.is_none() && marks.len() < MOST_MOVES) {
            match item {
                Item::Mark(mark) => marks.push(mark),
                Item::Var(var) => next = Some(grammar.meta_of(var)),
            }
        }
    }
    marks
}

/// The terminals met on a walk through the rules that pays no heed to metanotions.
fn text(rng: &mut Rng, analysis: &Analysis, member: &Member) -> String {
    let (mut text, mut pending, blanks) = (String::new(), vec![member], *pick(rng, &[0, 0, 20, 60]));
    for _ in 0..MOST_MOVES {
        match pending.pop() {
            Some(Member::Read { member, .. }) => pending.push(member),
            Some(Member::Terminal(terminal, _)) => text += terminal,
            Some(&Member::Call(call)) if analysis.may_be_terminal(call) => {
                text += &word(rng, &['a', 'a', 'b', 'i'], 1)
            }
            Some(&Member::Call(call)) if analysis.reaches_terminal(call) => {
                let rule = &analysis.grammar.rules[*pick(rng, &analysis.heads(call))];
                pending.extend(pick(rng, &rule.alternatives).iter().rev());
            }
            _ => continue,
        }
        if chance(rng, blanks) && !text.ends_with(' ') {
            text.push(' ');
        }
    }
    text.chars().take(14).collect()
}
