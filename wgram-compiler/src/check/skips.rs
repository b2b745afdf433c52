//! `overlapping_skips`: where one alternative of `#![skip]` ends, another goes on and takes code with it.

use std::collections::{BTreeSet, VecDeque};

use super::{Context, quote};
use crate::diagnostic::{Check, Diagnostic};
use crate::grammar::Skip;

/// What stands for code in an example.
const CODE: char = 'x';
/// The search tries so many texts for each alternative, and so many alternatives.
const MOST_TEXTS: usize = 500;
const MOST_ALTERNATIVES: usize = 32;

pub fn check(context: &Context, found: &mut Vec<Diagnostic>) {
    let (Some(whole), Some((pattern, span))) = (&context.grammar.skip, &context.grammar.skip_pattern) else {
        return;
    };
    if context.allows(Check::OverlappingSkips, *span) {
        return;
    }
    let alternatives = Skip::alternatives(pattern);
    for (shorter, automaton) in alternatives.iter().take(MOST_ALTERNATIVES) {
        let Some((skipped, text)) = swallowed(automaton, whole) else { continue };
        let longer = alternatives.iter().find(|(_, other)| other.match_length(&text) == text.len());
        let Some((longer, _)) = longer else { continue };
        let message = format!("{} can swallow the text after {}", quote(longer), quote(shorter));
        let fault = Diagnostic::new(Check::OverlappingSkips, *span, message)
            .label(format!("all of {text:?} is skipped, and not just {skipped:?}"))
            .note("the longest match is skipped, unless the expression has a lazy repetition such as `.*?`")
            .help(format!(
                "put {} first and make a repetition lazy, so that the first alternative that matches counts",
                quote(shorter)
            ));
        found.push(fault);
    }
}

/// A text that `alternative` matches, and that text with code after it, all of which `whole` matches.
fn swallowed(alternative: &Skip, whole: &Skip) -> Option<(String, String)> {
    matches_of(alternative, whole).into_iter().find_map(|skipped| {
        let rests = [format!(" {CODE}"), CODE.to_string(), format!(" {CODE} {skipped}")];
        let text =
            rests.iter().filter(|rest| leaves_code(whole, rest)).map(|rest| skipped.clone() + rest).find(
                |text| {
                    alternative.match_length(text) == skipped.len() && whole.match_length(text) == text.len()
                },
            )?;
        Some((skipped, text))
    })
}

fn leaves_code(whole: &Skip, mut text: &str) -> bool {
    while let length @ 1.. = whole.match_length(text) {
        text = &text[length..];
    }
    !text.is_empty()
}

/// Texts that `alternative` matches, shortest first: one for each pair of states that the two can be in.
fn matches_of(alternative: &Skip, whole: &Skip) -> Vec<String> {
    let bytes: Vec<u8> = (b'a'..=b'z').chain(b' '..=b'~').chain(*b"\n\t").collect();
    let start = (alternative.start(), whole.start());
    let mut seen = BTreeSet::from([start]);
    let mut pending = VecDeque::from([(start, String::new())]);
    let mut matches = Vec::new();
    while let Some(((own, shared), text)) = pending.pop_front().filter(|_| seen.len() < MOST_TEXTS) {
        for &byte in &bytes {
            let next = (alternative.step(own, Some(byte)), whole.step(shared, Some(byte)));
            let is_alive = next.0 != 0 && next.1 != 0;
            if is_alive && seen.insert(next) {
                pending.push_back((next, format!("{text}{}", char::from(byte))));
            }
        }
        if !text.is_empty() && alternative.accepts(own) {
            matches.push(text);
        }
    }
    matches
}

#[cfg(test)]
mod tests {
    fn warnings(pattern: &str) -> Vec<String> {
        let source = format!("#![skip = r\"{pattern}\"] pub fn f(text): \"x\" <- text.");
        let mut loaded = crate::load_text("skip.wg", &source);
        loaded.check();
        loaded.diagnostics.iter().map(|fault| format!("{}: {}", fault.message, fault.label)).collect()
    }

    #[test]
    fn a_line_comment_swallows_what_follows_a_block_comment() {
        let expected = r##"`#.*` can swallow the text after `#\([^)]*\)`: all of "#() x" is skipped, and not just "#()""##;
        assert_eq!(warnings(r"\s+|#\([^)]*\)|#.*"), [expected]);
        assert_eq!(warnings(r"(?x) (?: \s+ | % \( [^)]* \) | % .* )*").len(), 1);
        assert_eq!(warnings(r"%.*|%\(.*?\)").len(), 1);
    }

    #[test]
    fn alternatives_that_do_no_harm_are_let_be() {
        for pattern in
            [r"\s+|//.*|/\*(?s:.*?)\*/", r"\s|\s+| ", r"//.*|///.*", r"\s+|%\((?s:.*?)\)|%.*", "#.*"]
        {
            assert_eq!(warnings(pattern), [""; 0], "{pattern}");
        }
    }
}
