//! `std::real`.

use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};

use super::{Outcome, gives, holds, index_of};
use crate::{Machine, Value};

/// The smallest double has this many digits after the point, and none has more.
const MOST_PLACES: usize = 1074;
/// The first double that is too large for a tally.
const PAST_TALLIES: f64 = (1u128 << 64) as f64;

/// Which NaN an operation gives depends on the processor and the optimiser, and marks are compared by their bits.
#[inline(always)]
fn result(machine: &mut Machine<'_>, real: f64) -> Outcome<1> {
    gives(if real.is_nan() { not_a_number(machine) } else { machine.heap.real(real) })
}

#[cold]
fn not_a_number(machine: &mut Machine<'_>) -> Value {
    machine.heap.real(f64::from_bits(0x7ff8 << 48))
}

macro_rules! operations {
    ($($name:ident($($operand:ident),*) = $result:expr;)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn $name(
            machine: &mut Machine<'_>,
            [$($operand),*]: [Value; [$(stringify!($operand)),*].len()],
        ) -> Outcome<1> {
            $(let $operand = machine.heap.real_of($operand);)*
            result(machine, $result)
        }
    )*};
}

operations! {
    add(x, y) = x + y;
    subtract(x, y) = x - y;
    negate(x) = -x;
    multiply(x, y) = x * y;
    divide(x, y) = x / y;
    remainder(x, y) = x % y;
    power(x, y) = x.powf(y);
    root(x) = x.sqrt();
    floor(x) = x.floor();
    ceiling(x) = x.ceil();
    exponential(x) = x.exp();
    logarithm(x) = x.ln();
    sine(x) = x.sin();
    cosine(x) = x.cos();
    arctangent(x) = x.atan();
}

macro_rules! relations {
    ($($name:ident: $relation:tt;)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn $name(machine: &mut Machine<'_>, [one, other]: [Value; 2]) -> Outcome<0> {
            holds(machine.heap.real_of(one) $relation machine.heap.real_of(other))
        }
    )*};
}

relations! {
    less: <;
    at_most: <=;
    equal: ==;
    unequal: !=;
}

#[inline]
pub fn from_tally(machine: &mut Machine<'_>, [tally]: [Value; 1]) -> Outcome<1> {
    gives(machine.heap.real(machine.heap.count(tally) as f64))
}

pub fn from_integer(machine: &mut Machine<'_>, [integer]: [Value; 1]) -> Outcome<1> {
    let real = match integer.as_inline_integer() {
        Some(integer) => Some(integer as f64),
        None => machine.heap.big_integer_of(integer).to_f64(),
    };
    Ok(real.map(|real| [machine.heap.real(real)]))
}

#[inline]
pub fn to_tally(machine: &mut Machine<'_>, [real]: [Value; 1]) -> Outcome<1> {
    let real = machine.heap.real_of(real);
    let count = real as u64;
    if count as f64 == real && real < PAST_TALLIES {
        gives(machine.heap.tally(count.into())?)
    } else {
        Ok(None)
    }
}

pub fn to_integer(machine: &mut Machine<'_>, [real]: [Value; 1]) -> Outcome<1> {
    let real = machine.heap.real_of(real);
    if let Some(integer) = real.to_i64() {
        return gives(machine.heap.integer(integer.into())?);
    }
    let Some(integer) = BigInt::from_f64(real) else { return Ok(None) };
    gives(machine.heap.big_integer(integer)?)
}

pub fn to_bits(machine: &mut Machine<'_>, [real]: [Value; 1]) -> Outcome<1> {
    gives(machine.heap.tally(machine.heap.real_of(real).to_bits().into())?)
}

pub fn from_bits(machine: &mut Machine<'_>, [bits]: [Value; 1]) -> Outcome<1> {
    gives(machine.heap.real(f64::from_bits(machine.heap.count(bits))))
}

pub fn parse(machine: &mut Machine<'_>, [text]: [Value; 1]) -> Outcome<1> {
    machine.count_rounds(machine.heap.text_size(text))?;
    let Ok(real) = machine.heap.text_of(text).parse() else { return Ok(None) };
    result(machine, real)
}

pub fn to_places(machine: &mut Machine<'_>, [real, places]: [Value; 2]) -> Outcome<1> {
    let places = index_of(machine, places);
    if places > MOST_PLACES {
        return Ok(None);
    }
    let text = format!("{:.places$}", machine.heap.real_of(real));
    gives(machine.heap.text(&text)?)
}
