//! `std::tally`.

use super::{BLIND_ALLEY, gives, unknown};
use crate::interpreter::{Answer, Limit, MOST_MARKS, Primitive, Stop};

pub fn call(name: &str, call: &Primitive) -> Answer {
    let one = argument(call, 0);
    let other = argument(call, 1);
    match name {
        "multiply" => result(one.saturating_mul(other)),
        "divide" if other == 0 => BLIND_ALLEY,
        "divide" => Ok(Some(vec![spell(one / other)?, spell(one % other)?])),
        "power" => result(one.saturating_pow(other as u32)),
        _ => unknown(name),
    }
}

pub fn argument(call: &Primitive, index: usize) -> usize {
    call.arguments[index].len()
}

pub fn result(count: impl TryInto<usize>) -> Answer {
    gives(spell(count.try_into().unwrap_or(usize::MAX))?)
}

fn spell(count: usize) -> Result<String, Stop> {
    if count > MOST_MARKS { Err(Stop::Limit(Limit::Notion)) } else { Ok("i".repeat(count)) }
}
