//! How much of a run can be left over after a value, so that parsing never steps through a long tally.

use std::collections::{BTreeMap, BTreeSet};

use super::{FormId, Forms, Shape, Typed, rust_code, typed};
use crate::grammar::Item;
use crate::index::Table;

/// What can come next in a text.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Room {
    /// The longest run of each character. An entry holds from its character up to that of the next.
    runs: Vec<(char, u64)>,
    /// Only if a word comes next, and what is before it can be anything.
    pub word: Option<Word>,
}

/// What tells the places of a word in a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Word {
    /// How many marks its first run has.
    pub first_run: u64,
    pub rarest: [Landmark; 2],
    /// The word's last run, which what follows can make longer.
    pub last: Landmark,
    /// A bit for each character that can follow the word, by its code modulo 64.
    pub followers: u64,
}

/// A run of a word, to look for instead of trying the word at each place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Landmark {
    pub mark: char,
    pub count: u32,
    /// How many runs of the word come before it.
    pub runs_before: u32,
}

impl Room {
    /// Ranges of codes, in order, each with its longest run. Those that cannot come next are left out.
    pub fn ranges(&self) -> Vec<(u32, u32, u64)> {
        let ends = self.runs.iter().skip(1).map(|&(next, _)| u32::from(next) - 1).chain([char::MAX.into()]);
        let ranges = self.runs.iter().zip(ends).map(|(&(first, run), last)| (first.into(), last, run));
        // A Rust mark is always a run of its own, so there is nothing to gain by ruling one out.
        ranges.filter(|&(.., run)| run > 0).chain([(rust_code(0), u32::MAX, 1)]).collect()
    }
}

/// The room in which some ranges have a run of their own, and all other characters have `otherwise`.
fn room(ranges: impl Iterator<Item = (char, char, u64)>, otherwise: u64) -> Room {
    let mut room = BTreeMap::from([('\0', otherwise)]);
    for (first, last, run) in ranges {
        room.insert(first, run);
        if let Some(next) = (last..=char::MAX).nth(1) {
            room.entry(next).or_insert(otherwise);
        }
    }
    let mut runs = Vec::from_iter(room);
    runs.dedup_by_key(|(_, run)| *run);
    Room { runs, word: None }
}

impl Forms<'_> {
    /// The longest run of each mark that `items` can start with.
    pub fn room_before(&self, items: &[Typed]) -> Room {
        let ranges = self.languages().leading_run_ranges(&self.pieces(items));
        room(ranges.into_iter().map(|(marks, run)| (*marks.start(), *marks.end(), run)), 0)
    }

    /// The word that `items` start with, and the two runs that are likely to be rarest in it, or its only one twice. Its
    /// first and last runs will not do, since their neighbours can make them longer.
    pub fn first_word(&self, items: &[Typed]) -> Option<Word> {
        let word: Vec<char> = items
            .iter()
            .map_while(|item| if let Typed::Mark(mark) = *item { Some(mark) } else { None })
            .collect();
        let runs: Vec<&[char]> = word.chunk_by(|mark, next| mark == next).collect();
        // A text is mostly values, so a mark is about as common there as in the metarules.
        let uses = |mark: char| {
            let alternatives = self.analysis.grammar.metanotions.values().flat_map(|it| &it.alternatives);
            alternatives.flat_map(|notion| &notion.items).filter(|&&item| item == Item::Mark(mark)).count()
        };
        let mut inner = Vec::from_iter(1..runs.len().saturating_sub(1));
        inner.sort_by_cached_key(|&run| (runs[run].len() == 1, uses(runs[run][0])));
        let rarest = *inner.first()?;
        let landmark = |run: usize| Landmark {
            mark: runs[run][0],
            count: runs[run].len() as u32,
            runs_before: run as u32,
        };
        let followers = self.languages().leading_run_ranges(&self.pieces(&items[word.len()..]));
        let codes = followers
            .into_iter()
            .flat_map(|(marks, _)| (u32::from(*marks.start())..=u32::from(*marks.end())).take(64));
        Some(Word {
            first_run: runs[0].len() as u64,
            rarest: [rarest, inner.get(1).copied().unwrap_or(rarest)].map(landmark),
            last: landmark(runs.len() - 1),
            followers: codes.fold(0, |bits, code| bits | 1 << (code % 64)),
        })
    }

    /// For each form, the longest run of each tally's mark that can follow it in a larger value.
    pub fn rooms(&self) -> Table<FormId, Room> {
        let marks: BTreeSet<char> = self.all.ids().filter_map(|form| Some(self.tally(form)?.mark)).collect();
        let runs: Vec<_> = marks.into_iter().map(|mark| (mark, self.runs_after(mark))).collect();
        let of_form = |form| room(runs.iter().map(|(mark, longest)| (*mark, *mark, longest[form])), u64::MAX);
        self.all.ids().map(of_form).collect()
    }

    fn runs_after(&self, mark: char) -> Table<FormId, u64> {
        let mut longest: Table<FormId, u64> = self.all.ids().map(|_| 0).collect();
        // A field, the form that it can end, and how long a run can come between.
        let mut endings = Vec::new();
        for (outer, form) in self.all.iter() {
            let variants = match &form.shape {
                Shape::Tree(variants) => variants.iter().map(|symbols| typed(symbols)).collect(),
                &Shape::List { element, .. } => {
                    vec![vec![Typed::Form(element), Typed::Form(outer)], vec![Typed::Form(element)]]
                }
                &Shape::Text { syntax: Some(syntax), .. } => vec![vec![Typed::Form(syntax)]],
                _ => Vec::new(),
            };
            for items in variants {
                let pieces = self.pieces(&items);
                for (place, &item) in items.iter().enumerate() {
                    let Typed::Form(inner) = item else { continue };
                    let (run, is_all) = self.languages().leading_run(&pieces[place + 1..], mark);
                    longest[inner] = longest[inner].max(run);
                    endings.extend(is_all.then_some((inner, outer, run)));
                }
            }
        }
        let after = |longest: &Table<FormId, u64>, outer, run| {
            if run > 0 && longest[outer] > 0 { u64::MAX } else { longest[outer] }
        };
        while let Some(&(inner, outer, run)) =
            endings.iter().find(|it| longest[it.0] < after(&longest, it.1, it.2))
        {
            longest[inner] = after(&longest, outer, run);
        }
        longest
    }
}
