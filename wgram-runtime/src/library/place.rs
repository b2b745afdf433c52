//! `std::place`.

use super::{Outcome, gives};
use crate::{Machine, Value};

#[inline]
pub fn here(machine: &mut Machine<'_>, []: [Value; 0]) -> Outcome<1> {
    Ok(machine.here().map(|place| [Value::from_place(place)]))
}

pub fn line(machine: &mut Machine<'_>, [place]: [Value; 1]) -> Outcome<1> {
    gives(Value::from_index(machine.line_and_column(place.place()).0))
}

pub fn column(machine: &mut Machine<'_>, [place]: [Value; 1]) -> Outcome<1> {
    gives(Value::from_index(machine.line_and_column(place.place()).1))
}
