//! Lining a member up against a head, which is part of what a grammar means.
//!
//! The two are first cut wherever every match agrees. A stretch that still holds an unknown is then cut at
//! as many marks of shared words as it can be, which gives up the matches that find such a word inside a
//! metanotion. Known stretches that this leaves side by side are joined again, so they lose nothing.

use std::ops::Range;

use super::facing::{Faces, Facing, Pair};
use super::languages::{Languages, Piece};

/// Ways of lining up beyond this many are not sought.
const MOST_WAYS: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LineUp {
    /// From the left, covering the member and the head.
    pub stretches: Vec<Stretch>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stretch {
    pub member: Range<usize>,
    pub head: Range<usize>,
    /// Whether the member's side holds no unknown.
    pub known: bool,
}

pub struct Side<'a> {
    pub pieces: &'a [Piece],
    pub starts_word: &'a [bool],
}

pub struct Liner<'a> {
    pub languages: &'a Languages,
    pub member: Side<'a>,
    pub head: Side<'a>,
    /// For each item of the member.
    pub unknown: &'a [bool],
}

impl Liner<'_> {
    pub fn line_ups(&self) -> Vec<LineUp> {
        let Some(stretches) = self.cut(&(0..self.member.pieces.len(), 0..self.head.pieces.len())) else {
            return Vec::new();
        };
        let mut ways = vec![Vec::new()];
        for stretch in stretches {
            let finer = if stretch.known { vec![vec![stretch]] } else { self.cut_at_words(stretch) };
            let joined = ways.iter().flat_map(|way| finer.iter().map(move |more| [&way[..], more].concat()));
            ways = joined.take(MOST_WAYS).collect();
        }
        ways.into_iter().map(|stretches| LineUp { stretches }).collect()
    }

    /// Cuts wherever every match agrees.
    fn cut(&self, faces: &Faces) -> Option<Vec<Stretch>> {
        let shift = |range: Range<usize>, by: usize| range.start + by..range.end + by;
        let stretches = self
            .languages
            .stretches(&self.member.pieces[faces.0.clone()], &self.head.pieces[faces.1.clone()])?;
        let stretches = stretches.iter().cloned().map(|(member, head)| {
            let (member, head) = (shift(member, faces.0.start), shift(head, faces.1.start));
            Stretch { known: !self.unknown[member.clone()].contains(&true), member, head }
        });
        Some(stretches.collect())
    }

    fn cut_at_words(&self, whole: Stretch) -> Vec<Vec<Stretch>> {
        let mut ways = Vec::new();
        for pairs in self.best_pairings(&whole) {
            let (mut way, mut from) = (Vec::new(), (whole.member.start, whole.head.start));
            for (member, head) in pairs.into_iter().chain([(whole.member.end, whole.head.end)]) {
                way.extend(self.cut(&(from.0..member, from.1..head)).unwrap_or_default());
                if member < whole.member.end {
                    way.push(Stretch { member: member..member + 1, head: head..head + 1, known: true });
                }
                from = (member + 1, head + 1);
            }
            if self.only_loses(&way) {
                return vec![vec![whole]];
            }
            let way = self.join_known(&way);
            if !ways.contains(&way) {
                ways.push(way);
            }
        }
        ways
    }

    /// Whether the cuts force an unknown to be empty, and tell the head nothing in return. That is so for
    /// `DATA datum VALUE` facing `datum VALUE DATA`, where the word is part of a list, and divides nothing.
    fn only_loses(&self, way: &[Stretch]) -> bool {
        let binds =
            |it: &Stretch| self.head.pieces[it.head.clone()].iter().any(|p| matches!(p, Piece::Any(_)));
        way.iter().any(|it| !it.known && it.head.is_empty())
            && !way.iter().any(|it| it.known && !it.member.is_empty() && binds(it))
    }

    fn join_known(&self, way: &[Stretch]) -> Vec<Stretch> {
        let joined = way.chunk_by(|a, b| a.known && b.known).flat_map(|run| match run {
            [first, .., last] => {
                let faces = (first.member.start..last.member.end, first.head.start..last.head.end);
                self.cut(&faces).unwrap_or_default()
            }
            _ => run.to_vec(),
        });
        joined.collect()
    }

    /// The longest lists of word marks that can all face each other in one match.
    fn best_pairings(&self, within: &Stretch) -> Vec<Vec<Pair>> {
        let (member, head) =
            (&self.member.pieces[within.member.clone()], &self.head.pieces[within.head.clone()]);
        let has_marks = |pieces: &[Piece]| pieces.iter().any(|piece| matches!(piece, Piece::Mark(_)));
        let facing =
            (has_marks(member) && has_marks(head)).then(|| Facing::new(self.languages, member, head));
        let Some(facing) = facing.flatten() else { return vec![Vec::new()] };
        // For each node, the longest lists on the way from it to the end.
        let mut best: Vec<Vec<Vec<Pair>>> = vec![vec![Vec::new()]; facing.nodes];
        for &(from, to, pair) in facing.moves.iter().rev() {
            let pair = pair.map(|(member, head)| (within.member.start + member, within.head.start + head));
            let pair = pair.filter(|&pair| self.is_word(pair));
            let lists: Vec<Vec<Pair>> =
                best[to].iter().map(|rest| pair.iter().chain(rest).copied().collect()).collect();
            let (longest, known) = (lists[0].len().max(best[from][0].len()), &mut best[from]);
            known.extend(lists);
            known.retain(|list| list.len() == longest);
            known.sort();
            known.dedup();
            known.truncate(MOST_WAYS);
        }
        best.swap_remove(0)
    }

    /// Whether two facing items are marks of a shared word, rather than of a tally or by accident.
    fn is_word(&self, (member, head): Pair) -> bool {
        let (Piece::Mark(mark), Piece::Mark(_)) = (self.member.pieces[member], self.head.pieces[head]) else {
            return false;
        };
        let shared = |side: &Side, at: usize, other: &Side, facing: usize, least: usize| {
            let word = side.word_at(at);
            let there = facing.checked_sub(at - word.start).and_then(|start| other.pieces.get(start..));
            word.len() >= least && there.is_some_and(|there| there.starts_with(&side.pieces[word]))
        };
        let in_tally = |side: &Side, at: usize| {
            let other = |piece: &&Piece| **piece != Piece::Mark(mark);
            let sides = [side.pieces[..at].iter().rev().find(other), side.pieces[at..].iter().find(other)];
            sides.into_iter().flatten().any(|&piece| match piece {
                Piece::Any(language) => {
                    self.languages.get(language).tally().is_some_and(|it| it.mark == mark)
                }
                Piece::Mark(_) => false,
            })
        };
        (shared(&self.head, head, &self.member, member, 1)
            || shared(&self.member, member, &self.head, head, 2))
            && !in_tally(&self.member, member)
            && !in_tally(&self.head, head)
    }
}

impl Side<'_> {
    fn word_at(&self, place: usize) -> Range<usize> {
        let is_letter =
            |place: usize| matches!(self.pieces[place], Piece::Mark(mark) if mark.is_alphanumeric());
        let is_break = |&place: &usize| self.starts_word[place] || !is_letter(place) || !is_letter(place - 1);
        let start = (1..=place).rev().find(is_break).unwrap_or(0);
        start..(place + 1..self.pieces.len()).find(is_break).unwrap_or(self.pieces.len())
    }
}
