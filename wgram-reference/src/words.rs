//! Notions as people write them: with blanks, quotes, and the long ones cut short.

use std::collections::{BTreeMap, BTreeSet};

use wgram_compiler::grammar::{CallId, Grammar, Hypernotion, Item, Member, RustCall, VarId, is_plain_mark};

use crate::interpreter::{MOST_MARKS, Values, rust_marks};

/// In a shortened notion, a run of one mark that is longer than this is shown with its length.
const LONGEST_RUN: usize = 8;

/// The words that a grammar is written in.
pub struct Words<'a> {
    grammar: &'a Grammar,
    by_first_mark: BTreeMap<char, BTreeSet<String>>,
}

impl<'a> Words<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let metarules = grammar.metanotions.values().flat_map(|meta| &meta.alternatives);
        let heads = grammar.rules.values().map(|rule| &rule.head);
        let members = grammar.calls.values().map(|call| &call.notion);
        let mut by_first_mark: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for notion in metarules.chain(heads).chain(members) {
            for word in grammar.show(notion).split(|mark: char| !mark.is_ascii_alphanumeric()) {
                let Some(first) = word.chars().next().filter(|first| !first.is_ascii_uppercase()) else {
                    continue;
                };
                if !word.trim_start_matches(first).is_empty() {
                    by_first_mark.entry(first).or_default().insert(word.to_owned());
                }
            }
        }
        Words { grammar, by_first_mark }
    }

    /// Marks, in a form that [`parse_marks`] takes back.
    pub fn notion(&self, marks: &str) -> String {
        self.split(marks).into_iter().map(quote).collect::<Vec<_>>().join(" ")
    }

    /// Marks, in at most `width` characters.
    pub fn value(&self, marks: &str, width: usize) -> String {
        let word = |word: &str| match word.chars().next() {
            Some(mark) if word.len() > LONGEST_RUN && word.trim_start_matches(mark).is_empty() => {
                format!("{}^{}", quote(&word[..mark.len_utf8()]), word.chars().count())
            }
            _ => quote(word),
        };
        let words: Vec<String> = self.split(marks).into_iter().map(word).collect();
        if words.is_empty() { "EMPTY".to_owned() } else { shorten(&words.join(" "), width) }
    }

    /// As in `  {N = ii, L = a}`, or nothing if there are none.
    pub fn values(&self, values: &Values, width: usize) -> String {
        let name = |var| &self.grammar.variables[var].name;
        let pairs =
            values.0.iter().map(|(var, value)| format!("{} = {}", name(*var), self.value(value, width)));
        if values.0.is_empty() {
            String::new()
        } else {
            format!("  {{{}}}", Vec::from_iter(pairs).join(", "))
        }
    }

    /// A hypernotion with its known metanotions spelt out, in about `width` characters. Long values are
    /// cut short before its own words are.
    pub fn hypernotion(&self, notion: &Hypernotion, values: &Values, width: usize) -> String {
        let mut parts: Vec<(String, bool)> = Vec::new();
        let mut after_variable = true;
        for (&item, &starts_word) in notion.items.iter().zip(&notion.starts_word) {
            match (item, parts.last_mut()) {
                (Item::Mark(mark), Some((word, _))) if !starts_word && !after_variable => {
                    word.push_str(&quote(&mark.to_string()));
                }
                (Item::Mark(mark), _) => parts.push((quote(&mark.to_string()), false)),
                (Item::Var(var), _) => match values.get(var) {
                    Some(value) if value.is_empty() => {}
                    Some(value) => parts.push((self.value(value, width), true)),
                    None => parts.push((self.grammar.variables[var].name.clone(), false)),
                },
            }
            after_variable = matches!(item, Item::Var(_));
        }
        let with_values_in = |room: usize| {
            let part = |(text, is_value): &(String, bool)| {
                if *is_value { shorten(text, room) } else { text.clone() }
            };
            parts.iter().map(part).collect::<Vec<_>>().join(" ")
        };
        let rooms = std::iter::successors(Some(width), |room| Some(room / 8 * 7).filter(|&room| room >= 12));
        let fitting = rooms.map(with_values_in).find(|text| text.chars().count() <= width);
        let text = fitting.unwrap_or_else(|| shorten(&with_values_in(12), width));
        if text.is_empty() { "EMPTY".to_owned() } else { text }
    }

    pub fn call(&self, call: CallId, values: &Values, width: usize) -> String {
        self.hypernotion(&self.grammar.calls[call].notion, values, width)
    }

    /// As in `not [a, b]`.
    pub fn bracketed(&self, keyword: &str, members: &[Member], values: &Values, width: usize) -> String {
        let members: Vec<_> = members.iter().map(|member| self.member(member, values, width)).collect();
        shorten(&format!("{keyword} [{}]", members.join(", ")), width)
    }

    pub fn member(&self, member: &Member, values: &Values, width: usize) -> String {
        match member {
            Member::Call(call) => self.call(*call, values, width),
            Member::Terminal(terminal, _) => format!("{terminal:?}"),
            Member::Not(members, _) => self.bracketed("not", members, values, width),
            Member::Error { members, at: None, .. } => self.bracketed("error", members, values, width),
            Member::Error { members, at: Some(place), .. } => {
                let keyword = format!("error at {}", self.grammar.variables[*place].name);
                self.bracketed(&keyword, members, values, width)
            }
            Member::Commit(_) => "!".to_owned(),
            Member::Rust(call) => self.rust_call(&self.grammar.rust_calls[*call], values, width),
            Member::Read { member, .. } => self.member(member, values, width),
        }
    }

    fn rust_call(&self, call: &RustCall, values: &Values, width: usize) -> String {
        let show = |&var: &VarId| match values.get(var) {
            Some(value) => self.value(value, width),
            None => self.grammar.variables[var].name.clone(),
        };
        let list = |variables: &[VarId]| Vec::from_iter(variables.iter().map(show)).join(", ");
        let results = match call.results.len() {
            0 => String::new(),
            1 => format!(" -> {}", list(&call.results)),
            _ => format!(" -> ({})", list(&call.results)),
        };
        format!("{} [{}({}){results}]", call.reach.keyword(), call.path, list(&call.arguments))
    }

    /// Splits marks into words. A Rust mark is one.
    fn split<'m>(&self, marks: &'m str) -> Vec<&'m str> {
        let words = |piece| {
            if rust_marks::first(piece).is_some() { vec![piece] } else { self.split_characters(piece) }
        };
        rust_marks::pieces(marks).flat_map(words).collect()
    }

    /// Splits characters into as few pieces as it can, each a word of the grammar or a run of one mark.
    fn split_characters<'m>(&self, marks: &'m str) -> Vec<&'m str> {
        // For each place: how many pieces the rest takes, and where the first of them ends.
        let mut best = vec![(0u32, 0u32); marks.len() + 1];
        let mut run: Option<(char, (u32, u32))> = None;
        for (at, mark) in marks.char_indices().rev() {
            let ending = |end: usize| (best[end].0 + 1, end as u32);
            let longer = run.filter(|&(next, _)| next == mark).map(|(_, longer)| longer);
            let alone = ending(at + mark.len_utf8());
            let as_run = longer.filter(|longer| longer.0 <= alone.0).unwrap_or(alone);
            let words = self.by_first_mark.get(&mark).into_iter().flatten();
            let words =
                words.filter(|word| marks[at..].starts_with(*word)).map(|word| ending(at + word.len()));
            best[at] = words.rev().chain([as_run]).min_by_key(|&(pieces, _)| pieces).unwrap_or(as_run);
            run = Some((mark, as_run));
        }
        let starts = std::iter::successors(Some(0), |&at| (at < marks.len()).then(|| best[at].1 as usize));
        starts.collect::<Vec<_>>().windows(2).map(|ends| &marks[ends[0]..ends[1]]).collect()
    }
}

fn quote(word: &str) -> String {
    if rust_marks::first(word).is_some() {
        return rust_marks::displayed(word).into_owned();
    }
    word.chars()
        .map(|mark| if is_plain_mark(mark) { mark.to_string() } else { format!("{mark:?}") })
        .collect()
}

/// Leaves out the middle of a text that has more than `width` characters.
pub fn shorten(text: &str, width: usize) -> String {
    let length = text.chars().count();
    if length <= width {
        return text.to_owned();
    }
    let tail = width.saturating_sub(1) / 3;
    let start: String = text.chars().take(width.saturating_sub(1 + tail)).collect();
    let end: String = text.chars().skip(length - tail).collect();
    // Half a word misleads, so it goes too if there is another.
    let start = start.rfind(' ').map_or(&*start, |blank| &start[..=blank]);
    format!("{start}…{}", end.find(' ').map_or(&*end, |blank| &end[blank..]))
}

/// A piece of a notion as it was typed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Typed {
    Blank,
    Bare(char),
    Quoted(char),
    /// As in `i^20`: how many times the mark before it stands.
    Times(usize),
}

/// Splits a notion as it was typed. A quote that does not enclose one character is a mark like any other.
pub fn lex(mut text: &str) -> Vec<Typed> {
    let mut pieces = Vec::new();
    while let Some(next) = text.chars().next() {
        text = &text[next.len_utf8()..];
        pieces.push(match unquote(text).filter(|_| next == '\'') {
            Some((mark, rest)) => {
                text = rest;
                Typed::Quoted(mark)
            }
            None if next.is_whitespace() || ['-', '\u{feff}'].contains(&next) => Typed::Blank,
            None if next == '^' && text.starts_with(|digit: char| digit.is_ascii_digit()) => {
                let digits;
                (digits, text) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
                Typed::Times(digits.parse().unwrap_or(usize::MAX))
            }
            None => Typed::Bare(next),
        });
    }
    pieces
}

/// The character of a literal whose opening quote has been passed, and what follows the literal.
fn unquote(text: &str) -> Option<(char, &str)> {
    let mut rest = text.chars();
    let mark = match (rest.next()?, rest.clone().next()) {
        ('\\', Some('u')) => {
            let (digits, after) = rest.as_str().strip_prefix("u{")?.split_once('}')?;
            rest = after.chars();
            char::from_u32(u32::from_str_radix(digits, 16).ok()?)?
        }
        ('\\', _) => match rest.next()? {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            '0' => '\0',
            other => other,
        },
        (mark, _) => mark,
    };
    Some((mark, rest.as_str().strip_prefix('\'')?))
}

/// The marks of an argument, without its blanks and quotes, unless they are too many.
pub fn parse_marks(text: &str) -> Option<String> {
    let mut marks = String::new();
    for piece in lex(text) {
        match piece {
            Typed::Blank => {}
            Typed::Bare(mark) | Typed::Quoted(mark) => marks.push(mark),
            Typed::Times(times) if marks.len().saturating_add(times) > MOST_MARKS => return None,
            Typed::Times(times) => {
                let mark = marks.pop().unwrap_or('^');
                marks.extend(std::iter::repeat_n(mark, times));
            }
        }
    }
    Some(marks)
}
