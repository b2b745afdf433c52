//! The words that a grammar treats as data, such as the name of a built-in function. Chance would never spell one.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use wgram_compiler::grammar::{Hypernotion, Item};
use wgram_reference::interpreter::Interpreter;

/// Shorter words come by chance, and a longer one is a table, such as the alphabet.
const LENGTHS: RangeInclusive<usize> = 3..=16;

/// The words of members that are in none of their heads, and that a metanotion of one takes letter by letter.
pub fn dictionary(interpreter: &Interpreter) -> Vec<String> {
    let Interpreter { grammar, analysis, languages, .. } = interpreter;
    let mut found = BTreeSet::new();
    for (id, call) in grammar.calls.iter() {
        let heads = Vec::from_iter(analysis.heads(id).iter().map(|&rule| &grammar.rules[rule].head));
        let own = BTreeSet::from_iter(heads.iter().flat_map(|head| words(head)));
        let metas =
            BTreeSet::from_iter(heads.iter().flat_map(|it| it.variables()).map(|it| grammar.meta_of(it)));
        for word in words(&call.notion).filter(|word| !own.contains(word)) {
            // What takes the word backwards too does not know it as a word.
            let backwards = String::from_iter(word.chars().rev());
            if backwards != word
                && metas.iter().any(|&meta| languages.contains(meta, &backwards.clone().into()))
            {
                found.insert(word);
            }
        }
    }
    found.into_iter().collect()
}

fn words(notion: &Hypernotion) -> impl Iterator<Item = String> {
    let mut words = vec![String::new()];
    for (item, &starts_word) in notion.items.iter().zip(&notion.starts_word) {
        match (*item, words.last_mut()) {
            (Item::Mark(mark), Some(word)) if mark.is_alphanumeric() && !starts_word => word.push(mark),
            (Item::Mark(mark), _) if mark.is_alphanumeric() => words.push(mark.into()),
            _ => words.push(String::new()),
        }
    }
    words.into_iter().filter(|word| LENGTHS.contains(&word.len()))
}
