//! Putting skipped text between tokens that would run together.

use std::collections::{BTreeSet, VecDeque};

use wgram_compiler::grammar::{Grammar, Member, Skip};

use super::derivation::Part;

/// The index, in the tables of a [`Skip`], of the start or the end of the text.
const EDGE_OF_TEXT: usize = 256;
const DEAD_STATE: u16 = 0;

#[derive(Clone, Copy)]
pub enum Gaps {
    /// Where two neighbours look as if they would run together.
    Needed,
    Everywhere,
}

pub struct Spacing<'a> {
    /// Empty if nothing is skipped.
    separator: String,
    terminals: BTreeSet<&'a str>,
    skip: Option<&'a Skip>,
}

impl<'a> Spacing<'a> {
    pub fn new(grammar: &'a Grammar, separator: String) -> Self {
        let members = grammar.rules.values().flat_map(|rule| &rule.alternatives).flatten();
        let terminals = members.filter_map(|member| match member {
            Member::Terminal(terminal, _) => Some(terminal.as_str()),
            _ => None,
        });
        Spacing { separator, terminals: terminals.collect(), skip: grammar.skip.as_ref() }
    }

    pub fn has_separator(&self) -> bool {
        !self.separator.is_empty()
    }

    pub fn text(&self, parts: &[Part], gaps: Gaps) -> String {
        let mut text = String::new();
        let mut previous = None;
        for part in parts {
            let Some(leaf) = part.text() else { continue };
            let needs_gap = |previous| matches!(gaps, Gaps::Everywhere) || self.run_together(previous, part);
            if previous.is_some_and(needs_gap) {
                text += &self.separator;
            }
            text += leaf;
            previous = Some(part);
        }
        text
    }

    fn run_together(&self, left: &Part, right: &Part) -> bool {
        let left_text = left.text().unwrap_or_default();
        let (Some(last), Some(first)) = (left_text.chars().last(), right.text().and_then(first_char)) else {
            return false;
        };
        // Single letters, as in `aabbcc`, are no words, and a grammar with no tokens spells its numerals so.
        let is_letter = |part: &Part| matches!(part, Part::Terminal(text) if text.chars().count() == 1);
        let joins_words = is_of_word(last) && is_of_word(first) && !(is_letter(left) && is_letter(right));
        let joined = format!("{left_text}{first}");
        joins_words || self.begins_terminal(&joined) || self.begins_skipped(&joined)
    }

    fn begins_terminal(&self, text: &str) -> bool {
        self.terminals.range::<&str, _>(text..).next().is_some_and(|terminal| terminal.starts_with(text))
    }

    fn begins_skipped(&self, text: &str) -> bool {
        self.skip.is_some_and(|skip| {
            let start = skip.starts[EDGE_OF_TEXT];
            text.bytes().fold(start, |state, byte| step(skip, state, byte.into())) != DEAD_STATE
        })
    }
}

fn first_char(text: &str) -> Option<char> {
    text.chars().next()
}

fn is_of_word(mark: char) -> bool {
    mark.is_alphanumeric() || mark == '_'
}

fn step(skip: &Skip, state: u16, byte: usize) -> u16 {
    skip.next[usize::from(state)][usize::from(skip.classes[byte])]
}

/// A shortest text that `#![skip]` matches, in printable characters if they will do.
pub fn shortest_match(skip: &Skip) -> Option<String> {
    let bytes = || (b' '..=u8::MAX).chain(0..b' ');
    let mut seen = BTreeSet::from([DEAD_STATE]);
    let mut pending = VecDeque::from([(skip.starts[EDGE_OF_TEXT], Vec::new())]);
    while let Some((state, text)) = pending.pop_front() {
        let matches = skip.matching[usize::from(step(skip, state, EDGE_OF_TEXT))];
        if matches
            && !text.is_empty()
            && let Ok(text) = String::from_utf8(text.clone())
        {
            return Some(text);
        }
        for byte in bytes() {
            let next = step(skip, state, byte.into());
            if seen.insert(next) {
                pending.push_back((next, [&text[..], &[byte]].concat()));
            }
        }
    }
    None
}
