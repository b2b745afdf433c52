//! What tells most pairs of hypernotions apart at a glance: their outer marks, and which marks are neighbours.

use super::automaton::{Automaton, Transition};
use super::languages::{Languages, Piece};
use super::letter::Letter;

/// A set of marks, in which several share each bit.
type Marks = u32;

/// Which marks the notions of a language can start and end with, and which can follow which.
#[derive(Clone, Copy, Default)]
pub struct Neighbours {
    first: Marks,
    last: Marks,
    nullable: bool,
    after: [Marks; 32],
}

fn bit(mark: char) -> usize {
    Letter::of(mark).0 as usize % 32
}

fn marks(step: &Transition) -> Marks {
    (step.first.0..=step.last.0).take(32).fold(0, |marks, letter| marks | 1 << (letter % 32))
}

impl Neighbours {
    pub fn of(automaton: &Automaton) -> Self {
        let leaving = |state| automaton.transitions(state).iter().fold(0, |all, edge| all | marks(edge));
        let leaving: Vec<Marks> = automaton.states().map(leaving).collect();
        let mut neighbours =
            Neighbours { first: leaving[0], nullable: automaton.is_nullable(), ..Self::default() };
        for edge in automaton.states().flat_map(|state| automaton.transitions(state)) {
            neighbours.join(marks(edge), leaving[edge.to as usize]);
            neighbours.last |= if automaton.accepts(edge.to) { marks(edge) } else { 0 };
        }
        neighbours
    }

    fn join(&mut self, mut before: Marks, after: Marks) {
        while before != 0 {
            self.after[before.trailing_zeros() as usize] |= after;
            before &= before - 1;
        }
    }

    /// Goes on with a piece that starts and ends with these marks.
    fn append(&mut self, first: Marks, last: Marks, nullable: bool) {
        self.join(self.last, first);
        self.first |= if self.nullable { first } else { 0 };
        self.last = if nullable { self.last | last } else { last };
        self.nullable &= nullable;
    }
}

pub struct Outline {
    pub pieces: Vec<Piece>,
    possible: Neighbours,
    /// The neighbours that every one of its notions has.
    certain: Vec<(usize, Marks)>,
}

impl Outline {
    pub fn new(languages: &Languages, pieces: Vec<Piece>) -> Self {
        let mut possible = Neighbours { nullable: true, ..Neighbours::default() };
        for &piece in &pieces {
            match piece {
                Piece::Mark(mark) => possible.append(1 << bit(mark), 1 << bit(mark), false),
                Piece::Any(language) => {
                    let inner = languages.neighbours(language);
                    possible.after = std::array::from_fn(|mark| possible.after[mark] | inner.after[mark]);
                    possible.append(inner.first, inner.last, inner.nullable);
                }
            }
        }
        let certain = pieces.windows(2).filter_map(|pair| match *pair {
            [Piece::Mark(one), Piece::Mark(next)] => Some((bit(one), 1 << bit(next))),
            _ => None,
        });
        Outline { certain: certain.collect(), pieces, possible }
    }

    fn can_be(&self, other: &Outline) -> bool {
        for &(mark, next) in &other.certain {
            if self.possible.after[mark] & next == 0 {
                return false;
            }
        }
        true
    }

    pub fn overlaps(&self, other: &Outline, languages: &Languages) -> bool {
        let (ours, theirs) = (&self.possible, &other.possible);
        let ends_agree = ours.first & theirs.first != 0 && ours.last & theirs.last != 0;
        if !(ends_agree || ours.nullable && theirs.nullable) || !self.can_be(other) || !other.can_be(self) {
            return false;
        }
        let differ = |(one, other): (&Piece, &Piece)| match (one, other) {
            (Piece::Mark(one), Piece::Mark(other)) => Some(one != other),
            _ => None,
        };
        let (ours, theirs) = (&self.pieces, &other.pieces);
        !ours.iter().zip(theirs).map_while(differ).any(|differs| differs)
            && !ours.iter().rev().zip(theirs.iter().rev()).map_while(differ).any(|differs| differs)
            && languages.stretches(ours, theirs).is_some()
    }
}
