//! Cuts a file's tokens into rules before any is parsed, so that a slip never costs more than its rule.

use super::token::{Kind, Token, is_name};

/// How many tokens the first rule has, with its full stop if it has one. At least one.
pub fn rule_length(tokens: &[Token]) -> usize {
    if tokens[0].is('#') {
        return attribute_length(tokens);
    }
    // The `::` of `use std::name` starts its body.
    let mut in_body = starts_use(tokens) && !tokens[1].is_word("std");
    let mut in_parameters = false;
    let is_entry = starts_entry(tokens);
    for (at, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Sign('.') => return at + 1,
            Kind::Sign('(' | ')') if is_entry && !in_body => in_parameters = token.is('('),
            Kind::Sign('#') if tokens.get(at + 1).is_some_and(|next| next.is('[') || next.is('!')) => {
                return at;
            }
            Kind::Word(_) if at > 0 && token.indent.is_some() && starts_use(&tokens[at..]) => return at,
            Kind::Sign(':') | Kind::DoubleColon if !in_parameters => {
                if in_body && let Some(start) = next_rule(&tokens[..=at]) {
                    return start;
                }
                in_body = true;
            }
            _ => {}
        }
    }
    tokens.len()
}

/// Up to the closing bracket, or else to the end of the line.
fn attribute_length(tokens: &[Token]) -> usize {
    let ends = |token: &Token| matches!(token.kind, Kind::Sign(']' | '#' | ':' | '.') | Kind::DoubleColon);
    let end = tokens[1..].iter().position(ends).map_or(tokens.len(), |at| at + 1);
    if tokens.get(end).is_some_and(|token| token.is(']')) {
        return end + 1;
    }
    (1..end).find(|&at| tokens[at].indent.is_some()).unwrap_or(end)
}

/// Where a second rule most likely starts, given tokens that end in a second colon.
fn next_rule(tokens: &[Token]) -> Option<usize> {
    let colon = tokens.len() - 1;
    let is_colon = |token: &Token| matches!(token.kind, Kind::Sign(':') | Kind::DoubleColon);
    let body = tokens[..colon].iter().rposition(is_colon).map_or(2, |at| at + 1);
    if let Some(entry) = (body..colon).find(|&at| starts_entry(&tokens[at..])) {
        return Some(entry);
    }
    let can_be_in_head =
        |at: &usize| !matches!(tokens[*at].kind, Kind::Sign(',' | ';' | ']') | Kind::Text(_));
    let margin = tokens[0].indent.unwrap_or(0);
    let at_margin = |at: &usize| tokens[*at].indent.is_some_and(|indent| indent <= margin);
    let line = (body..colon).rev().take_while(can_be_in_head).find(at_margin);
    let is_metarule =
        tokens[colon].kind == Kind::DoubleColon && tokens[colon - 1].word().is_some_and(is_name);
    match line {
        Some(line) if !is_metarule || line + label_length(&tokens[line..]) == colon - 1 => Some(line),
        _ => is_metarule.then_some(colon - 1),
    }
}

/// Whether the tokens start with `use "file"` or `use std::`.
pub fn starts_use(tokens: &[Token]) -> bool {
    match tokens {
        [keyword, Token { kind: Kind::Text(_), .. }, ..] => keyword.is_word("use"),
        [keyword, library, colons, ..] => {
            keyword.is_word("use") && library.is_word("std") && colons.kind == Kind::DoubleColon
        }
        _ => false,
    }
}

/// Whether the tokens start with `pub fn` or `pub(..) fn`.
pub fn starts_entry(tokens: &[Token]) -> bool {
    match tokens {
        [public, function, ..] if public.is_word("pub") && function.is_word("fn") => true,
        [public, open, _, close, function, ..] => {
            public.is_word("pub") && open.is('(') && close.is(')') && function.is_word("fn")
        }
        _ => false,
    }
}

/// How many tokens a label such as `G)` or `(h12)` takes at the start: none if there is no label.
pub fn label_length(tokens: &[Token]) -> usize {
    let is_short = |word: &str| word.len() <= 3 && !word.contains('_');
    let is_numbered = |word: &str| match word.as_bytes() {
        [b'a'..=b'z', digits @ ..] => !digits.is_empty() && digits.iter().all(u8::is_ascii_digit),
        _ => false,
    };
    let closes = |word: &Token, close: &Token| close.is(')') && word.touches(close);
    let length = match tokens {
        [word, close, ..] if word.word().is_some_and(is_short) && closes(word, close) => 2,
        [open, word, close, ..]
            if open.is('(')
                && open.touches(word)
                && word.word().is_some_and(is_numbered)
                && closes(word, close) =>
        {
            3
        }
        _ => 0,
    };
    // With nothing after it, it is the head itself.
    if tokens.get(length).is_some_and(|next| next.is(':')) { 0 } else { length }
}
