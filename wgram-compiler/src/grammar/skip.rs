//! Compiles the regular expression of `#![skip]`, so that generated code needs no regex engine.
//!
//! The longest match counts. A lazy repetition means nothing without priorities, so an expression that has
//! one takes the match that the `regex` crate would, of those that are not empty.

mod alternatives;
mod line_ends;
mod nonempty;

use std::collections::BTreeMap;

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::{Hir, HirKind};

use super::Skip;
use crate::diagnostic::{Check, Diagnostic};
use crate::limits;
use crate::source::Span;

type Dfa = dense::DFA<Vec<u32>>;

/// What stands for a byte before the start of a text, and at its end.
const EDGE: usize = 256;

pub fn compile(pattern: &str, span: Span) -> Result<Skip, Box<Diagnostic>> {
    let hir = regex_syntax::parse(pattern).map_err(|error| {
        let reason = match &error {
            regex_syntax::Error::Parse(error) => error.kind().to_string(),
            regex_syntax::Error::Translate(error) => error.kind().to_string(),
            _ => error.to_string(),
        };
        Diagnostic::syntax(span, format!("this is not a regular expression: {reason}"))
    })?;
    if hir.properties().look_set().contains_word_unicode() {
        let fault = Diagnostic::syntax(span, "`#![skip]` cannot look for Unicode word boundaries");
        return Err(fault.help(r"write `(?-u:\b)` for an ASCII one").into());
    }
    automaton(&hir).ok_or_else(|| {
        let message =
            format!("this expression needs an automaton of more than {} KiB", limits::SKIP_BYTES >> 10);
        Diagnostic::new(Check::TooLarge, span, message)
            .help(r"use smaller counts, and ASCII classes such as `[a-z]` for `\w`")
            .into()
    })
}

fn automaton(hir: &Hir) -> Option<Skip> {
    tabulate(&determinise(hir)?)
}

fn determinise(hir: &Hir) -> Option<Dfa> {
    let limit = Some(limits::SKIP_BYTES);
    let config = thompson::Config::new().which_captures(WhichCaptures::None).nfa_size_limit(limit);
    let nfa = thompson::Compiler::new().configure(config).build_from_hir(hir).ok()?;
    let (nfa, kind) = match is_lazy(hir) {
        true => (nonempty::without_empty_match(&nfa)?, MatchKind::LeftmostFirst),
        false => (nfa, MatchKind::All),
    };
    let config = dense::Config::new().match_kind(kind).start_kind(StartKind::Anchored).accelerate(false);
    let config = config.dfa_size_limit(limit).determinize_size_limit(limit);
    dense::Builder::new().configure(config).build_from_nfa(&nfa).ok()
}

fn is_lazy(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || hir.kind().subs().iter().any(is_lazy)
}

fn tabulate(dfa: &Dfa) -> Option<Skip> {
    let mut classes: Vec<u16> = (0..=u8::MAX).map(|byte| dfa.byte_classes().get(byte).into()).collect();
    let mut samples: Vec<u8> = (0..=u8::MAX).collect();
    samples.dedup_by_key(|byte| classes[usize::from(*byte)]);
    classes.push(samples.len() as u16);

    let mut states = States { dfa, numbers: BTreeMap::new(), found: Vec::new() };
    let starts = ((0..=u8::MAX).map(Some).chain([None]))
        .map(|before| start::Config::new().anchored(Anchored::Yes).look_behind(before))
        .map(|config| states.number(dfa.start_state(&config).ok()?))
        .collect::<Option<_>>()?;
    let mut skip = Skip { classes, starts, next: vec![vec![0; samples.len() + 1]], matching: vec![false] };
    while let Some(&state) = states.found.get(skip.next.len() - 1) {
        let targets =
            samples.iter().map(|&byte| dfa.next_state(state, byte)).chain([dfa.next_eoi_state(state)]);
        skip.next.push(targets.map(|target| states.number(target)).collect::<Option<_>>()?);
        skip.matching.push(dfa.is_match_state(state));
    }
    Some(skip)
}

/// Numbers the live states from 1, as they are found.
struct States<'a> {
    dfa: &'a Dfa,
    numbers: BTreeMap<StateID, usize>,
    found: Vec<StateID>,
}

impl States<'_> {
    fn number(&mut self, state: StateID) -> Option<u16> {
        if self.dfa.is_dead_state(state) {
            return Some(0);
        }
        let number = self.numbers.entry(state).or_insert_with(|| {
            self.found.push(state);
            self.found.len()
        });
        u16::try_from(*number).ok()
    }
}

impl Skip {
    /// The state at the start of a text.
    pub(crate) fn start(&self) -> u16 {
        self.starts[EDGE]
    }

    /// The state after a byte, or after the end of the text.
    pub(crate) fn step(&self, state: u16, byte: Option<u8>) -> u16 {
        self.next[usize::from(state)][usize::from(self.classes[byte.map_or(EDGE, usize::from)])]
    }

    /// Whether what has led to this state matches, if the text ends there.
    pub(crate) fn accepts(&self, state: u16) -> bool {
        self.matching[usize::from(self.step(state, None))]
    }

    /// The length of its match at the start of a text, or 0.
    pub fn match_length(&self, text: &str) -> usize {
        let mut state = self.start();
        let mut length = 0;
        for (at, byte) in text.bytes().map(Some).chain([None]).enumerate() {
            state = self.step(state, byte);
            if self.matching[usize::from(state)] {
                length = at;
            }
        }
        length
    }
}

#[cfg(test)]
mod tests {
    fn length(pattern: &str, text: &str) -> usize {
        super::automaton(&regex_syntax::parse(pattern).unwrap()).unwrap().match_length(text)
    }

    #[test]
    fn an_empty_match_does_not_hide_the_alternatives_of_a_lazy_expression() {
        for pattern in [r"\s*|//.*|/\*(?s:.*?)\*/", r"(?:\s*|//.*|/\*(?s:.*?)\*/)", r"|//.*|/\*.*?\*/|\s+"] {
            assert_eq!(length(pattern, "// a\nx"), 4, "{pattern}");
            assert_eq!(length(pattern, "/* a */ x /* b */"), 7, "{pattern}");
            assert_eq!(length(pattern, "  x"), 2, "{pattern}");
            assert_eq!(length(pattern, "x"), 0, "{pattern}");
        }
        assert_eq!(length(r"\s*(?:/\*.*?\*/)?", " /* a */ x */"), 8);
    }

    #[test]
    fn a_lazy_expression_takes_its_first_alternative_that_matches() {
        assert_eq!(length(r"--\[\[(?s:.*?)\]\]|--.*", "--[[a]] x"), 7);
        assert_eq!(length(r"--.*|--\[\[(?s:.*?)\]\]", "--[[a]] x"), 9);
    }
}
