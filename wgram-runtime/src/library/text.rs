//! `std::text`.

use std::cmp::Ordering;
use std::fmt::Write;

use super::{Outcome, gives, holds, index_of};
use crate::heap::{LONGEST_TEXT, MOST_WORDS};
use crate::{Machine, Stop, Value};

fn character_of(mark: Value) -> char {
    char::from_u32(mark.number() as u32).expect("a character is its code point")
}

fn mark_of(character: char) -> Value {
    Value::small(character.into())
}

/// Counts the work of making a text, and gives it.
fn result(machine: &mut Machine<'_>, text: &str) -> Outcome<1> {
    machine.count_rounds(text.len() / 8)?;
    gives(machine.heap.text(text)?)
}

fn string_of_marks(machine: &mut Machine<'_>, marks: Value) -> String {
    let list = machine.heap.unpack(marks);
    let list = machine.heap.flatten(list);
    machine.heap.parts(list).iter().map(|&mark| character_of(mark)).collect()
}

pub fn from_marks(machine: &mut Machine<'_>, [marks]: [Value; 1]) -> Outcome<1> {
    let text = string_of_marks(machine, marks);
    result(machine, &text)
}

pub fn to_marks(machine: &mut Machine<'_>, [text]: [Value; 1]) -> Outcome<1> {
    let size = machine.heap.text_size(text);
    if size > MOST_WORDS {
        return Err(Stop::Memory);
    }
    machine.count_rounds(size)?;
    let marks: Vec<Value> = machine.heap.text_of(text).chars().map(mark_of).collect();
    let list = machine.heap.list_of(&marks);
    gives(machine.heap.pack(list))
}

pub fn from_tally(machine: &mut Machine<'_>, [tally]: [Value; 1]) -> Outcome<1> {
    result(machine, &machine.heap.count(tally).to_string())
}

pub fn display(machine: &mut Machine<'_>, [mark]: [Value; 1]) -> Outcome<1> {
    result(machine, &machine.heap.show(mark))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn join(machine: &mut Machine<'_>, [front, back]: [Value; 2]) -> Outcome<1> {
    match Value::join_inline(front, back) {
        Some(joined) => gives(joined),
        None => join_longer(machine, front, back),
    }
}

#[inline(never)]
fn join_longer(machine: &mut Machine<'_>, front: Value, back: Value) -> Outcome<1> {
    let joined = machine.heap.join_texts(front, back)?;
    machine.count_rounds(machine.heap.text_size(joined) / 8)?;
    gives(joined)
}

#[inline]
pub fn size(machine: &mut Machine<'_>, [text]: [Value; 1]) -> Outcome<1> {
    gives(Value::from_index(machine.heap.text_size(text)))
}

pub fn character(machine: &mut Machine<'_>, [text, place]: [Value; 2]) -> Outcome<1> {
    let Some(offset) = machine.heap.offset_in_text(text, index_of(machine, place)) else { return Ok(None) };
    Ok(machine.heap.text_of(text)[offset..].chars().next().map(|character| [mark_of(character)]))
}

pub fn slice(machine: &mut Machine<'_>, [text, from, to]: [Value; 3]) -> Outcome<1> {
    let [from, to] = [from, to].map(|place| machine.heap.offset_in_text(text, index_of(machine, place)));
    let Some((from, to)) = from.zip(to).filter(|(from, to)| from <= to) else { return Ok(None) };
    let slice = machine.heap.text_of(text)[from..to].to_owned();
    result(machine, &slice)
}

pub fn position(machine: &mut Machine<'_>, [text, sought]: [Value; 2]) -> Outcome<1> {
    let place = {
        let text = machine.heap.text_of(text);
        text.find(&*machine.heap.text_of(sought)).map(|offset| text[..offset].chars().count())
    };
    machine.count_rounds(place.unwrap_or_else(|| machine.heap.text_size(text)) / 8)?;
    Ok(place.map(|place| [Value::from_index(place)]))
}

pub fn lower_case(machine: &mut Machine<'_>, [text]: [Value; 1]) -> Outcome<1> {
    let lower = machine.heap.text_of(text).to_lowercase();
    result(machine, &lower)
}

pub fn upper_case(machine: &mut Machine<'_>, [text]: [Value; 1]) -> Outcome<1> {
    let upper = machine.heap.text_of(text).to_uppercase();
    result(machine, &upper)
}

pub fn quote(machine: &mut Machine<'_>, [text]: [Value; 1]) -> Outcome<1> {
    let mut quoted = String::from('"');
    for character in machine.heap.text_of(text).chars() {
        match character {
            '"' | '\\' | '\n' | '\r' | '\t' => quoted.extend(character.escape_default()),
            // Writing to a string cannot fail.
            _ if character.is_control() => _ = write!(quoted, "{}", character.escape_unicode()),
            _ => quoted.push(character),
        }
        if quoted.len() > LONGEST_TEXT {
            return Err(Stop::Memory);
        }
    }
    quoted.push('"');
    result(machine, &quoted)
}

/// A character and the tally of its code point are the same word.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn code(_: &mut Machine<'_>, [character]: [Value; 1]) -> Outcome<1> {
    gives(character)
}

pub fn from_code(machine: &mut Machine<'_>, [code]: [Value; 1]) -> Outcome<1> {
    Ok(with_code(u32::try_from(machine.heap.count(code)).ok()))
}

pub fn from_hex(machine: &mut Machine<'_>, [digits]: [Value; 1]) -> Outcome<1> {
    Ok(with_code(u32::from_str_radix(&string_of_marks(machine, digits), 16).ok()))
}

fn with_code(code: Option<u32>) -> Option<[Value; 1]> {
    Some([mark_of(char::from_u32(code?)?)])
}

/// UTF-8 sorts by code points.
fn compare(machine: &Machine<'_>, [one, other]: [Value; 2]) -> Ordering {
    machine.heap.text_of(one).cmp(&machine.heap.text_of(other))
}

pub fn less(machine: &mut Machine<'_>, texts: [Value; 2]) -> Outcome<0> {
    holds(compare(machine, texts).is_lt())
}

pub fn at_most(machine: &mut Machine<'_>, texts: [Value; 2]) -> Outcome<0> {
    holds(compare(machine, texts).is_le())
}

#[inline]
pub fn unequal(machine: &mut Machine<'_>, [one, other]: [Value; 2]) -> Outcome<0> {
    holds(!machine.heap.equal(one, other))
}
