//! Random programs for an entry, steered by what it does with them.
//!
//! A program can meet every context condition and still stop at its first statement, on a variable that is not
//! defined or an operand of the wrong type. So each is run. For each thing that a run can do, the smallest program
//! that did it is kept, and most new programs are variants of those that did something rare.

use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

use wgram_reference::interpreter::Stop;

use super::derivation::Derivation;
use super::rng::Rng;
use super::spacing::Gaps;
use super::{Sentence, Settings, Source, Trouble};
use crate::coverage::Alternative;
use crate::runner::{Ending, Ran, Runner};

/// So many programs are made from nothing before any is varied.
const FIRST_PROGRAMS: usize = 20;
/// After those, this many in a hundred are.
const NEW_SHARE: usize = 5;
/// How many in a hundred are given out of the programs that fail, and do nothing new.
const DULL_SHARE: usize = 15;
/// How many tries a program gets to be one that has not come before, and is not dull.
const MOST_TRIES: usize = 200;

/// Something that a run did.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Feat {
    alternative: Alternative,
    /// Whether it used the alternative more than once.
    repeatedly: bool,
    /// Whether the run went on to succeed.
    succeeded: bool,
    /// Whether it succeeded and wrote something. The smallest such program tends to show what the alternative did.
    showed: bool,
}

struct Record<'a> {
    /// The smallest program that did it.
    holder: Rc<Derivation<'a>>,
    size: usize,
    /// How many programs did it, or were varied for its sake.
    attention: u64,
}

pub struct Program<'a> {
    pub sentence: Sentence<'a>,
    pub ran: Ran,
    /// Whether it did something that no program before it did.
    pub is_new: bool,
}

/// An endless supply of programs. Each depends only on the settings and on how many came before it.
pub struct Explorer<'s, 'a> {
    source: &'s Source<'a>,
    runner: &'s Runner<'s>,
    settings: Settings,
    rng: Rng,
    records: BTreeMap<Feat, Record<'a>>,
    seen: HashSet<String>,
}

impl<'s, 'a> Explorer<'s, 'a> {
    pub fn new(source: &'s Source<'a>, runner: &'s Runner<'s>, settings: Settings) -> Self {
        let rng = Rng::new(settings.seed, 0);
        Explorer { source, runner, settings, rng, records: BTreeMap::new(), seen: HashSet::new() }
    }

    fn program(&mut self) -> Result<Program<'a>, Trouble> {
        for _ in 0..MOST_TRIES {
            let is_fresh = self.seen.len() < FIRST_PROGRAMS || self.rng.chance(NEW_SHARE);
            let found = if is_fresh { Some(self.fresh()?) } else { self.variant() };
            let Some((sentence, ran)) = found else { continue };
            if !self.seen.insert(sentence.text.clone()) {
                continue;
            }
            let is_new = self.record(&sentence.derivation, &ran);
            if is_new || ran.ending() == Ending::Succeeded || self.rng.chance(DULL_SHARE) {
                return Ok(Program { sentence, ran, is_new });
            }
        }
        let (sentence, ran) = self.fresh()?;
        Ok(Program { is_new: self.record(&sentence.derivation, &ran), sentence, ran })
    }

    fn fresh(&mut self) -> Result<(Sentence<'a>, Ran), Trouble> {
        let mut last_run = None;
        let mut read_back = |derivation: &Derivation<'a>| -> Result<Option<String>, Stop> {
            Ok(run(self.source, self.runner, derivation).map(|(text, ran)| {
                last_run = Some(ran);
                text
            }))
        };
        let sentence = self.source.sentence(self.settings, &mut self.rng, &mut read_back)?;
        Ok((sentence, last_run.expect("a sentence has been read back")))
    }

    fn variant(&mut self) -> Option<(Sentence<'a>, Ran)> {
        let parent = self.draw()?;
        let mut derivation = self.source.mutate(&parent, &*self.draw()?, &mut self.rng)?;
        while self.rng.chance(30) {
            derivation = self.source.mutate(&derivation, &*self.draw()?, &mut self.rng).unwrap_or(derivation);
        }
        let is_too_large = derivation.size() > self.settings.size.max(parent.size());
        if is_too_large || self.seen.contains(&self.source.text(&derivation, Gaps::Needed)) {
            return None;
        }
        let (text, ran) = run(self.source, self.runner, &derivation)?;
        Some((Sentence { text, derivation }, ran))
    }

    /// A program that did something to which little attention has been paid.
    fn draw(&mut self) -> Option<Rc<Derivation<'a>>> {
        let weight = |(feat, record): (&Feat, &Record)| {
            // Only what comes before a failure is run, so most changes to a program that fails are wasted.
            let promise: u64 = if feat.succeeded { 4 } else { 1 };
            (promise << 32) / record.attention
        };
        let index = self.rng.weighted(self.records.iter().map(weight))?;
        let record = self.records.values_mut().nth(index)?;
        record.attention += 1;
        Some(record.holder.clone())
    }

    /// Returns whether the run did something new.
    fn record(&mut self, derivation: &Derivation<'a>, ran: &Ran) -> bool {
        if ran.ending() == Ending::Limit {
            return false;
        }
        let holder = Rc::new(derivation.clone());
        let size = derivation.size();
        let known = self.records.len();
        let succeeded = ran.ending() == Ending::Succeeded;
        let showed = succeeded && !ran.output.is_empty();
        for (&alternative, &uses) in &ran.uses {
            let feat = Feat { alternative, repeatedly: uses > 1, succeeded, showed };
            let record =
                self.records.entry(feat).or_insert(Record { holder: holder.clone(), size, attention: 0 });
            record.attention += 1;
            if size <= record.size {
                record.holder = holder.clone();
                record.size = size;
            }
        }
        self.records.len() > known
    }
}

/// A derivation's text and what the entry did with it, unless it does not read back.
fn run(source: &Source, runner: &Runner, derivation: &Derivation) -> Option<(String, Ran)> {
    [Gaps::Needed, Gaps::Everywhere].into_iter().find_map(|gaps| {
        let text = source.text(derivation, gaps);
        let ran = runner.run(&text);
        (ran.ending() != Ending::Unreadable).then_some((text, ran))
    })
}

impl<'a> Iterator for Explorer<'_, 'a> {
    type Item = Result<Program<'a>, Trouble>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.program())
    }
}
