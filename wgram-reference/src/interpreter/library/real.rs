//! `std::real`.

use num_bigint::BigInt;
use num_traits::FromPrimitive;

use super::{BLIND_ALLEY, gives, holds, integer, tally, text, unknown};
use crate::interpreter::{Answer, Primitive};

const MOST_PLACES: usize = 1074;
/// The one NaN that operations give.
const NAN: u64 = 0x7ff8_0000_0000_0000;

pub fn call(name: &str, call: &Primitive) -> Answer {
    let x = || from_payload(call.payload(0));
    let y = || from_payload(call.payload(1));
    let real = match name {
        "add" => x() + y(),
        "subtract" => x() - y(),
        "negate" => -x(),
        "multiply" => x() * y(),
        "divide" => x() / y(),
        "remainder" => x() % y(),
        "power" => x().powf(y()),
        "root" => x().sqrt(),
        "floor" => x().floor(),
        "ceiling" => x().ceil(),
        "exponential" => x().exp(),
        "logarithm" => x().ln(),
        "sine" => x().sin(),
        "cosine" => x().cos(),
        "arctangent" => x().atan(),
        "less" => return holds(x() < y()),
        "at_most" => return holds(x() <= y()),
        "equal" => return holds(x() == y()),
        "unequal" => return holds(x() != y()),
        "from_tally" => tally::argument(call, 0) as f64,
        "from_integer" | "parse" => match call.payload(0).parse() {
            Ok(real) => real,
            Err(_) => return BLIND_ALLEY,
        },
        "to_tally" if x().fract() != 0.0 => return BLIND_ALLEY,
        "to_tally" => return u64::from_f64(x()).map_or(BLIND_ALLEY, tally::result),
        "to_integer" => return BigInt::from_f64(x()).map_or(BLIND_ALLEY, |it| integer::result(call, &it)),
        "to_bits" => return tally::result(x().to_bits()),
        "from_bits" => f64::from_bits(tally::argument(call, 0) as u64),
        "to_places" if tally::argument(call, 1) > MOST_PLACES => return BLIND_ALLEY,
        "to_places" => return text::result(call, &format!("{:.*}", tally::argument(call, 1), x())),
        _ => unknown(name),
    };
    result(call, real)
}

pub fn from_payload(payload: &str) -> f64 {
    f64::from_bits(u64::from_str_radix(payload, 16).expect("a real's payload is its bits"))
}

pub fn result(call: &Primitive, real: f64) -> Answer {
    let bits = if real.is_nan() { NAN } else { real.to_bits() };
    gives(call.mark(0, &format!("{bits:x}")))
}
