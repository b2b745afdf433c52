//! Whether a value is also one of a narrower form that is stored alike.

use super::automaton::{accepts_run, find};
use super::parse;
use crate::definition::{Form, FormId, Symbol, Variant};
use crate::hash::Set;
use crate::{Heap, Stop, Value};

/// After this many parts, a check remembers which it has seen, in case the value shares them.
const FORGETFUL: usize = 256;

/// A value of the form `wide`, which has yet to be checked against `narrow`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Claim {
    wide: FormId,
    narrow: FormId,
    value: Value,
}

/// The verdict, and how many parts of the value it looked at.
pub(crate) fn belongs(
    heap: &mut Heap,
    forms: &[Form],
    wide: FormId,
    narrow: FormId,
    value: Value,
) -> Result<(bool, usize), Stop> {
    let mut next = Some(Claim { wide, narrow, value });
    let mut pending = Vec::new();
    let mut seen = Set::default();
    let mut work = 0;
    while let Some(claim) = next.take().or_else(|| pending.pop()) {
        work += 1;
        if claim.wide == claim.narrow || work > FORGETFUL && !seen.insert(claim) {
            continue;
        } else if !holds_at_top(heap, forms, claim, &mut pending)? {
            return Ok((false, work));
        }
    }
    Ok((true, work))
}

/// Checks all but the parts of a value, and adds a claim for each of those.
fn holds_at_top(heap: &mut Heap, forms: &[Form], claim: Claim, parts: &mut Vec<Claim>) -> Result<bool, Stop> {
    let value = claim.value;
    let mut add_fields = |wide, narrow, fields: &[Value]| {
        let forms = Symbol::fields(wide).zip(Symbol::fields(narrow));
        parts.extend(forms.zip(fields).map(|((wide, narrow), &value)| Claim { wide, narrow, value }));
    };
    Ok(match (&forms[usize::from(claim.wide)], &forms[usize::from(claim.narrow)]) {
        (_, &Form::Tally { mark, automaton, .. }) => accepts_run(automaton, mark, heap.count(value)),
        (_, Form::Finite(values)) => values.contains(value),
        (_, Form::Chars(automaton)) => find(automaton[0].edges, value.number() as u32).is_some(),
        (_, Form::Text { .. }) => parse(heap, forms, claim.narrow, value)?.is_ok(),
        (Form::Wrapper(wide), Form::Wrapper(narrow)) => {
            add_fields(*wide, *narrow, &[value]);
            true
        }
        (Form::Tree(wide), Form::Tree(narrow)) => {
            let twins = Variant::index_of(wide, value).zip(Variant::index_of(narrow, value));
            let Some((wide, narrow)) = twins.map(|(ours, theirs)| (&wide[ours], &narrow[theirs])) else {
                return Ok(false);
            };
            let fields = if wide.is_bare() { std::slice::from_ref(&value) } else { heap.parts(value) };
            add_fields(wide.symbols, narrow.symbols, fields);
            true
        }
        (&Form::List { element: wide, .. }, &Form::List { element: narrow, nullable, .. }) => {
            let list = heap.unpack(value);
            if wide != narrow {
                let list = heap.flatten(list);
                // A caller that tries longer and longer lists has only the last element to find fault with.
                parts.extend(heap.parts(list).iter().map(|&value| Claim { wide, narrow, value }));
            }
            nullable || list.length() > 0
        }
        _ => unreachable!("a subset has the shape of its parent"),
    })
}
