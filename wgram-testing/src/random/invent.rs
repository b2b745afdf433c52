//! Random values of metanotions, for those that no phrase determines.

use std::ops::RangeInclusive;

use wgram_compiler::grammar::{Grammar, Hypernotion, Item, MarkClass, MetaId};
use wgram_compiler::index::Table;
use wgram_reference::interpreter::Marks;

use super::rng::Rng;

const PRINTABLE: RangeInclusive<char> = ' '..='~';
/// How often a character is printable ASCII, in percent, if it can be. Most of a wide class is unreadable.
const PRINTABLE_SHARE: usize = 95;
/// The height of what has no value.
const NEVER: usize = usize::MAX;

/// For each metanotion, the values that a sentence has used so far.
pub type Seen = Table<MetaId, Vec<Marks>>;

pub struct Inventor<'a> {
    grammar: &'a Grammar,
    /// The least depth of a derivation from each metarule.
    heights: Table<MetaId, usize>,
}

impl<'a> Inventor<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let heights = grammar.metanotions.values().map(|meta| if meta.class.is_some() { 0 } else { NEVER });
        let mut inventor = Inventor { grammar, heights: heights.collect() };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (id, meta) in grammar.metanotions.iter() {
                let lowest = meta.alternatives.iter().map(|it| inventor.height(it)).min();
                if let Some(lowest) = lowest.filter(|&lowest| lowest < inventor.heights[id]) {
                    inventor.heights[id] = lowest;
                    changed = true;
                }
            }
        }
        inventor
    }

    fn height(&self, alternative: &Hypernotion) -> usize {
        let inner = alternative.variables().map(|var| self.heights[self.grammar.meta_of(var)]);
        inner.max().unwrap_or(0).saturating_add(1)
    }

    /// A value that grows about `growth` times beyond the smallest. A Rust value cannot be made up, so it must
    /// be one that has been seen.
    pub fn value(&self, meta: MetaId, mut growth: usize, seen: &Seen, rng: &mut Rng) -> Option<Marks> {
        let mut marks = String::new();
        let mut pending: Vec<Item> = Vec::new();
        let mut next = meta;
        loop {
            match &self.grammar.metanotions[next].class {
                Some(MarkClass::Chars(ranges)) => marks.push(character(ranges, rng)?),
                Some(MarkClass::Rust(_)) => marks.push_str(rng.pick(&seen[next])?),
                None => pending.extend(self.alternative(next, &mut growth, rng)?.items.iter().rev()),
            }
            next = loop {
                match pending.pop() {
                    Some(Item::Mark(mark)) => marks.push(mark),
                    Some(Item::Var(var)) => break self.grammar.meta_of(var),
                    None => return Some(marks.into()),
                }
            };
        }
    }

    fn alternative(&self, meta: MetaId, growth: &mut usize, rng: &mut Rng) -> Option<&'a Hypernotion> {
        let alternatives = self.grammar.metanotions[meta].alternatives.iter();
        let (lowest, higher): (Vec<_>, Vec<_>) = alternatives
            .filter(|it| self.height(it) != NEVER)
            .partition(|it| self.height(it) == self.heights[meta]);
        let grows = !higher.is_empty() && rng.between(0, *growth) > 0;
        *growth -= usize::from(grows);
        let mut choices = if grows { higher } else { lowest };
        let is_printable = |alternative: &&Hypernotion| {
            alternative
                .items
                .iter()
                .all(|item| !matches!(item, Item::Mark(mark) if !PRINTABLE.contains(mark)))
        };
        if choices.iter().any(is_printable) && rng.chance(PRINTABLE_SHARE) {
            choices.retain(is_printable);
        }
        rng.take(&mut choices)
    }
}

fn character(ranges: &[RangeInclusive<char>], rng: &mut Rng) -> Option<char> {
    let printable = Vec::from_iter(PRINTABLE.filter(|mark| ranges.iter().any(|range| range.contains(mark))));
    if !printable.is_empty() && rng.chance(PRINTABLE_SHARE) {
        return rng.pick(&printable).copied();
    }
    let range = rng.pick(ranges)?;
    // The ends of a range are where two implementations are likeliest to differ.
    let code = match rng.between(0, 3) {
        0 => *range.start() as usize,
        1 => *range.end() as usize,
        _ => rng.between(*range.start() as usize, *range.end() as usize),
    };
    Some(char::from_u32(code as u32).unwrap_or(*range.start()))
}
