//! `std::integer`.
//!
//! An operation is first tried on integers that are words. Those are scaled to fill the word, so the processor says
//! whether the result is one too.

use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{One, Pow, Zero};

use super::{Outcome, gives, holds};
use crate::heap::MOST_BITS;
use crate::hint::slow_path;
use crate::{Machine, Stop, Value};

/// A decimal digit holds more than this many bits.
const BITS_IN_A_DIGIT: u64 = 3;

#[inline(always)]
fn both_inline([one, other]: [Value; 2]) -> Option<(i64, i64)> {
    one.as_inline_integer().zip(other.as_inline_integer())
}

#[inline(always)]
fn both_scaled([one, other]: [Value; 2]) -> Option<(i64, i64)> {
    one.as_scaled_integer().zip(other.as_scaled_integer())
}

#[inline(always)]
fn operate(
    machine: &mut Machine<'_>,
    operands @ [one, other]: [Value; 2],
    scaled: impl Fn(i64, i64) -> Option<i64>,
    large: fn(&BigInt, &BigInt) -> BigInt,
) -> Outcome<1> {
    if let Some(result) = both_scaled(operands).and_then(|(one, other)| scaled(one, other)) {
        return gives(Value::from_scaled_integer(result));
    }
    slow_path();
    gives(operate_on_large(machine, one, other, large)?)
}

/// An array of operands would be put in memory on the short path too.
#[inline(never)]
fn operate_on_large(
    machine: &mut Machine<'_>,
    one: Value,
    other: Value,
    operation: fn(&BigInt, &BigInt) -> BigInt,
) -> Result<Value, Stop> {
    count_work(machine, &[one, other])?;
    let result = operation(&machine.heap.big_integer_of(one), &machine.heap.big_integer_of(other));
    machine.heap.big_integer(result)
}

fn bits(machine: &Machine<'_>, integer: Value) -> u64 {
    machine.heap.big_integer_of(integer).bits()
}

fn count_work(machine: &mut Machine<'_>, operands: &[Value]) -> Result<(), Stop> {
    let bits: u64 = operands.iter().map(|&operand| bits(machine, operand)).sum();
    machine.count_rounds(bits as usize / 8)
}

/// Refuses to work out an integer that is sure to be too large.
fn expect_bits(machine: &mut Machine<'_>, least: u64) -> Result<(), Stop> {
    if least > MOST_BITS { Err(Stop::Memory) } else { machine.count_rounds(least as usize / 8) }
}

macro_rules! operations {
    ($($name:ident: $operator:tt, $scaled:expr;)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn $name(machine: &mut Machine<'_>, operands: [Value; 2]) -> Outcome<1> {
            operate(machine, operands, $scaled, |x, y| x $operator y)
        }
    )*};
}

operations! {
    add: +, i64::checked_add;
    subtract: -, i64::checked_sub;
    bit_and: &, |x, y| Some(x & y);
    bit_or: |, |x, y| Some(x | y);
    bit_xor: ^, |x, y| Some(x ^ y);
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn negate(machine: &mut Machine<'_>, [integer]: [Value; 1]) -> Outcome<1> {
    operate(machine, [integer, integer], |x, _| x.checked_neg(), |x, _| -x)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn multiply(machine: &mut Machine<'_>, operands: [Value; 2]) -> Outcome<1> {
    if both_inline(operands).is_none() {
        expect_product(machine, operands)?;
    }
    operate(machine, operands, |x, y| (x / Value::INTEGER_SCALE).checked_mul(y), |x, y| x * y)
}

#[cold]
fn expect_product(machine: &mut Machine<'_>, [one, other]: [Value; 2]) -> Result<(), Stop> {
    expect_bits(machine, (bits(machine, one) + bits(machine, other)).saturating_sub(1))
}

#[inline]
pub fn divide(machine: &mut Machine<'_>, operands: [Value; 2]) -> Outcome<2> {
    divide_by(machine, operands, i64::div_rem, BigInt::div_rem)
}

#[inline]
pub fn divide_floored(machine: &mut Machine<'_>, operands: [Value; 2]) -> Outcome<2> {
    divide_by(machine, operands, i64::div_mod_floor, BigInt::div_mod_floor)
}

#[inline(always)]
fn divide_by(
    machine: &mut Machine<'_>,
    operands: [Value; 2],
    inline: impl Fn(&i64, &i64) -> (i64, i64),
    large: fn(&BigInt, &BigInt) -> (BigInt, BigInt),
) -> Outcome<2> {
    if operands[1].as_inline_integer() == Some(0) {
        return Ok(None);
    }
    let Some((dividend, divisor)) = both_inline(operands) else {
        slow_path();
        return divide_large(machine, operands, large);
    };
    let (quotient, remainder) = inline(&dividend, &divisor);
    Ok(Some([machine.heap.integer(quotient.into())?, machine.heap.integer(remainder.into())?]))
}

#[inline(never)]
fn divide_large(
    machine: &mut Machine<'_>,
    [dividend, divisor]: [Value; 2],
    division: fn(&BigInt, &BigInt) -> (BigInt, BigInt),
) -> Outcome<2> {
    count_work(machine, &[dividend, divisor])?;
    let heap = &mut machine.heap;
    let (quotient, remainder) = division(&heap.big_integer_of(dividend), &heap.big_integer_of(divisor));
    Ok(Some([heap.big_integer(quotient)?, heap.big_integer(remainder)?]))
}

pub fn power(machine: &mut Machine<'_>, [base, exponent]: [Value; 2]) -> Outcome<1> {
    let exponent = machine.heap.count(exponent);
    expect_bits(machine, bits(machine, base).saturating_sub(1).saturating_mul(exponent))?;
    let base = machine.heap.big_integer_of(base);
    let power = if exponent == 0 { BigInt::one() } else { Pow::pow(&*base, exponent) };
    gives(machine.heap.big_integer(power)?)
}

pub fn shift_left(machine: &mut Machine<'_>, [integer, places]: [Value; 2]) -> Outcome<1> {
    let places = machine.heap.count(places);
    match integer.as_inline_integer() {
        Some(0) => return gives(integer),
        Some(inline) if places < 64 => return gives(machine.heap.integer(i128::from(inline) << places)?),
        _ => expect_bits(machine, bits(machine, integer).saturating_add(places))?,
    }
    let shifted = &*machine.heap.big_integer_of(integer) << places;
    gives(machine.heap.big_integer(shifted)?)
}

pub fn shift_right(machine: &mut Machine<'_>, [integer, places]: [Value; 2]) -> Outcome<1> {
    let places = machine.heap.count(places);
    if let Some(inline) = integer.as_inline_integer() {
        return gives(machine.heap.integer((inline >> places.min(63)).into())?);
    }
    count_work(machine, &[integer])?;
    let shifted = &*machine.heap.big_integer_of(integer) >> places.min(MOST_BITS);
    gives(machine.heap.big_integer(shifted)?)
}

#[inline(always)]
fn compare(machine: &Machine<'_>, operands @ [one, other]: [Value; 2]) -> Ordering {
    let Some((one, other)) = both_scaled(operands) else {
        slow_path();
        return compare_large(machine, one, other);
    };
    one.cmp(&other)
}

#[inline(never)]
fn compare_large(machine: &Machine<'_>, one: Value, other: Value) -> Ordering {
    machine.heap.big_integer_of(one).cmp(&machine.heap.big_integer_of(other))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn less(machine: &mut Machine<'_>, operands: [Value; 2]) -> Outcome<0> {
    holds(compare(machine, operands).is_lt())
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn at_most(machine: &mut Machine<'_>, operands: [Value; 2]) -> Outcome<0> {
    holds(compare(machine, operands).is_le())
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn unequal(machine: &mut Machine<'_>, operands: [Value; 2]) -> Outcome<0> {
    holds(compare(machine, operands).is_ne())
}

#[inline]
pub fn from_tally(machine: &mut Machine<'_>, [tally]: [Value; 1]) -> Outcome<1> {
    gives(machine.heap.integer(machine.heap.count(tally).into())?)
}

#[inline]
pub fn to_tally(machine: &mut Machine<'_>, [integer]: [Value; 1]) -> Outcome<1> {
    match machine.heap.integer_of(integer).map(u64::try_from) {
        Some(Ok(count)) => gives(machine.heap.tally(count.into())?),
        _ => Ok(None),
    }
}

pub fn parse(machine: &mut Machine<'_>, [text]: [Value; 1]) -> Outcome<1> {
    let text = machine.heap.show(text);
    let sign = if text.starts_with('-') { Sign::Minus } else { Sign::Plus };
    let digits = text.strip_prefix(['+', '-']).unwrap_or(&text);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(None);
    }
    let significant = digits.trim_start_matches('0');
    expect_bits(machine, BITS_IN_A_DIGIT * significant.len() as u64)?;
    let size = from_digits(significant.as_bytes());
    gives(machine.heap.big_integer(if sign == Sign::Minus { -size } else { size })?)
}

/// By halves, since taking a digit at a time is quadratic.
fn from_digits(digits: &[u8]) -> BigInt {
    /// Up to this many, halving does not pay.
    const FEW: usize = 2000;
    if digits.len() <= FEW {
        return BigInt::parse_bytes(digits, 10).unwrap_or_else(BigInt::zero);
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    from_digits(high) * Pow::pow(BigInt::from(10), low.len()) + from_digits(low)
}
