//! Tallies, matched by arithmetic.

use super::{Atom, Equation, Matcher, Progress, SOLVED, SlotId};
use crate::analysis::Tally;
use crate::ir::ops::{Action, Kind, Local, Ratio, Sum};

/// A known number of marks, facing marks and tallies.
pub(super) struct Tallies {
    mark: char,
    whole: Sum,
    pattern: Vec<Atom>,
}

/// A slot of the pattern, how often it occurs there, and its values.
type Unknown = (SlotId, u64, Tally);

impl Matcher<'_> {
    pub(super) fn tallies_facing(&mut self, mark: char, known: &[Atom], pattern: &[Atom]) -> Equation {
        let whole = self.sum(known);
        if let [Atom::Known(local)] = *known {
            self.scope.matched.push((local, pattern.to_vec()));
        }
        Equation::Tallies(Tallies { mark, whole, pattern: pattern.to_vec() })
    }

    pub(super) fn tallies(&mut self, equation: Tallies, forced: bool) -> Progress {
        let pattern = self.resolve(&equation.pattern);
        let (whole, mut part) = (equation.whole.clone(), self.sum(&pattern));
        let unknowns = self.unknown_tallies(&pattern);
        // What the unknowns other than one can add up to: at least, and how much more.
        let others = |slot: SlotId| {
            let others = unknowns.iter().filter(move |unknown| unknown.0 != slot);
            let slack: Option<u64> =
                others.clone().map(|&(_, times, it)| Some(times * (it.most? - it.least))).sum();
            (others.map(|&(_, times, it)| times * it.least).sum::<u64>(), slack)
        };
        let determined =
            unknowns.iter().find(|&&(slot, times, _)| others(slot).1.is_some_and(|slack| slack < times));
        let Some(&(slot, divisor, tally)) = determined.or(unknowns.first()) else {
            self.test(Action::Balance(whole, part));
            return SOLVED;
        };
        let (least, slack) = others(slot);
        part.constant += least;
        let ratio = Ratio { whole, part, divisor };
        let kind = Kind::Value(self.scope.slots[slot].form);
        let count = match (&ratio.whole.terms[..], determined) {
            (&[(1, local)], Some(_))
                if ratio.whole.constant == 0 && ratio.part == Sum::default() && divisor == 1 =>
            {
                local
            }
            (_, Some(_)) => self.define(kind, Action::Quotient { ratio, exact: slack == Some(0) }),
            (_, None) if forced => self.define(kind, Action::Counts { ratio, slack, most: tally.most }),
            (_, None) => return Progress::Blocked(Equation::Tallies(equation)),
        };
        self.bind_count(slot, count, Tally { mark: equation.mark, ..tally });
        if unknowns.len() == 1 && slack == Some(0) {
            SOLVED
        } else {
            Progress::Made(vec![Equation::Tallies(equation)])
        }
    }

    fn unknown_tallies(&self, pattern: &[Atom]) -> Vec<Unknown> {
        let mut unknowns: Vec<Unknown> = Vec::new();
        for &atom in pattern {
            let Atom::Slot(slot) = atom else { continue };
            match unknowns.iter_mut().find(|unknown| unknown.0 == slot) {
                Some(unknown) => unknown.1 += 1,
                None => unknowns
                    .extend(self.forms.tally(self.scope.slots[slot].form).map(|tally| (slot, 1, tally))),
            }
        }
        unknowns
    }

    fn bind_count(&mut self, slot: SlotId, count: Local, tally: Tally) {
        if tally != Tally::any(tally.mark) {
            self.test(Action::Within(count, tally));
        }
        self.bind_alias(slot, count);
    }
}
