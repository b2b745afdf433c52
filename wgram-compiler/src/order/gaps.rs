//! Leaving stretches out of a member, and out of each head the stretches that face them.

use std::ops::Range;

use super::version::Gaps;
use crate::analysis::{Analysis, LineUp};
use crate::grammar::{CallId, Grammar, Item, MarkClass, RuleId, VarSet};

/// What stands for a gap. No value has it, so that a member and a head are always cut at it.
pub fn mark(grammar: &Grammar) -> char {
    const SHOWN: char = '…';
    const NONCHARACTER: char = '\u{ffff}';
    let is_taken = grammar.metanotions.values().any(|metanotion| {
        let in_class = matches!(&metanotion.class, Some(MarkClass::Chars(all)) if all.iter().any(|it| it.contains(&SHOWN)));
        in_class || metanotion.alternatives.iter().any(|it| it.items.contains(&Item::Mark(SHOWN)))
    });
    if is_taken { NONCHARACTER } else { SHOWN }
}

/// Each way in which the member meets a head.
pub fn ways(analysis: &Analysis, call: CallId, known: &VarSet) -> Vec<(RuleId, LineUp)> {
    let mut ways = Vec::new();
    for &rule in analysis.heads(call).iter() {
        ways.extend(analysis.line_ups(call, rule, known).iter().map(|line_up| (rule, line_up.clone())));
    }
    ways
}

/// The narrowest gaps that hold these places of a member, and at whose edges every way is cut.
pub fn around(ways: &[(RuleId, LineUp)], length: usize, is_left_out: impl Fn(usize) -> bool) -> Gaps {
    let is_cut = |place: &usize| {
        ways.iter().all(|(_, line_up)| line_up.stretches.iter().any(|it| it.member.start == *place))
    };
    let cuts: Vec<usize> = (0..length).filter(is_cut).chain([length]).collect();
    let mut gaps = Gaps::new();
    for piece in cuts.windows(2).filter(|piece| (piece[0]..piece[1]).any(&is_left_out)) {
        match gaps.last_mut() {
            Some(gap) if gap.end == piece[0] => gap.end = piece[1],
            _ => gaps.push(piece[0]..piece[1]),
        }
    }
    gaps
}

/// The part of the head that faces a gap of the member.
pub fn facing(line_up: &LineUp, gap: &Range<usize>) -> Range<usize> {
    let mut within =
        line_up.stretches.iter().filter(|it| it.member.end > gap.start && it.member.start < gap.end);
    let first = within.next().expect("a line-up covers its member");
    first.head.start..within.next_back().unwrap_or(first).head.end
}

pub fn holds(gaps: &Gaps, place: usize) -> bool {
    gaps.iter().any(|gap| gap.contains(&place))
}

/// The variables that occur outside the gaps.
pub fn variables_outside(items: &[Item], gaps: &Gaps) -> VarSet {
    let outside = items.iter().enumerate().filter(|&(place, _)| !holds(gaps, place));
    outside.filter_map(|(_, item)| if let Item::Var(var) = *item { Some(var) } else { None }).collect()
}

/// The subsets, smallest first. Of more than `most` things: none, each one, all but each one, and all.
pub fn subsets<T: Copy>(things: &[T], most: usize) -> Vec<Vec<T>> {
    let those = |test: &dyn Fn(usize) -> bool| -> Vec<T> {
        (0..things.len()).filter(|&at| test(at)).map(|at| things[at]).collect()
    };
    let mut subsets = Vec::new();
    if things.len() <= most {
        subsets.extend((0..1usize << things.len()).map(|bits| those(&|at| bits >> at & 1 == 1)));
    } else {
        subsets.extend((0..things.len()).map(|one| those(&|at| at == one)));
        subsets.extend((0..things.len()).map(|one| those(&|at| at != one)));
        subsets.extend([Vec::new(), things.to_vec()]);
    }
    subsets.sort_by_key(Vec::len);
    subsets
}
