//! Fitting a member to a general head: which part of the member each of the head's variables stands for.
//!
//! A variable is bound only to what it is sure to face, or to what it faces once the head's words are laid
//! on the same words of the member. One that stays unbound is matched when the grammar runs.

use std::ops::Range;

use super::draft::{Phrase, phrase, variables_in};
use crate::analysis::{Analysis, Piece};
use crate::grammar::{Grammar, Item, MetaId, VarId, VarSet};
use crate::hash::Set;

/// A member that fits in more ways than this is left to the rule as it is written.
const MOST_FITS: usize = 32;

/// What some variables of a head face.
pub type Fit = Vec<(VarId, Phrase)>;

type Items = [(Item, bool)];

pub struct Fitter<'a> {
    pub analysis: &'a Analysis<'a>,
    /// It has every variable, some of which the analysis may not know.
    pub grammar: &'a Grammar,
    /// The head's variables that are worth binding.
    pub sought: &'a VarSet,
    /// The member's variables that stand for words, and so may hold any of the head's.
    pub phrases: &'a VarSet,
    /// Whether to keep even the matches that find a head's word by accident, as `or` is in `short`.
    pub keeps_accidents: bool,
}

impl Fitter<'_> {
    /// There are none if the two do not match.
    pub fn fits(&self, member: &Items, head: &Items) -> Vec<Fit> {
        let mut fits = vec![Fit::new()];
        let Some(stretches) = self.analysis.languages.stretches(&self.pieces(member), &self.pieces(head))
        else {
            return Vec::new();
        };
        for (ours, theirs) in stretches.iter() {
            fits = product(&fits, &self.fits_of_stretch(&member[ours.clone()], &head[theirs.clone()]));
        }
        if fits.len() > MOST_FITS { vec![Fit::new()] } else { fits }
    }

    fn fits_of_stretch(&self, member: &Items, head: &Items) -> Vec<Fit> {
        let unbound = vec![Fit::new()];
        if !variables_in(head).any(|var| self.sought.contains(&var)) {
            return unbound;
        }
        if let [(Item::Var(var), _)] = *head {
            let language = self.analysis.language(self.grammar.meta_of(var));
            let is_value =
                !member.is_empty() && self.analysis.languages.includes(language, &self.pieces(member));
            return if is_value { vec![vec![(var, member.to_vec())]] } else { unbound };
        }
        let Some(run) = first_run_of_marks(head) else { return unbound };
        let word = &head[run.clone()];
        let is_word = |&start: &usize| {
            let there = member.get(start..start + word.len());
            there.is_some_and(|there| there.iter().zip(word).all(|(ours, theirs)| ours.0 == theirs.0))
        };
        let starts: Vec<usize> = (0..member.len()).filter(is_word).collect();
        if self.keeps_accidents && self.may_spell(member, word, &starts) {
            return unbound;
        }
        let mut fits = Vec::new();
        for start in starts {
            let before = self.fits(&member[..start], &head[..run.start]);
            if !before.is_empty() {
                fits.extend(product(&before, &self.fits(&member[start + word.len()..], &head[run.end..])));
            }
        }
        if fits.is_empty() && self.may_hold(member, word) { unbound } else { fits }
    }

    /// Whether the member's marks can spell the word anywhere but at `starts`.
    fn may_spell(&self, member: &Items, word: &Items, starts: &[usize]) -> bool {
        let any = Piece::Any(self.analysis.any_notion());
        let pattern = [vec![any], self.pieces(word), vec![any]].concat();
        let froms = std::iter::once(0).chain(starts.iter().map(|start| start + 1));
        let tos = starts.iter().map(|start| start + word.len() - 1).chain([member.len()]);
        let mut between = froms.zip(tos).map(|(from, to)| self.pieces(&member[from..to]));
        between.any(|pieces| self.analysis.languages.stretches(&pieces, &pattern).is_some())
    }

    /// Whether a variable of the member can hold one of these words as a word.
    fn may_hold(&self, member: &Items, sought: &Items) -> bool {
        if variables_in(member).any(|var| self.phrases.contains(&var)) {
            return true;
        }
        let sought = words(sought);
        let mut pending: Vec<MetaId> = variables_in(member).map(|var| self.grammar.meta_of(var)).collect();
        let mut seen: Set<MetaId> = pending.iter().copied().collect();
        while let Some(meta) = pending.pop() {
            for alternative in &self.grammar.metanotions[meta].alternatives {
                if words(&phrase(alternative)).iter().any(|word| sought.contains(word)) {
                    return true;
                }
                let inner = alternative.variables().map(|var| self.grammar.meta_of(var));
                pending.extend(inner.filter(|&inner| seen.insert(inner)));
            }
        }
        false
    }

    fn pieces(&self, items: &Items) -> Vec<Piece> {
        let piece = |&(item, _): &(Item, bool)| match item {
            Item::Mark(mark) => Piece::Mark(mark),
            Item::Var(var) => Piece::Any(self.analysis.language(self.grammar.meta_of(var))),
        };
        items.iter().map(piece).collect()
    }
}

fn first_run_of_marks(items: &Items) -> Option<Range<usize>> {
    let is_mark = |item: &(Item, bool)| matches!(item.0, Item::Mark(_));
    let start = items.iter().position(is_mark)?;
    Some(start..start + items[start..].iter().take_while(|item| is_mark(item)).count())
}

fn words(items: &Items) -> Vec<String> {
    let mut words = vec![String::new()];
    for &(item, starts_word) in items {
        let letter = match item {
            Item::Mark(mark) if mark.is_alphanumeric() => Some(mark),
            _ => None,
        };
        if starts_word || letter.is_none() {
            words.push(String::new());
        }
        if let (Some(word), Some(letter)) = (words.last_mut(), letter) {
            word.push(letter);
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// It stops at one more than can be used.
fn product(left: &[Fit], right: &[Fit]) -> Vec<Fit> {
    let pairs = left.iter().flat_map(|one| right.iter().map(move |other| [&one[..], other].concat()));
    pairs.take(MOST_FITS + 1).collect()
}
