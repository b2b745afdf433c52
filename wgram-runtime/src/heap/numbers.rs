//! Reals and integers as marks. The usual ones are a word by themselves.

use std::borrow::Cow;

use num_bigint::BigInt;

use super::Heap;
use super::foreign::Foreign;
use crate::{MarkKind, Stop, Value};

/// The most bits in an integer: some twenty million digits. Multiplying larger ones takes minutes.
pub(crate) const MOST_BITS: u64 = 1 << 26;

impl Heap {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn real(&mut self, real: f64) -> Value {
        match Value::small_real(real) {
            Some(mark) => mark,
            None => self.box_real(real),
        }
    }

    #[cold]
    fn box_real(&mut self, real: f64) -> Value {
        let halves = [real.to_bits() >> 32, real.to_bits() & 0xffff_ffff].map(Value::small);
        Value::mark_in_words(MarkKind::Real, self.words.add(&halves), halves.len())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn real_of(&self, mark: Value) -> f64 {
        match mark.as_small_real() {
            Some(real) => real,
            None => self.unbox_real(mark),
        }
    }

    #[cold]
    fn unbox_real(&self, mark: Value) -> f64 {
        let [high, low] = self.fields(mark);
        f64::from_bits(high.number() << 32 | low.number())
    }

    #[inline]
    pub fn integer(&mut self, integer: i128) -> Result<Value, Stop> {
        match i64::try_from(integer).ok().and_then(Value::inline_integer) {
            Some(mark) => Ok(mark),
            None => self.big_integer(integer.into()),
        }
    }

    /// `None` if it does not fit.
    #[inline]
    pub fn integer_of(&self, mark: Value) -> Option<i128> {
        match mark.as_inline_integer() {
            Some(integer) => Some(integer.into()),
            None => i128::try_from(&*self.big_integer_of(mark)).ok(),
        }
    }

    pub(crate) fn big_integer(&mut self, integer: BigInt) -> Result<Value, Stop> {
        if let Some(mark) = i64::try_from(&integer).ok().and_then(Value::inline_integer) {
            return Ok(mark);
        } else if integer.bits() > MOST_BITS {
            return Err(Stop::Memory);
        }
        Ok(Value::foreign(MarkKind::Integer, self.add_foreign(Foreign::Integer(integer))?))
    }

    pub(crate) fn big_integer_of(&self, mark: Value) -> Cow<'_, BigInt> {
        if let Some(integer) = mark.as_inline_integer() {
            return Cow::Owned(integer.into());
        }
        let Foreign::Integer(integer) = self.foreign.get(mark) else { unreachable!("it is no integer") };
        Cow::Borrowed(integer)
    }
}
