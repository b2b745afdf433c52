//! `std::array`.

use super::{Outcome, gives, holds, index_of};
use crate::heap::MOST_WORDS;
use crate::value::Stored;
use crate::{Machine, Stop, Value};

/// The word of an array that is a slice with room for its items, and the one that says how many they are.
const ROOM: usize = 0;
const SIZE: usize = 1;
/// The room that an array gets when it first grows.
const LEAST_ROOM: usize = 4;
/// Making an array with more items than this counts towards the limits.
const LARGE: usize = 256;

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn empty(machine: &mut Machine<'_>, []: [Value; 0]) -> Outcome<1> {
    gives(machine.add_to_store(Stored::Array, [Value::EMPTY, Value::ZERO]))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn new(machine: &mut Machine<'_>, [size, item]: [Value; 2]) -> Outcome<1> {
    let length = index_of(machine, size);
    if length > LARGE {
        prepare_for_large(machine, length)?;
    }
    let room = machine.heap.repeat(item, length);
    gives(machine.add_to_store(Stored::Array, [room, size]))
}

#[cold]
fn prepare_for_large(machine: &mut Machine<'_>, length: usize) -> Result<(), Stop> {
    if length > MOST_WORDS { Err(Stop::Memory) } else { machine.count_rounds(length) }
}

/// The address of the item at a place.
#[inline(always)]
fn address(machine: &Machine<'_>, array: Value, place: Value) -> Option<usize> {
    let [room, size] = machine.heap.fields(array);
    if place.is_small() && place.number() < size.number() { Some(room.start() + place.index()) } else { None }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn get(machine: &mut Machine<'_>, [array, place]: [Value; 2]) -> Outcome<1> {
    let Some(address) = address(machine, array, place) else { return Ok(None) };
    gives(machine.heap.word(address))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn set(machine: &mut Machine<'_>, [array, place, item]: [Value; 3]) -> Outcome<0> {
    let Some(address) = address(machine, array, place) else { return Ok(None) };
    machine.assign(address, item);
    holds(true)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn size(machine: &mut Machine<'_>, [array]: [Value; 1]) -> Outcome<1> {
    gives(machine.heap.field(array, SIZE))
}

#[inline]
pub fn push(machine: &mut Machine<'_>, [array, item]: [Value; 2]) -> Outcome<0> {
    let [mut room, size] = machine.heap.fields(array);
    if size.index() == room.length() {
        room = grow(machine, array)?;
    }
    machine.assign(room.start() + size.index(), item);
    machine.assign(array.start() + SIZE, Value::from_index(size.index() + 1));
    holds(true)
}

/// Gives a full array more room.
#[inline(never)]
fn grow(machine: &mut Machine<'_>, array: Value) -> Result<Value, Stop> {
    let full = machine.heap.field(array, ROOM);
    let length = LEAST_ROOM.max(2 * full.length());
    if length > LARGE {
        prepare_for_large(machine, length)?;
    }
    let room = machine.heap.extended(full, length);
    machine.assign(array.start() + ROOM, room);
    Ok(room)
}

#[inline]
pub fn pop(machine: &mut Machine<'_>, [array]: [Value; 1]) -> Outcome<1> {
    let [room, size] = machine.heap.fields(array);
    let Some(last) = size.index().checked_sub(1) else { return Ok(None) };
    let item = machine.heap.field(room, last);
    // The collector keeps all that is in the room.
    machine.assign(room.start() + last, Value::ZERO);
    machine.assign(array.start() + SIZE, Value::from_index(last));
    gives(item)
}
