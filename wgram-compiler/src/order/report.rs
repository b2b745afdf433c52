//! What was done to a grammar, read back from the result, for tools to show.

use super::survey::span;
use crate::grammar::{CallId, Grammar, Hypernotion, Item, Member, Origin, Owner, RuleId, VarId};
use crate::source::Span;

/// What a member of a rewritten grammar is there for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// It is written, or is a looser form of what is.
    Written,
    /// It finds values for the written member in whose place it stands.
    Ahead,
    /// It gives the variable each of its values.
    Tries(VarId),
    /// It compares a known value with what the member before it found in its place.
    Compares { known: VarId, found: VarId },
    /// It asks this rule of the compiler's own, whose members stand for it.
    Groups(RuleId),
}

pub fn purpose(grammar: &Grammar, call: CallId) -> Purpose {
    let call = &grammar.calls[call];
    let Some(&[id]) = call.route.as_deref() else { return Purpose::Written };
    let rule = &grammar.rules[id];
    match (rule.origin, &call.notion.variables().collect::<Vec<_>>()[..]) {
        (Origin::Ahead, _) => Purpose::Ahead,
        (Origin::Helper, &[var]) if rule.is_fact() => Purpose::Tries(var),
        (Origin::Helper, &[known, found]) if rule.is_fact() => Purpose::Compares { known, found },
        (Origin::Helper, _) => Purpose::Groups(id),
        (Origin::Written | Origin::Copy(_) | Origin::Sketch, _) => Purpose::Written,
    }
}

/// Whether something is left out of a member or head.
pub fn has_gap(grammar: &Grammar, notion: &Hypernotion) -> bool {
    grammar.gap.is_some_and(|gap| notion.items.contains(&Item::Mark(gap)))
}

/// Whether the alternative is only there to look ahead.
pub fn is_sketch(grammar: &Grammar, owner: Owner) -> bool {
    matches!(owner, Owner::Alternative(rule, _) if matches!(grammar.rules[rule].origin, Origin::Sketch | Origin::Ahead))
}

/// The members that begin to wait when this one goes: they are written before it, and derived after it.
pub fn passed_by<'g>(grammar: &'g Grammar, members: &'g [Member], place: usize) -> Vec<&'g Member> {
    let written = |member: &Member| -> Option<Span> {
        let is_own = matches!(member, Member::Call(call) if purpose(grammar, *call) != Purpose::Written);
        (!is_own && !matches!(member, Member::Commit(_))).then(|| span(grammar, member))
    };
    let furthest_before = members[..place].iter().filter_map(written).max();
    let here = written(&members[place]);
    let is_passed = |member: &&Member| furthest_before < written(member) && written(member) < here;
    let mut passed: Vec<&Member> = members[place + 1..].iter().filter(is_passed).collect();
    passed.sort_by_key(|member| written(member));
    passed
}
