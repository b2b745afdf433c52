//! `std::tally`.

use super::{Outcome, gives};
use crate::{Machine, Stop, Value};

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn multiply(machine: &mut Machine<'_>, [one, other]: [Value; 2]) -> Outcome<1> {
    let heap = &mut machine.heap;
    gives(heap.tally(u128::from(heap.count(one)) * u128::from(heap.count(other)))?)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn divide(machine: &mut Machine<'_>, [dividend, divisor]: [Value; 2]) -> Outcome<2> {
    let heap = &mut machine.heap;
    let dividend = heap.count(dividend);
    let divisor = heap.count(divisor);
    if divisor == 0 {
        return Ok(None);
    }
    Ok(Some([heap.tally((dividend / divisor).into())?, heap.tally((dividend % divisor).into())?]))
}

pub fn power(machine: &mut Machine<'_>, [base, exponent]: [Value; 2]) -> Outcome<1> {
    let heap = &mut machine.heap;
    // Only 0 and 1 have such powers, and for them it makes no difference.
    let exponent = u32::try_from(heap.count(exponent)).unwrap_or(u32::MAX);
    let power = heap.count(base).checked_pow(exponent).ok_or(Stop::Tally)?;
    gives(heap.tally(power.into())?)
}
