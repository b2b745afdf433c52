//! `std::cell`.

use super::{Outcome, gives, holds};
use crate::value::Stored;
use crate::{Machine, Value};

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn new(machine: &mut Machine<'_>, [item]: [Value; 1]) -> Outcome<1> {
    gives(machine.add_to_store(Stored::Cell, [item]))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn get(machine: &mut Machine<'_>, [cell]: [Value; 1]) -> Outcome<1> {
    gives(machine.heap.word(cell.start()))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn set(machine: &mut Machine<'_>, [cell, item]: [Value; 2]) -> Outcome<0> {
    machine.assign(cell.start(), item);
    holds(true)
}
