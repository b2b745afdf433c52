//! Small changes to a derivation. They keep its syntax, and nearly always its context conditions.

use std::ops::Range;
use std::rc::Rc;

use wgram_compiler::modes::Direction;

use super::derivation::{Derivation, Part, Phrase, Token, size};
use super::rng::Rng;
use super::search::{Manner, Search};
use super::{BASE_WORK, Source};

/// The sizes of new phrases, one drawn for each.
const SIZES: [usize; 8] = [1, 2, 3, 4, 5, 7, 10, 16];
/// How often a new phrase's token is one that the sentence has, in percent.
const REUSE: usize = 110;

type Placed<'d, 'a> = (&'d Phrase<'a>, Range<usize>);

impl<'a> Source<'a> {
    /// A variant of `derivation`, which may borrow from `donor`, unless the change that was drawn does not apply.
    pub(super) fn mutate(
        &self,
        derivation: &Derivation<'a>,
        donor: &Derivation<'a>,
        rng: &mut Rng,
    ) -> Option<Derivation<'a>> {
        let phrases = derivation.phrases();
        let (phrase, extent) = pick_phrase(&phrases, rng)?;
        let old = &derivation.parts[extent.clone()];
        let new = match rng.between(0, 13) {
            0..=1 => self.new_phrase(phrase, derivation, rng)?.parts,
            2..=4 => self.wrapped(old, phrase, &self.new_phrase(phrase, derivation, rng)?, rng)?,
            5 => self.fitting_phrase(phrase, donor, rng)?.parts,
            6..=7 => self.wrapped(old, phrase, &self.fitting_phrase(phrase, donor, rng)?, rng)?,
            8 => self.fitting_phrase(phrase, derivation, rng)?.parts,
            9..=10 => self.in_new_surroundings(phrase, old, derivation, rng)?,
            11 => return self.with_new_token(derivation, rng),
            _ => return with_other_token(derivation, rng),
        };
        Some(derivation.replacing(extent, &new))
    }

    fn new_phrase(
        &self,
        phrase: &Phrase<'a>,
        whole: &Derivation<'a>,
        rng: &mut Rng,
    ) -> Option<Derivation<'a>> {
        self.derive_again(phrase, *rng.pick(&SIZES)?, whole.tokens(), rng)
    }

    fn derive_again(
        &self,
        phrase: &Phrase<'a>,
        size: usize,
        tokens: Vec<Rc<Token>>,
        rng: &mut Rng,
    ) -> Option<Derivation<'a>> {
        let manner = Manner {
            size,
            direction: Direction::Read,
            is_careful: false,
            most_work: BASE_WORK,
            tokens,
            reuse: REUSE,
        };
        Search::new(&self.language, manner, rng).derive(&phrase.request).ok()?
    }

    /// A small new phrase that keeps one part of the old. So a value that was dropped may come to be printed.
    fn in_new_surroundings(
        &self,
        phrase: &Phrase<'a>,
        parts: &[Part<'a>],
        whole: &Derivation<'a>,
        rng: &mut Rng,
    ) -> Option<Vec<Part<'a>>> {
        let old = Derivation { parts: parts.to_vec() };
        let mut inner = old.phrases();
        inner.retain(|(_, extent)| size(&parts[extent.clone()]) < old.size());
        // The larger a part is, the more of what made the program rare it keeps.
        let sizes = inner.iter().map(|(_, extent)| size(&parts[extent.clone()]).pow(2) as u64);
        let (kept, extent) = inner.get(rng.weighted(sizes)?)?;
        let outer = self.derive_again(phrase, rng.between(2, 5), whole.tokens(), rng)?;
        self.wrapped(&parts[extent.clone()], kept, &outer, rng)
    }

    /// Tokens are mostly used again, but `1 - 1` does not show which operand is which.
    fn with_new_token(&self, derivation: &Derivation<'a>, rng: &mut Rng) -> Option<Derivation<'a>> {
        let mut phrases = derivation.phrases();
        phrases.retain(|(_, extent)| {
            let parts = &derivation.parts[extent.clone()];
            size(parts) == 1 && parts.iter().any(|part| matches!(part, Part::Token(_)))
        });
        let chains = Vec::from_iter(phrases.chunk_by(|outer, inner| outer.1.contains(&inner.1.start)));
        let (phrase, extent) = rng.pick(&chains)?.last()?;
        let new = self.derive_again(phrase, 1, Vec::new(), rng)?;
        Some(derivation.replacing(extent.clone(), &new.parts))
    }

    fn fits(&self, place: &Phrase, phrase: &Phrase) -> bool {
        phrase.rule.is_some_and(|rule| self.language.sizes(Direction::Read).covers(place.call, rule))
    }

    fn fitting_phrase(
        &self,
        place: &Phrase,
        donor: &Derivation<'a>,
        rng: &mut Rng,
    ) -> Option<Derivation<'a>> {
        let mut phrases = donor.phrases();
        phrases.retain(|(phrase, _)| self.fits(place, phrase));
        let (_, extent) = pick_phrase(&phrases, rng)?;
        Some(Derivation { parts: donor.parts[extent].to_vec() })
    }

    /// `outer`, with a phrase put somewhere inside it. This adds items to a list, and operators to an expression.
    fn wrapped(
        &self,
        parts: &[Part<'a>],
        phrase: &Phrase,
        outer: &Derivation<'a>,
        rng: &mut Rng,
    ) -> Option<Vec<Part<'a>>> {
        let mut places = outer.phrases();
        let whole = outer.size();
        places
            .retain(|(place, extent)| self.fits(place, phrase) && size(&outer.parts[extent.clone()]) < whole);
        let (_, extent) = pick_phrase(&places, rng)?;
        Some(outer.replacing(extent, parts).parts)
    }
}

/// A chain of phrases that only forward to each other counts once, or an operand under ten levels of precedence
/// would be drawn ten times as often as a statement.
fn pick_phrase<'d, 'a>(phrases: &[Placed<'d, 'a>], rng: &mut Rng) -> Option<Placed<'d, 'a>> {
    let forwards = |outer: &Placed, inner: &Placed| (outer.1.start + 1..outer.1.end - 1) == inner.1;
    let chains = Vec::from_iter(phrases.chunk_by(forwards));
    let chain = *rng.pick(&chains)?;
    rng.pick(chain).cloned()
}

fn with_other_token<'a>(derivation: &Derivation<'a>, rng: &mut Rng) -> Option<Derivation<'a>> {
    let places = derivation.parts.iter().enumerate().filter_map(|(at, part)| match part {
        Part::Token(token) => Some((at, token)),
        _ => None,
    });
    let places: Vec<(usize, &Rc<Token>)> = places.collect();
    let &(at, old) = rng.pick(&places)?;
    let others =
        Vec::from_iter(places.iter().filter(|(_, new)| new.rule == old.rule && new.text != old.text));
    let (_, new) = rng.pick(&others)?;
    Some(derivation.replacing(at..at + 1, &[Part::Token(Rc::clone(new))]))
}
