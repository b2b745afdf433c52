//! Making a sentence smaller while it still shows a fault.
//!
//! A phrase gives way to one inside it, which drops the items of a list and the operators of an expression, or
//! else to a smallest one. A token is renamed everywhere at once. An edit may break a context condition, so the
//! caller's test also has to read the sentence.

use std::collections::HashSet;
use std::ops::Range;
use std::rc::Rc;

use wgram_compiler::modes::Direction;

use super::derivation::{Derivation, Part, Phrase, Token};
use super::rng::Rng;
use super::spacing::Gaps;
use super::{Reader, Sentence, Source};

/// The most sentences that are tested for one fault.
const MOST_TESTS: usize = 5_000;
/// How many small phrases are tried for each one.
const REPLACEMENTS: usize = 4;
/// The most phrases inside one that are tried in its place.
const MOST_INNER: usize = 40;

impl<'a> Source<'a> {
    /// A small sentence that the grammar accepts, and for which `fails` holds.
    pub fn shrink(
        &self,
        sentence: Sentence<'a>,
        reader: Reader,
        mut fails: impl FnMut(&str) -> bool,
    ) -> Sentence<'a> {
        let reads = |text: &str| match reader {
            Some(reads) => reads(text),
            None => {
                self.language.read(&self.start, text, Direction::Read).is_ok_and(|it| !it.answers.is_empty())
            }
        };
        self.shrink_unread(sentence, |text| self.language.is_read && reads(text) && fails(text))
    }

    /// The same, for a test that sees to it that the text is a sentence.
    pub fn shrink_unread(&self, mut best: Sentence<'a>, mut fails: impl FnMut(&str) -> bool) -> Sentence<'a> {
        let rng = &mut Rng::new(0, 0);
        let mut tested = HashSet::new();
        let mut has_shrunk = true;
        while std::mem::take(&mut has_shrunk) {
            let mut index = 0;
            while let Some(edits) = self.edits(&best.derivation, index, rng) {
                let mut smaller = edits
                    .into_iter()
                    .map(|derivation| Sentence { text: self.text(&derivation, Gaps::Needed), derivation });
                let found = smaller.find(|it| {
                    measure(it) < measure(&best) && tested.insert(it.text.clone()) && fails(&it.text)
                });
                match found {
                    Some(sentence) => {
                        best = sentence;
                        has_shrunk = true;
                    }
                    None => index += 1,
                }
                if tested.len() > MOST_TESTS {
                    return best;
                }
            }
        }
        best
    }

    /// What may become of the derivation's `index`th phrase, smallest first, unless it has no such phrase.
    fn edits(&self, derivation: &Derivation<'a>, index: usize, rng: &mut Rng) -> Option<Vec<Derivation<'a>>> {
        let phrases = derivation.phrases();
        let (phrase, extent) = phrases.get(index)?;
        let sizes = self.language.sizes(Direction::Read);
        let inner = phrases[index + 1..].iter().take_while(|(_, inner)| inner.end < extent.end);
        let fitting =
            inner.filter(|(inner, _)| inner.rule.is_some_and(|rule| sizes.covers(phrase.call, rule)));
        let mut edits = Vec::new();
        for (_, inner) in fitting.take(MOST_INNER) {
            edits.push(derivation.replacing(extent.clone(), &derivation.parts[inner.clone()]));
        }
        edits.extend((0..REPLACEMENTS).filter_map(|_| self.replace(derivation, phrase, extent, rng)));
        edits.sort_by_key(Derivation::size);
        Some(edits)
    }

    fn replace(
        &self,
        derivation: &Derivation<'a>,
        phrase: &Phrase<'a>,
        extent: &Range<usize>,
        rng: &mut Rng,
    ) -> Option<Derivation<'a>> {
        let small = self.small_phrase(&phrase.request, rng)?;
        Some(match (&derivation.parts[extent.clone()], &small.parts[..]) {
            ([_, Part::Token(old), _], [_, Part::Token(new), _]) => renamed(derivation, old, new),
            _ => derivation.replacing(extent.clone(), &small.parts),
        })
    }
}

fn renamed<'a>(derivation: &Derivation<'a>, old: &Token, new: &Rc<Token>) -> Derivation<'a> {
    let rename = |part: &Part<'a>| match part {
        Part::Token(token) if token.text == old.text => Part::Token(new.clone()),
        _ => part.clone(),
    };
    Derivation { parts: derivation.parts.iter().map(rename).collect() }
}

/// The text comes last so that, among those of one size, digits replace names, whose declarations can then go.
fn measure<'s>(sentence: &'s Sentence) -> (usize, usize, &'s str) {
    (sentence.derivation.size(), sentence.text.len(), &sentence.text)
}
