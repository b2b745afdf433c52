//! Random sentences, which meet the grammar's context conditions and read back.
//!
//! `search` builds a derivation, with the reference interpreter's matching. It takes no notice of commits,
//! look-ahead or longest matches, so each sentence is then read, and one that fails is made again with more care.

mod derivation;
mod dictionary;
mod explore;
mod invent;
mod language;
mod mutate;
mod rng;
mod search;
mod shrink;
mod sizes;
mod spacing;

use std::collections::HashSet;
use std::slice;

use wgram_compiler::grammar::{Member, Owner, Parameter, Role};
use wgram_compiler::modes::Direction;
use wgram_reference::interpreter::{Interpreter, Limit, Limits, Stop, Values};
use wgram_reference::words::parse_marks;

use crate::runner::Runner;
use derivation::{Derivation, Part, Request};
pub use explore::{Explorer, Program};
use language::Language;
use rng::Rng;
use search::{Manner, Search};
use spacing::{Gaps, Spacing};

/// About the most terminals and tokens in a sentence, unless the caller says otherwise.
pub const DEFAULT_SIZE: usize = 50;
/// Sizes are cut down to this, which keeps the arithmetic on them the same on every machine.
pub const MOST_SIZE: usize = 1_000_000;

/// How often the search for one sentence starts afresh.
const MOST_TRIES: usize = 40;
/// The work of a first try: this much, and as much again for each ten of the size. Later tries get more.
const BASE_WORK: u64 = 2_000;
/// The work after which a sentence is given up, in first tries.
const MOST_WORK: u64 = 200;
/// How often a sentence that has come before is drawn again. The language may have no other.
const MOST_REPEATS: usize = 8;

/// Says whether a text is a sentence, in place of the grammar that it was derived from.
pub type Reader<'r> = Option<&'r dyn Fn(&str) -> bool>;

/// Makes random derivations of one member.
pub struct Source<'a> {
    language: Language<'a>,
    start: Request<'a>,
}

pub struct Sentence<'a> {
    pub text: String,
    derivation: Derivation<'a>,
}

/// Why there is no sentence.
pub enum Trouble {
    /// Every try came to a blind alley.
    NoneFound,
    /// The search ran out of work, before it could tell.
    GaveUp,
    Stopped(Stop),
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub seed: u64,
    pub size: usize,
    /// For each sentence.
    pub most_steps: u64,
}

impl From<Stop> for Trouble {
    fn from(stop: Stop) -> Self {
        Trouble::Stopped(stop)
    }
}

impl Trouble {
    pub fn is_limit(&self) -> bool {
        matches!(self, Trouble::GaveUp | Trouble::Stopped(Stop::Limit(_)))
    }

    pub fn describe(&self, notion: &str) -> String {
        match self {
            Trouble::NoneFound => format!("found no sentence of `{notion}`"),
            Trouble::GaveUp => {
                format!("gave up the search for a sentence of `{notion}`; a smaller size may help")
            }
            Trouble::Stopped(Stop::Reported(message)) => message.clone(),
            Trouble::Stopped(_) => format!("the search for a sentence of `{notion}` reached a limit"),
        }
    }
}

impl Default for Settings {
    fn default() -> Self {
        Settings { seed: 0, size: DEFAULT_SIZE, most_steps: u64::MAX }
    }
}

impl<'a> Source<'a> {
    /// For the entry that a [`Subject`](crate::subject::Subject) has for its notion.
    pub fn of_notion(interpreter: &'a Interpreter<'a>, entry: usize) -> Self {
        let member = &interpreter.grammar.entries[entry].members[0];
        Source::new(interpreter, Request { member, owner: Owner::Entry(entry), values: Values::default() })
    }

    /// For the text that a runner's entry reads first. Its arguments are known, and so is what the members before
    /// that one determine.
    pub fn of_program(interpreter: &'a Interpreter<'a>, runner: &Runner) -> Self {
        let owner = Owner::Entry(runner.entry.0);
        let entry = &interpreter.grammar.entries[runner.entry.0];
        let mut values = Values::default();
        for (parameter, argument) in entry.parameters.iter().zip(&runner.arguments) {
            if let Parameter::Notion(var) = *parameter {
                values = values.with(var, parse_marks(argument).unwrap_or_default().into());
            }
        }
        let first_read = entry.members.iter().enumerate().find_map(|(index, member)| match member {
            Member::Read { member, .. } => Some((&entry.members[..index], &**member)),
            _ => None,
        });
        let (before, member) = first_read.expect("a runner's entry reads a text");
        let limits = Limits { steps: runner.limits.steps, ..Limits::default() };
        if let Ok(derivation) = interpreter.derive((before, owner), values.clone(), limits, &mut ()).first() {
            values = derivation.values;
        }
        Source::new(interpreter, Request { member, owner, values })
    }

    fn new(interpreter: &'a Interpreter<'a>, start: Request<'a>) -> Self {
        let mut language = Language::new(interpreter, &start);
        if let Some(separator) = skipped_phrase(&language) {
            language.spacing = Spacing::new(interpreter.grammar, separator);
        }
        Source { language, start }
    }

    /// It never ends, and each sentence depends only on the settings and on how many came before it.
    pub fn sentences(
        &self,
        settings: Settings,
        reader: Reader,
    ) -> impl Iterator<Item = Result<Sentence<'a>, Trouble>> {
        let mut seen = HashSet::new();
        (0..).map(move |index| {
            let rng = &mut Rng::new(settings.seed, index);
            let mut read_back = |it: &Derivation<'a>| match reader {
                None => self.language.read_back(&self.start, &it.parts),
                Some(reads) => {
                    let texts = [Gaps::Needed, Gaps::Everywhere].map(|gaps| self.text(it, gaps));
                    Ok(texts.into_iter().find(|text| reads(text)))
                }
            };
            let mut sentence = self.sentence(settings, rng, &mut read_back)?;
            for _ in 0..MOST_REPEATS {
                if seen.insert(sentence.text.clone()) {
                    break;
                }
                sentence = self.sentence(settings, rng, &mut read_back)?;
            }
            Ok(sentence)
        })
    }

    /// `read_back` gives a derivation's text if the grammar accepts it.
    fn sentence(
        &self,
        settings: Settings,
        rng: &mut Rng,
        read_back: &mut impl FnMut(&Derivation<'a>) -> Result<Option<String>, Stop>,
    ) -> Result<Sentence<'a>, Trouble> {
        let most_size = settings.size.min(MOST_SIZE);
        let least_size = self.language.sizes(Direction::Read).least(slice::from_ref(self.start.member));
        if least_size == sizes::NEVER {
            return Err(Trouble::NoneFound);
        }
        let first_work = BASE_WORK * (1 + most_size.max(least_size.min(MOST_SIZE)) as u64 / 10);
        let mut allowance = first_work;
        let mut work = 0;
        let mut misread = 0;
        for tries in 0..MOST_TRIES {
            // The conditions may allow no sentence as small as was asked for.
            let size =
                rng.between(most_size / 2, most_size).max(least_size).saturating_add(tries * tries / 4);
            let manner = Manner {
                size: size.min(MOST_SIZE),
                direction: Direction::Read,
                is_careful: misread % 2 == 1,
                most_work: allowance.min(settings.most_steps - work),
                tokens: Vec::new(),
                reuse: rng.between(40, 100),
            };
            let mut search = Search::new(&self.language, manner, rng);
            if let Some(derivation) = search.derive(&self.start)? {
                match read_back(&derivation)? {
                    Some(text) => return Ok(Sentence { text, derivation }),
                    None => misread += 1,
                }
            }
            work += search.work;
            if work >= settings.most_steps {
                return Err(Stop::Limit(Limit::Steps(settings.most_steps)).into());
            } else if work >= MOST_WORK * first_work {
                return Err(Trouble::GaveUp);
            } else if search.work >= allowance {
                allowance += allowance / 2;
            }
        }
        Err(if allowance > first_work { Trouble::GaveUp } else { Trouble::NoneFound })
    }

    fn text(&self, derivation: &Derivation, gaps: Gaps) -> String {
        self.language.spacing.text(&derivation.parts, gaps)
    }

    /// A small phrase for a member, with no regard to whether it reads back.
    fn small_phrase(&self, request: &Request<'a>, rng: &mut Rng) -> Option<Derivation<'a>> {
        Search::new(&self.language, smallest(Direction::Read), rng).derive(request).ok()?
    }
}

fn smallest(direction: Direction) -> Manner {
    Manner { size: 0, direction, is_careful: false, most_work: BASE_WORK, tokens: Vec::new(), reuse: 0 }
}

/// Something that `#![skip = rule]` passes over, if it passes over no blank.
fn skipped_phrase(language: &Language) -> Option<String> {
    let entries = &language.interpreter.grammar.entries;
    let entry = entries.iter().position(|entry| entry.role == Role::Skip)?;
    let owner = Owner::Entry(entry);
    if !language.is_read || language.spacing.has_separator() {
        return None;
    }
    let request = Request { member: entries[entry].members.first()?, owner, values: Values::default() };
    (0..MOST_TRIES).find_map(|size| {
        let manner = Manner { size, ..smallest(Direction::Token) };
        let derivation =
            Search::new(language, manner, &mut Rng::new(0, size as u64)).derive(&request).ok()??;
        let text: String = derivation.parts.iter().filter_map(Part::text).collect();
        (!text.is_empty() && language.skips(&text, owner)).then_some(text)
    })
}
