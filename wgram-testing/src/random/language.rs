//! What is worked out once about a grammar, and the questions that are put to the reference interpreter.

use std::collections::BTreeSet;
use std::slice;

use wgram_compiler::grammar::{Member, Owner, RustCall, VarId};
use wgram_compiler::modes::Direction;
use wgram_reference::interpreter::{Answer, Interpreter, Limits, Observer, Primitive, Stop, Values};

use super::derivation::{Part, Request};
use super::dictionary::dictionary;
use super::invent::Inventor;
use super::sizes::{Sizes, Tokens};
use super::spacing::{Gaps, Spacing, shortest_match};

/// A condition, or the reading of a phrase, is left undecided after so many steps, and more for each byte of text.
const MOST_STEPS: u64 = 20_000;
const STEPS_FOR_A_BYTE: u64 = 2_000;
/// One of a condition's first answers is taken, since it may have no last.
const MOST_ANSWERS: usize = 16;

pub struct Language<'a> {
    pub interpreter: &'a Interpreter<'a>,
    pub inventor: Inventor<'a>,
    pub spacing: Spacing<'a>,
    pub dictionary: Vec<String>,
    /// Whether the sentences are for reading. Otherwise they are only ever written, with their own blanks.
    pub is_read: bool,
    between_tokens: Sizes<'a>,
    in_tokens: Sizes<'a>,
}

/// What the interpreter says of a member.
pub struct Verdict {
    /// The asker's values, in the first few ways that it holds.
    pub answers: Vec<Values>,
    /// Whether it stopped at a limit, or at a metanotion that nothing determines.
    pub is_open: bool,
    pub steps: u64,
}

impl Verdict {
    pub fn is_refusal(&self) -> bool {
        self.answers.is_empty() && !self.is_open
    }
}

impl<'a> Language<'a> {
    pub fn new(interpreter: &'a Interpreter<'a>, start: &Request<'a>) -> Self {
        let Interpreter { grammar, analysis, .. } = *interpreter;
        let mut language = Language {
            interpreter,
            inventor: Inventor::new(grammar),
            spacing: Spacing::new(grammar, String::new()),
            dictionary: dictionary(interpreter),
            is_read: true,
            between_tokens: Sizes::new(analysis, Tokens::One),
            in_tokens: Sizes::new(analysis, Tokens::TheirTerminals),
        };
        language.is_read = language.entry_reads(start.member) || !language.writes_blanks(start);
        let blanks = [" ", "\n", "\t"].map(str::to_owned).into_iter();
        let mut separators = blanks.chain(grammar.skip.as_ref().and_then(shortest_match));
        if let Some(separator) = separators.find(|it| language.is_read && language.skips(it, start.owner)) {
            language.spacing = Spacing::new(grammar, separator);
        }
        language
    }

    fn entry_reads(&self, member: &Member) -> bool {
        let Interpreter { analysis, modes, .. } = self.interpreter;
        let &Member::Call(call) = member else { return true };
        let heads = analysis.heads(call);
        let mut read = modes.uses.iter().filter(|it| it.direction == Direction::Read);
        read.any(|it| analysis.heads(it.call).iter().any(|rule| heads.contains(rule)))
    }

    /// Whether it reaches a terminal that could never be read, because its beginning would be skipped.
    fn writes_blanks(&self, start: &Request<'a>) -> bool {
        let Interpreter { grammar, analysis, .. } = self.interpreter;
        let mut seen = BTreeSet::new();
        let mut firsts = BTreeSet::new();
        let mut pending = vec![start.member];
        while let Some(member) = pending.pop() {
            match member {
                Member::Terminal(terminal, _) => firsts.extend(terminal.chars().next()),
                Member::Call(call) => {
                    for &rule in analysis.heads(*call).iter() {
                        if !grammar.rules[rule].token && seen.insert(rule) {
                            pending.extend(grammar.rules[rule].alternatives.iter().flatten());
                        }
                    }
                }
                _ => {}
            }
        }
        firsts.into_iter().any(|first| self.skips(&first.to_string(), start.owner))
    }

    pub fn skips(&self, text: &str, owner: Owner) -> bool {
        let limits = Limits { steps: MOST_STEPS, ..Limits::default() };
        let reading = (text, Direction::Read);
        self.interpreter.read((&[], owner), Values::default(), reading, limits, &mut ()).first().is_ok()
    }

    pub fn sizes(&self, direction: Direction) -> &Sizes<'a> {
        if direction == Direction::Token { &self.in_tokens } else { &self.between_tokens }
    }

    /// Whether a member adds to the text.
    pub fn is_phrase(&self, member: &Member) -> bool {
        match member {
            Member::Call(call) => self.interpreter.analysis.reaches_terminal(*call),
            Member::Terminal(..) => true,
            _ => false,
        }
    }

    /// Whether a member depends on the text that follows it, which does not exist yet.
    pub fn looks_ahead(&self, member: &Member) -> bool {
        let looks = |member: &Member| self.is_phrase(member) || self.looks_ahead(member);
        self.is_read
            && match member {
                Member::Not(members, _) => members.iter().any(looks),
                Member::Call(call) => {
                    !self.is_phrase(member) && self.interpreter.analysis.looks_at_text(*call)
                }
                _ => false,
            }
    }

    /// Whether a member can be judged by values alone.
    pub fn is_condition(&self, member: &Member) -> bool {
        let can_fail = matches!(member, Member::Call(_) | Member::Not(..) | Member::Rust(_));
        can_fail && !self.is_phrase(member) && !self.looks_ahead(member)
    }

    pub fn variables(&self, member: &Member) -> Vec<VarId> {
        let grammar = self.interpreter.grammar;
        match member {
            Member::Call(call) => grammar.calls[*call].notion.variables().collect(),
            Member::Not(members, _) => members.iter().flat_map(|inner| self.variables(inner)).collect(),
            Member::Rust(call) => {
                let call = &grammar.rust_calls[*call];
                [&call.arguments[..], &call.results].concat()
            }
            _ => Vec::new(),
        }
    }

    pub fn judge(&self, condition: &Request<'a>) -> Result<Verdict, Stop> {
        self.ask(condition, ("", Direction::Token), MOST_ANSWERS)
    }

    /// What the interpreter makes of `text` as the whole of a member's phrase.
    pub fn read(&self, request: &Request<'a>, text: &str, direction: Direction) -> Result<Verdict, Stop> {
        self.ask(request, (text, direction), 1)
    }

    /// The text of a phrase, spaced so that it reads back, unless it does not.
    pub fn read_back(&self, request: &Request<'a>, parts: &[Part]) -> Result<Option<String>, Stop> {
        let mut texts =
            Vec::from([Gaps::Needed, Gaps::Everywhere].map(|gaps| self.spacing.text(parts, gaps)));
        texts.dedup();
        for text in texts {
            if !self.is_read || !self.read(request, &text, Direction::Read)?.is_refusal() {
                return Ok(Some(text));
            }
        }
        Ok(None)
    }

    fn ask(&self, request: &Request<'a>, reading: (&str, Direction), most: usize) -> Result<Verdict, Stop> {
        let members = (slice::from_ref(request.member), request.owner);
        let steps = MOST_STEPS + STEPS_FOR_A_BYTE * reading.0.len() as u64;
        let limits = Limits { steps, ..Limits::default() };
        let observer = &mut RustCalls::default();
        let mut run = if self.is_read {
            self.interpreter.read(members, request.values.clone(), reading, limits, observer)
        } else {
            self.interpreter.derive(members, request.values.clone(), limits, observer)
        };
        let mut answers = Vec::new();
        let mut is_open = false;
        let mut reported = None;
        for found in run.by_ref().take(most) {
            match found {
                Ok(derivation) => answers.push(derivation.values),
                Err(Stop::Reported(message)) => reported = Some(message),
                Err(Stop::BlindAlley(_) | Stop::Unreadable(_)) => {}
                Err(Stop::Limit(_) | Stop::Undetermined(_)) => is_open = true,
                Err(stop) => return Err(stop),
            }
        }
        match reported.filter(|_| run.observer.was_called) {
            Some(message) => Err(Stop::Reported(message)),
            None => Ok(Verdict { answers, is_open, steps: run.steps }),
        }
    }
}

/// Tells a function of the user's crate, which cannot be called here, from an `error`, which is a blind alley.
#[derive(Default)]
struct RustCalls {
    was_called: bool,
}

impl Observer for RustCalls {
    fn call_rust(&mut self, call: &RustCall, primitive: &Primitive) -> Answer {
        self.was_called = true;
        ().call_rust(call, primitive)
    }
}
