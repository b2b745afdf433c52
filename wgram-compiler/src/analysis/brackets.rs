//! Which languages keep their round brackets balanced. No automaton can say that of a nested metanotion.

use super::automaton::Automaton;
use super::letter::Letter;
use crate::grammar::{Grammar, Hypernotion, Item, MarkClass, MetaId, Metanotion};
use crate::graph::reaching;
use crate::index::Table;

/// How many brackets are open. Part of a hypernotion may close more than it opens.
pub type Depth = i32;

/// What a mark adds to the depth.
pub fn nesting(mark: char) -> Depth {
    match mark {
        '(' => 1,
        ')' => -1,
        _ => 0,
    }
}

/// For each metanotion, whether its metarules show that all its values are balanced.
pub fn balanced_metanotions(grammar: &Grammar) -> Table<MetaId, bool> {
    let is_unbalanced = |metanotion: &Metanotion| match &metanotion.class {
        Some(MarkClass::Chars(ranges)) => ranges.iter().any(|it| it.contains(&'(') || it.contains(&')')),
        _ => !metanotion.alternatives.iter().all(has_balanced_marks),
    };
    let unbalanced = grammar.metanotions.values().map(is_unbalanced).collect();
    reaching(&grammar.metarule_graph(), unbalanced).into_iter().map(|unbalanced| !unbalanced).collect()
}

fn has_balanced_marks(notion: &Hypernotion) -> bool {
    let end = notion.items.iter().try_fold(0, |depth, item| match *item {
        Item::Mark(mark) => Some(depth + nesting(mark)).filter(|&depth| depth >= 0),
        Item::Var(_) => Some(depth),
    });
    end == Some(0)
}

/// Whether every notion that the automaton accepts is balanced.
pub fn is_balanced(automaton: &Automaton) -> bool {
    let mut depths = vec![None; automaton.states().len()];
    depths[0] = Some(0);
    // States are numbered breadth first, so each has a depth by its turn.
    for state in automaton.states() {
        let Some(depth) = depths[state as usize] else { return false };
        if depth < 0 || depth > 0 && automaton.accepts(state) {
            return false;
        }
        for step in automaton.transitions(state) {
            let has_bracket = step.first <= Letter::of(')') && Letter::of('(') <= step.last;
            if has_bracket && step.first != step.last {
                return false;
            }
            let after = depth + step.first.as_char().map_or(0, nesting);
            if *depths[step.to as usize].get_or_insert(after) != after {
                return false;
            }
        }
    }
    true
}
