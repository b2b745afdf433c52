//! Random arguments for a grammar's entries, which have a fair chance of a derivation.

use fastrand::Rng;
use wgram_compiler::analysis::{Analysis, SYMBOL};
use wgram_compiler::grammar::{Entry, Item, MarkClass, Member, MetaId, Parameter, Role};

use super::metarules::{chance, pick, word};
use crate::trial::Invocation;

/// A walk through the rules may never end by itself.
const MOST_MOVES: usize = 150;
/// What is tried for a class of characters: one to four bytes long, and each side of the usual ranges' ends.
const CHARACTERS: [char; 12] = ['a', 'a', 'a', 'b', 'b', 'i', 'i', 'c', '7', 'é', '中', '𐐀'];

/// Its texts have at most `longest_text` characters.
pub fn invocation(rng: &mut Rng, analysis: &Analysis, longest_text: usize) -> Invocation {
    let entries = Vec::from_iter(analysis.grammar.entries.iter().filter(|it| it.role == Role::Function));
    let entry = *pick(rng, &entries);
    let argument = |(index, parameter): (usize, &Parameter)| match *parameter {
        Parameter::Notion(_) if chance(rng, 1) => word(rng, &['a', 'b', 'i'], 4),
        Parameter::Notion(var) => value(rng, analysis, analysis.grammar.meta_of(var)),
        Parameter::Text(_) if chance(rng, 25) => word(rng, &['a', 'a', 'a', 'b', 'b', 'i', ' '], 5),
        Parameter::Text(_) => text(rng, analysis, entry, index).chars().take(longest_text).collect(),
    };
    let arguments = entry.parameters.iter().enumerate().map(argument).collect();
    Invocation { entry: entry.name.clone(), arguments }
}

/// Takes the first alternative, which never recurses, once the value is long enough.
fn value(rng: &mut Rng, analysis: &Analysis, meta: MetaId) -> String {
    let grammar = analysis.grammar;
    let mut marks = String::new();
    let mut pending = Vec::new();
    let mut moves = *pick(rng, &[0usize, 1, 2, 3, 5, 8, 15, 40]);
    let mut next = Some(meta);
    while let Some(meta) = next.take() {
        let alternatives = &grammar.metanotions[meta].alternatives;
        match &grammar.metanotions[meta].class {
            Some(MarkClass::Chars(ranges)) => {
                let mut fitting = CHARACTERS.to_vec();
                fitting.retain(|mark| ranges.iter().any(|range| range.contains(mark)));
                marks.extend(rng.choice(fitting));
            }
            Some(MarkClass::Rust(_)) => {}
            None if analysis.is_finite(meta) => pending.extend(pick(rng, alternatives).items.iter().rev()),
            None => {
                let grows = moves > 0 && alternatives.len() > 1 && chance(rng, 85);
                moves -= usize::from(grows);
                let choice = if grows { rng.usize(1..alternatives.len()) } else { 0 };
                pending.extend(alternatives[choice].items.iter().rev());
            }
        }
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
fn text(rng: &mut Rng, analysis: &Analysis, entry: &Entry, parameter: usize) -> String {
    let grammar = analysis.grammar;
    let reads_it = |member: &&Member| matches!(member, Member::Read { text, .. } if *text == parameter);
    let mut pending = Vec::from_iter(entry.members.iter().find(reads_it));
    let mut text = String::new();
    let blanks = *pick(rng, &[0, 0, 20, 60]);
    for _ in 0..MOST_MOVES {
        match pending.pop() {
            Some(Member::Read { member, .. }) => pending.push(member),
            Some(Member::Terminal(terminal, _)) => text += terminal,
            Some(&Member::Call(call)) if analysis.may_be_terminal(call) => {
                let spell = |item: &Item| match *item {
                    Item::Mark(mark) => mark.to_string(),
                    Item::Var(var) => value(rng, analysis, grammar.meta_of(var)),
                };
                let notion: String = grammar.calls[call].notion.items.iter().map(spell).collect();
                text.extend(notion.trim_end_matches(SYMBOL).chars().take(3));
            }
            Some(&Member::Call(call)) if analysis.reaches_terminal(call) => {
                let rule = &grammar.rules[*pick(rng, &analysis.heads(call))];
                pending.extend(pick(rng, &rule.alternatives).iter().rev());
            }
            _ => continue,
        }
        if chance(rng, blanks) && !text.ends_with(' ') {
            text.push(' ');
        }
    }
    text
}
