//! `std::integer`.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::{BLIND_ALLEY, gives, holds, tally, unknown};
use crate::interpreter::{Answer, Limit, Primitive, Stop};

/// Each operation reads and writes numerals, so larger integers would take too long.
const MOST_BITS: u64 = 1 << 20;

pub fn call(name: &str, call: &Primitive) -> Answer {
    let x = || from_payload(call.payload(0));
    let y = || from_payload(call.payload(1));
    let count = || tally::argument(call, 1);
    let integer = match name {
        "add" => x() + y(),
        "subtract" => x() - y(),
        "negate" => -x(),
        "multiply" => x() * y(),
        "divide" | "divide_floored" if y().is_zero() => return BLIND_ALLEY,
        "divide" => return divide(call, x() / y()),
        "divide_floored" => {
            let was_rounded_up = ((x() % y()) * y()).is_negative();
            return divide(call, x() / y() - u8::from(was_rounded_up));
        }
        "power" => power(x(), count())?,
        "bit_and" => x() & y(),
        "bit_or" => x() | y(),
        "bit_xor" => x() ^ y(),
        "shift_left" if x().is_zero() => x(),
        "shift_left" => x() * power(2.into(), count())?,
        "shift_right" => x() >> count(),
        "less" => return holds(x() < y()),
        "at_most" => return holds(x() <= y()),
        "unequal" => return holds(x() != y()),
        "from_tally" => tally::argument(call, 0).into(),
        "to_tally" => return u64::try_from(x()).map_or(BLIND_ALLEY, tally::result),
        "parse" => match call.payload(0).parse() {
            // The crate also admits `_`.
            Ok(integer) if !call.payload(0).contains('_') => integer,
            _ => return BLIND_ALLEY,
        },
        _ => unknown(name),
    };
    result(call, &integer)
}

pub fn from_payload(payload: &str) -> BigInt {
    payload.parse().expect("an integer's payload is its numeral")
}

pub fn result(call: &Primitive, integer: &BigInt) -> Answer {
    if integer.bits() > MOST_BITS {
        return Err(Stop::Limit(Limit::Memory));
    }
    gives(call.mark(0, &integer.to_string()))
}

/// Gives a quotient, and what it leaves.
fn divide(call: &Primitive, quotient: BigInt) -> Answer {
    let remainder = from_payload(call.payload(0)) - &quotient * from_payload(call.payload(1));
    Ok(Some(vec![call.mark(0, &quotient.to_string()), call.mark(1, &remainder.to_string())]))
}

fn power(base: BigInt, exponent: usize) -> Result<BigInt, Stop> {
    if base.bits().saturating_sub(1) * exponent as u64 > MOST_BITS {
        return Err(Stop::Limit(Limit::Memory));
    }
    Ok(base.pow(exponent as u32))
}
