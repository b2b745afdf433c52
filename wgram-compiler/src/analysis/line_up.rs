//! Lining a member up against a head, which is part of what a grammar means.
//!
//! The two are first cut wherever every match agrees. A stretch that still holds an unknown is then cut at
//! as many marks of shared words as it can be, which gives up the matches that find such a word inside a
//! metanotion. Known stretches that this leaves side by side are joined again, so they lose nothing.
//!
//! Blanks mean nothing, so a word here is a whole run of letters and digits, or any other one mark. Marks that
//! face each other without being a word of either side may do so by accident, and are cut at only if that
//! lets a metanotion be matched before the members are derived.

use std::ops::Range;

use super::facing::{Faces, Facing, Move, Pair};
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

type Way = Vec<Stretch>;

/// Which marks that face each other may be cut at.
#[derive(Clone, Copy, PartialEq)]
enum Cuts {
    AtWords,
    AtAnyMarks,
}

pub struct Liner<'a> {
    pub languages: &'a Languages,
    pub member: &'a [Piece],
    pub head: &'a [Piece],
    /// For each item of the member.
    pub unknown: &'a [bool],
}

impl Liner<'_> {
    pub fn line_ups(&self) -> Vec<LineUp> {
        let Some(forced) = self.cut(&(0..self.member.len(), 0..self.head.len())) else {
            return Vec::new();
        };
        let ways = refine(forced, |stretch| self.cut_unknown(stretch));
        ways.into_iter().map(|stretches| LineUp { stretches }).collect()
    }

    /// Cuts wherever every match agrees.
    fn cut(&self, faces: &Faces) -> Option<Way> {
        let shift = |range: Range<usize>, by: usize| range.start + by..range.end + by;
        let stretches =
            self.languages.stretches(&self.member[faces.0.clone()], &self.head[faces.1.clone()])?;
        let stretches = stretches.iter().cloned().map(|(member, head)| {
            let (member, head) = (shift(member, faces.0.start), shift(head, faces.1.start));
            Stretch { known: !self.unknown[member.clone()].contains(&true), member, head }
        });
        Some(stretches.collect())
    }

    fn cut_unknown(&self, whole: Stretch) -> Vec<Way> {
        let at_any_marks = |stretch: Stretch| {
            let ways = self.cut_at(&stretch, Cuts::AtAnyMarks);
            let is_worth_it = ways.iter().flatten().any(|it| self.is_matched_early(it));
            if is_worth_it { ways } else { vec![vec![stretch]] }
        };
        let mut ways = Vec::new();
        for way in self.cut_at(&whole, Cuts::AtWords).into_iter().flat_map(|way| refine(way, at_any_marks)) {
            let way = self.join_known(&way);
            if !ways.contains(&way) && ways.len() < MOST_WAYS {
                ways.push(way);
            }
        }
        ways
    }

    fn cut_at(&self, whole: &Stretch, cuts: Cuts) -> Vec<Way> {
        let mut ways = Vec::new();
        for pairs in self.best_pairings(whole, cuts) {
            let mut way = Vec::new();
            let mut from = (whole.member.start, whole.head.start);
            for (member, head) in pairs.into_iter().chain([(whole.member.end, whole.head.end)]) {
                way.extend(self.cut(&(from.0..member, from.1..head)).unwrap_or_default());
                if member < whole.member.end {
                    way.push(Stretch { member: member..member + 1, head: head..head + 1, known: true });
                }
                from = (member + 1, head + 1);
            }
            if self.only_loses(&way) {
                return vec![vec![whole.clone()]];
            }
            ways.push(way);
        }
        ways
    }

    /// Whether the stretch matches a metanotion, of either side, against something that is known.
    fn is_matched_early(&self, stretch: &Stretch) -> bool {
        let (member, head) = self.sides(stretch);
        stretch.known && (has_metanotion(member) || has_metanotion(head))
    }

    /// Whether the cuts force an unknown to be empty, and tell the head nothing in return. That is so for
    /// `DATA datum VALUE` facing `datum VALUE DATA`, where the word is part of a list, and divides nothing.
    fn only_loses(&self, way: &[Stretch]) -> bool {
        let empties_unknown = |it: &Stretch| !it.known && it.head.is_empty();
        let tells_head = |it: &Stretch| it.known && !it.member.is_empty() && has_metanotion(self.sides(it).1);
        way.iter().any(empties_unknown) && !way.iter().any(tells_head)
    }

    fn join_known(&self, way: &[Stretch]) -> Way {
        let joined = way.chunk_by(|a, b| a.known && b.known).flat_map(|run| match run {
            [first, .., last] => {
                let faces = (first.member.start..last.member.end, first.head.start..last.head.end);
                self.cut(&faces).unwrap_or_default()
            }
            _ => run.to_vec(),
        });
        joined.collect()
    }

    fn sides(&self, stretch: &Stretch) -> (&[Piece], &[Piece]) {
        (&self.member[stretch.member.clone()], &self.head[stretch.head.clone()])
    }

    /// The longest lists of marks to cut at that can all face each other in one match.
    fn best_pairings(&self, within: &Stretch, cuts: Cuts) -> Vec<Vec<Pair>> {
        let (member, head) = self.sides(within);
        let share_a_mark = member.iter().any(|piece| matches!(piece, Piece::Mark(_)) && head.contains(piece));
        let Some(facing) = share_a_mark.then(|| Facing::new(self.languages, member, head)).flatten() else {
            return vec![Vec::new()];
        };
        // For each node, the longest lists on the way from it to the end.
        let mut best: Vec<Vec<Vec<Pair>>> = vec![vec![Vec::new()]; facing.nodes.len()];
        for &Move { from, to, pair } in facing.moves.iter().rev() {
            let pair = pair.map(|(member, head)| (within.member.start + member, within.head.start + head));
            let pair = pair.filter(|&pair| self.may_cut(pair, cuts));
            let length = best[to][0].len() + usize::from(pair.is_some());
            if length == 0 || length < best[from][0].len() {
                continue;
            }
            let lists: Vec<Vec<Pair>> =
                best[to].iter().map(|rest| pair.iter().chain(rest).copied().collect()).collect();
            let known = &mut best[from];
            known.retain(|list| list.len() == length);
            known.extend(lists);
            known.sort();
            known.dedup();
            known.truncate(MOST_WAYS);
        }
        best.swap_remove(0)
    }

    fn may_cut(&self, (member, head): Pair, cuts: Cuts) -> bool {
        let (Piece::Mark(mark), Piece::Mark(_)) = (self.member[member], self.head[head]) else {
            return false;
        };
        let is_word = || {
            // One letter of a member is too often found inside a head's word.
            shared_word(self.head, head, self.member, member).is_some()
                || shared_word(self.member, member, self.head, head).is_some_and(|word| word.len() > 1)
        };
        (cuts == Cuts::AtAnyMarks || is_word())
            && !self.is_in_tally(self.member, member, mark)
            && !self.is_in_tally(self.head, head, mark)
    }

    /// Whether the mark at this place is in a run that is next to a tally of it.
    fn is_in_tally(&self, side: &[Piece], place: usize, mark: char) -> bool {
        let is_other = |piece: &&Piece| **piece != Piece::Mark(mark);
        let neighbours = [side[..place].iter().rev().find(is_other), side[place..].iter().find(is_other)];
        neighbours.into_iter().flatten().any(|&piece| match piece {
            Piece::Any(language) => self.languages.get(language).tally().is_some_and(|it| it.mark == mark),
            Piece::Mark(_) => false,
        })
    }
}

/// Every way of putting, for each stretch that holds an unknown, one of those that `finer` gives.
fn refine(way: Way, finer: impl Fn(Stretch) -> Vec<Way>) -> Vec<Way> {
    let mut ways = vec![Vec::new()];
    for stretch in way {
        if stretch.known {
            ways.iter_mut().for_each(|way| way.push(stretch.clone()));
        } else {
            let finer = finer(stretch);
            let joined = ways.iter().flat_map(|way| finer.iter().map(move |more| [&way[..], more].concat()));
            ways = joined.take(MOST_WAYS).collect();
        }
    }
    ways
}

fn has_metanotion(pieces: &[Piece]) -> bool {
    pieces.iter().any(|piece| matches!(piece, Piece::Any(_)))
}

/// The word of `side` at `place`, if all of it faces marks of `other` when `place` faces `facing`.
fn shared_word(side: &[Piece], place: usize, other: &[Piece], facing: usize) -> Option<Range<usize>> {
    let is_letter = |place: usize| matches!(side[place], Piece::Mark(mark) if mark.is_alphanumeric());
    let is_break = |&place: &usize| !is_letter(place) || !is_letter(place - 1);
    let start = (1..=place).rev().find(is_break).unwrap_or(0);
    let word = start..(place + 1..side.len()).find(is_break).unwrap_or(side.len());
    let there = &other[facing.checked_sub(place - start)?..];
    there.starts_with(&side[word.clone()]).then_some(word)
}
