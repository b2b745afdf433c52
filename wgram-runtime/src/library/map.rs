//! `std::map`.

use super::{Outcome, gives, holds, index_of};
use crate::{FormId, Machine, Part, Stop, Value};

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn empty(_: &mut Machine<'_>, []: [Value; 0]) -> Outcome<1> {
    gives(Value::EMPTY_MAP)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn get(machine: &mut Machine<'_>, [map, key]: [Value; 2]) -> Outcome<1> {
    let Some(item) = machine.heap.look_up(map, key) else { return Ok(None) };
    gives(item)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn lacks(machine: &mut Machine<'_>, [map, key]: [Value; 2]) -> Outcome<0> {
    holds(machine.heap.look_up(map, key).is_none())
}

#[inline]
pub fn insert(machine: &mut Machine<'_>, [map, key, item]: [Value; 3]) -> Outcome<1> {
    gives(machine.heap.insert(map, key, item)?)
}

pub fn remove(machine: &mut Machine<'_>, [map, key]: [Value; 2]) -> Outcome<1> {
    gives(machine.heap.remove(map, key))
}

pub fn merge(machine: &mut Machine<'_>, [under, over]: [Value; 2]) -> Outcome<1> {
    // The pairs of the smaller go into the larger.
    let is_under_smaller = machine.heap.map_size(under) < machine.heap.map_size(over);
    let [smaller, mut merged] = if is_under_smaller { [under, over] } else { [over, under] };
    for pair in machine.heap.pairs(smaller) {
        machine.round()?;
        let [key, item] = machine.heap.pair_at(pair);
        let is_hidden = is_under_smaller && machine.heap.look_up(over, key).is_some();
        if !is_hidden {
            merged = machine.heap.insert(merged, key, item)?;
        }
    }
    gives(merged)
}

#[inline]
pub fn size(machine: &mut Machine<'_>, [map]: [Value; 1]) -> Outcome<1> {
    gives(Value::from_index(machine.heap.map_size(map)))
}

/// The compiler adds the last argument: the form of the keys.
pub fn pair(machine: &mut Machine<'_>, [map, place, form]: [Value; 3]) -> Outcome<2> {
    let place = index_of(machine, place);
    if place >= machine.heap.map_size(map) {
        return Ok(None);
    } else if machine.heap.listing(map).is_none() {
        list(machine, map, form.number() as FormId)?;
    }
    Ok(machine.heap.listing(map).map(|pairs| machine.heap.pair_at(pairs[place])))
}

/// Sorts a map's pairs by the marks of their keys.
fn list(machine: &mut Machine<'_>, map: Value, form: FormId) -> Result<(), Stop> {
    let mut spelt = Vec::new();
    for pair in machine.heap.pairs(map) {
        let [key, _] = machine.heap.pair_at(pair);
        let text = machine.spell(&[Part::Value(form, key)])?;
        machine.count_rounds(text.length())?;
        spelt.push((text, pair));
    }
    spelt.sort_by(|one, other| machine.heap.order_texts(one.0, other.0));
    machine.heap.keep_listing(map, spelt.into_iter().map(|(_, pair)| pair).collect());
    Ok(())
}
