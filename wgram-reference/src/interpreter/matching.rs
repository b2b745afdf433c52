//! Matching notions against hypernotions, mark by mark, with the leftmost metanotion shortest first.

use std::collections::HashSet;
use std::ops::{Range, RangeInclusive};

use wgram_compiler::analysis::Tally;
use wgram_compiler::grammar::{Item, VarId, variables};

use super::Interpreter;
use super::languages::Lengths;
use super::marks::{Marks, Values};

/// A hypernotion, and the notion that it must spell.
pub type Equation<'a> = (&'a [Item], Marks);

/// Every way to give the unknowns values so that all the equations hold.
pub struct Matches<'a> {
    interpreter: &'a Interpreter<'a>,
    equations: Vec<Equation<'a>>,
    /// Those that were given, and then one for each guess.
    values: Values,
    guesses: Vec<Guess<'a>>,
    started: bool,
    found: usize,
    /// Without these, a head such as `A B C D x` would take a power of the notion's length to fail.
    dead_ends: HashSet<(Cursor, Values)>,
    /// The equation and the extent of the run that was measured last.
    run: (usize, Range<usize>),
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Cursor {
    equation: usize,
    item: usize,
    at: usize,
}

/// An unknown, and the lengths that it has yet to take.
struct Guess<'a> {
    var: VarId,
    cursor: Cursor,
    lengths: Lengths<'a>,
    known_before: usize,
    found_before: usize,
}

impl<'a> Matches<'a> {
    pub fn new(interpreter: &'a Interpreter<'a>, equations: Vec<Equation<'a>>, values: Values) -> Self {
        let started = !equations.iter().all(ends_alike);
        Matches {
            interpreter,
            equations,
            values,
            guesses: Vec::new(),
            started,
            found: 0,
            dead_ends: HashSet::new(),
            run: (0, 0..0),
        }
    }

    /// Passes what is known, and says whether that reached the end. At an unknown it leaves a guess.
    fn pass(&mut self, mut cursor: Cursor) -> bool {
        while let Some((items, notion)) = self.equations.get(cursor.equation) {
            let mut rest = &notion[cursor.at..];
            for (item, &next) in items.iter().enumerate().skip(cursor.item) {
                let after = match next {
                    Item::Mark(mark) => rest.strip_prefix(mark),
                    Item::Var(var) => match self.values.get(var) {
                        Some(value) => rest.strip_prefix(&**value),
                        None => {
                            self.guess(var, Cursor { item, at: notion.len() - rest.len(), ..cursor });
                            return false;
                        }
                    },
                };
                let Some(after) = after else { return false };
                rest = after;
            }
            if !rest.is_empty() {
                return false;
            }
            cursor = Cursor { equation: cursor.equation + 1, item: 0, at: 0 };
        }
        self.found += 1;
        true
    }

    fn guess(&mut self, var: VarId, cursor: Cursor) {
        if !self.dead_ends.is_empty() && self.dead_ends.contains(&self.outlook(cursor)) {
            return;
        }
        let Interpreter { grammar, languages, .. } = self.interpreter;
        let (items, notion) = self.equations[cursor.equation].clone();
        let items = &items[cursor.item..];
        let rest = notion.slice(cursor.at..notion.len());
        let lengths: Lengths = match languages.tally(grammar.meta_of(var)) {
            None => {
                let (least, most) = self.room(var, items, rest.len()).into_inner();
                let lengths = languages.beginnings(grammar.meta_of(var), rest);
                Box::new(lengths.skip_while(move |&it| it < least).take_while(move |&it| it <= most))
            }
            // A tally can be long, so its lengths come from arithmetic and not from a scan for each guess.
            Some(tally) => {
                let run = self.run_at(cursor, tally.mark);
                let is_of_run = |item: &&Item| match **item {
                    Item::Mark(mark) => mark == tally.mark,
                    Item::Var(it) => {
                        languages.tally(grammar.meta_of(it)).is_some_and(|it| it.mark == tally.mark)
                    }
                };
                let (least, most) = match items.split_at(items.iter().take_while(is_of_run).count()) {
                    (_, [Item::Var(_), ..]) => self.room(var, items, rest.len()).into_inner(),
                    (of_run, _) => self.room(var, of_run, run).into_inner(),
                };
                let width = tally.mark.len_utf8() as u64;
                let is_value = move |length: u64| {
                    length.is_multiple_of(width)
                        && tally.includes(&Tally {
                            least: length / width,
                            most: Some(length / width),
                            ..tally
                        })
                };
                Box::new((least..=most.min(run)).filter(move |&length| is_value(length as u64)))
            }
        };
        self.guesses.push(Guess {
            var,
            cursor,
            lengths,
            known_before: self.values.0.len(),
            found_before: self.found,
        });
    }

    /// The lengths of `var` that may let `items` spell `length` bytes. Often that is just one.
    fn room(&self, var: VarId, items: &[Item], length: usize) -> RangeInclusive<usize> {
        let Interpreter { grammar, languages, .. } = self.interpreter;
        let Some(room) = length.checked_sub(self.values.length(items)) else {
            return RangeInclusive::new(1, 0);
        };
        let times = variables(items).filter(|&other| other == var).count();
        let others = variables(items).filter(|&other| other != var && self.values.get(other).is_none());
        let slack: Option<usize> = others.map(|other| languages.longest(grammar.meta_of(other))).sum();
        slack.map_or(0, |slack| room.saturating_sub(slack).div_ceil(times))..=room / times
    }

    /// The bytes in the run of `mark` that begins at the cursor.
    fn run_at(&mut self, cursor: Cursor, mark: char) -> usize {
        let notion = &self.equations[cursor.equation].1;
        if !notion[cursor.at..].starts_with(mark) {
            return 0;
        }
        if self.run.0 != cursor.equation || !self.run.1.contains(&cursor.at) {
            let end = notion.len() - notion[cursor.at..].trim_start_matches(mark).len();
            self.run = (cursor.equation, cursor.at..end);
        }
        self.run.1.end - cursor.at
    }

    /// All that decides whether the match can be finished from `cursor`.
    fn outlook(&self, cursor: Cursor) -> (Cursor, Values) {
        let ahead = self.equations[cursor.equation..].iter().flat_map(|(items, _)| *items).skip(cursor.item);
        let ahead: Vec<Item> = ahead.copied().filter(|item| matches!(item, Item::Var(_))).collect();
        (cursor, self.values.within(&ahead))
    }
}

impl Iterator for Matches<'_> {
    type Item = Values;

    fn next(&mut self) -> Option<Values> {
        /// Most matches fail too soon for their dead ends to be worth noting.
        const PATIENCE: usize = 64;
        let mut failures = 0;
        let mut matched = !self.started && self.pass(Cursor::default());
        self.started = true;
        while !matched {
            let guess = self.guesses.last_mut()?;
            let Guess { var, cursor, found_before, .. } = *guess;
            self.values.0.truncate(guess.known_before);
            if let Some(length) = guess.lengths.next() {
                let value = self.equations[cursor.equation].1.slice(cursor.at..cursor.at + length);
                self.values.0.push((var, value));
                matched = self.pass(Cursor { item: cursor.item + 1, at: cursor.at + length, ..cursor });
                continue;
            }
            self.guesses.pop();
            failures += 1;
            // Only the third guess and those after it can be come to twice.
            if failures > PATIENCE && self.guesses.len() >= 2 && found_before == self.found {
                self.dead_ends.insert(self.outlook(cursor));
            }
        }
        Some(self.values.clone())
    }
}

/// Whether the marks that end the hypernotion also end the notion, which rules most heads out at once.
fn ends_alike((items, notion): &Equation) -> bool {
    let last_marks = items.iter().rev().take_while(|item| matches!(item, Item::Mark(_)));
    last_marks.zip(notion.chars().rev()).all(|(item, mark)| *item == Item::Mark(mark))
}
