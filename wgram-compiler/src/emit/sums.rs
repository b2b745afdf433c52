//! Arithmetic on tallies as Rust. Any sum can be done in 128 bits, and the short ones have methods of their own.

use super::ops::constant;
use super::writer::{Writer, put};
use crate::blocks::Body;
use crate::forms::Constant;
use crate::ir::ops::{Addend, Ratio, Sum};

impl Writer<'_> {
    pub fn sum(&mut self, sum: &Sum) -> String {
        let mut terms = Vec::new();
        for &(times, tally) in &sum.terms {
            let count = format!("(m.heap.count({}) as u128)", self.name(tally));
            terms.push(if times > 1 { format!("{times} * {count}") } else { count });
        }
        if sum.constant > 0 || terms.is_empty() {
            terms.push(format!("{}u128", sum.constant));
        }
        terms.join(" + ")
    }

    /// What is to be divided, if it is not negative.
    pub fn dividend(&mut self, ratio: &Ratio) -> String {
        format!("u128::checked_sub({}, {})", self.sum(&ratio.whole), self.sum(&ratio.part))
    }

    fn addend(&mut self, addend: Addend) -> String {
        match addend {
            Addend::Tally(tally) => self.name(tally),
            Addend::Number(number) => constant(Constant::Small(number)),
        }
    }

    /// The sum as a tally, or a `Stop`.
    pub fn count(&mut self, sum: &Sum) -> String {
        match sum.addends().as_deref() {
            Some(&[one, other]) => format!("m.heap.plus({}, {})", self.addend(one), self.addend(other)),
            _ => format!("m.heap.tally({})", self.sum(sum)),
        }
    }

    pub fn quotient(&mut self, output: &str, ratio: &Ratio, exact: bool, otherwise: &Body) {
        if let Some((whole, parts)) = ratio.as_difference() {
            let mut left = self.addend(whole);
            for part in parts {
                let difference = format!("m.heap.minus({left}, {})", self.addend(part));
                self.let_else(&format!("Some({output})"), &difference, otherwise);
                left = output.to_owned();
            }
            return;
        }
        let dividend = self.dividend(ratio);
        self.let_else("Some(more)", &dividend, otherwise);
        if ratio.divisor > 1 {
            let pattern = if exact { "(more, 0)" } else { "(more, _)" };
            self.let_else(pattern, &format!("rt::divide(more, {})", ratio.divisor), otherwise);
        }
        put!(self, "let {output} = {};", self.checked("m.heap.tally(more)"));
    }
}
