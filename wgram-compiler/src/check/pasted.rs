//! `commented_terminals`, and notes on the faults that another notation may have caused.

use super::Context;
use crate::diagnostic::Diagnostic;
use crate::syntax::foreign;

/// It comes after the other checks, as it adds to what they have found.
pub fn check(context: &Context, found: &mut Vec<Diagnostic>) {
    foreign::explain_later(&context.gaps.foreign, context.sources, found);
    found.extend(context.gaps.repetitions.iter().copied().map(foreign::commented_terminal));
}
