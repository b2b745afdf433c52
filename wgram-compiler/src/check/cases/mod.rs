//! The checks that ask which notions some heads match between them: one for too few, and one for too many.

mod cover;
pub mod missing;
mod search;
mod term;
pub mod unreachable;

use std::cell::Cell;
use std::ops::Range;

use crate::analysis::{Analysis, LineUp};
use search::{Candidate, Case, Faces, Outcome, Search};
use term::Hole;

/// Searches share an allowance of work, in steps of matching, so that a grammar's check is quick.
struct Allowance {
    each: usize,
    left: usize,
}

impl Allowance {
    fn search(
        &mut self,
        analysis: &Analysis,
        case: Case,
        unknown: &[Hole],
        candidates: &[Candidate],
    ) -> Outcome {
        // An easy search is never starved by the hard ones before it.
        let allowed = self.each.min(self.left).max(self.each / 20);
        let effort = Cell::new(allowed);
        let outcome = Search::new(analysis, candidates, unknown, &effort).run(case);
        self.left = self.left.saturating_sub(allowed - effort.get());
        outcome
    }
}

/// The member's items and the head's in each run of known stretches.
fn known_runs(line_up: &LineUp) -> Vec<Faces> {
    let runs = line_up.stretches.chunk_by(|one, next| one.known == next.known).filter(|run| run[0].known);
    let join = |first: &Range<usize>, last: &Range<usize>| first.start..last.end;
    let ends = runs.map(|run| (&run[0], &run[run.len() - 1]));
    ends.map(|(first, last)| (join(&first.member, &last.member), join(&first.head, &last.head))).collect()
}
