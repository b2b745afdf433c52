//! A few values of each metanotion, chosen to show its alternatives and not just its shortest values.

use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::{Grammar, Hypernotion, Item, MarkClass, MetaId, is_plain_mark};
use wgram_compiler::index::Table;

const MOST_VALUES: usize = 5;
/// The characters that a value may take before its end is left out.
const WIDTH: usize = 48;
const ELLIPSIS: char = '…';

pub struct Samples {
    pub values: Vec<String>,
    pub is_all: bool,
}

pub fn samples(analysis: &Analysis) -> Table<MetaId, Samples> {
    let grammar = analysis.grammar;
    let mut found: Table<MetaId, Vec<String>> = grammar
        .metanotions
        .values()
        .map(|metanotion| metanotion.class.as_ref().map_or(Vec::new(), marks))
        .collect();
    // The first round takes each alternative with the first value of what it names, the next with the second.
    for round in 0..MOST_VALUES {
        let mut waiting: Vec<(MetaId, &Hypernotion)> = Vec::new();
        for (meta, metanotion) in grammar.metanotions.iter() {
            waiting.extend(metanotion.alternatives.iter().map(|alternative| (meta, alternative)));
        }
        let mut count = usize::MAX;
        while std::mem::replace(&mut count, waiting.len()) > waiting.len() {
            waiting.retain(|&(meta, alternative)| {
                let Some(value) = spell(grammar, alternative, &found, round) else { return true };
                if found[meta].len() < MOST_VALUES && !found[meta].contains(&value) {
                    found[meta].push(value);
                }
                false
            });
        }
    }
    let describe = |(meta, values): (MetaId, &Vec<String>)| Samples {
        is_all: analysis.values(meta).is_some_and(|all| all.len() == values.len()),
        values: values
            .iter()
            .map(|value| if value.is_empty() { "EMPTY".to_owned() } else { value.clone() })
            .collect(),
    };
    found.iter().map(describe).collect()
}

fn marks(class: &MarkClass) -> Vec<String> {
    match class {
        MarkClass::Rust(rust_type) => vec![format!("⟨{}⟩", rust_type.path)],
        MarkClass::Chars(ranges) => {
            // Letters say more than the control characters that a wide class begins with.
            let familiar =
                ('a'..='z').chain('!'..='`').filter(|mark| ranges.iter().any(|range| range.contains(mark)));
            let others = ranges.iter().cloned().flatten().filter(|mark| !('!'..='z').contains(mark));
            familiar.chain(others).take(MOST_VALUES).map(show).collect()
        }
    }
}

fn show(mark: char) -> String {
    if is_plain_mark(mark) { mark.to_string() } else { format!("{mark:?}") }
}

/// None if a metanotion in it has no value yet.
fn spell(
    grammar: &Grammar,
    notion: &Hypernotion,
    found: &Table<MetaId, Vec<String>>,
    round: usize,
) -> Option<String> {
    let mut value = String::new();
    let mut is_after_name = false;
    for (item, &starts_word) in notion.items.iter().zip(&notion.starts_word) {
        let part = match *item {
            Item::Mark(mark) => show(mark),
            Item::Var(var) => {
                let values = &found[grammar.meta_of(var)];
                values.get(round).or(values.last())?.clone()
            }
        };
        if (starts_word || is_after_name) && needs_blank(&value, &part) {
            value.push(' ');
        }
        value.push_str(&part);
        is_after_name = matches!(item, Item::Var(_));
    }
    let too_long =
        value.char_indices().nth(WIDTH).map(|(at, _)| value[..at].rfind(' ').map_or(at, |blank| blank + 1));
    if let Some(cut) = value.find(ELLIPSIS).into_iter().chain(too_long).min() {
        value.truncate(cut);
        value.push(ELLIPSIS);
    }
    Some(value)
}

/// Not inside parentheses, nor within a tally.
fn needs_blank(before: &str, after: &str) -> bool {
    let last_word = before.rsplit([' ', '(']).next().unwrap_or_default();
    let next_word = after.split([' ', ')']).next().unwrap_or_default();
    let Some(mark) = last_word.chars().next().filter(|_| !after.is_empty() && !after.starts_with(')')) else {
        return false;
    };
    !last_word.chars().chain(next_word.chars()).all(|other| other == mark)
}
