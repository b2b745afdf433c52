//! The back end's passes, in order.

pub use crate::explain::{Explanation, Reached};
pub use crate::lower::TooLarge;
pub use crate::options::Options;
pub use crate::passes::Pass;

use crate::analysis::Analysis;
use crate::blocks::{Blocks, blocks};
use crate::explain::explain;
use crate::ir::Program;
use crate::lower::{Notes, lower};
use crate::modes::Modes;
use crate::optimise::optimise;

/// Every decision about a grammar.
pub struct Plan {
    pub program: Program,
    pub blocks: Blocks,
    pub explanations: Vec<Explanation>,
    pub options: Options,
}

/// Plans a grammar in which nothing is undetermined.
pub fn plan(analysis: &Analysis, modes: &Modes, options: &Options) -> Result<Plan, TooLarge> {
    let (program, notes) = program(analysis, modes, options, Pass::LAST)?;
    let explanations = explain(analysis, &program.procedures, notes);
    let blocks = blocks(analysis.grammar, &program, options);
    Ok(Plan { program, blocks, explanations, options: options.clone() })
}

/// The intermediate form, as the pass `last` leaves it.
pub(crate) fn program(
    analysis: &Analysis,
    modes: &Modes,
    options: &Options,
    last: Pass,
) -> Result<(Program, Notes), TooLarge> {
    let (mut program, notes) = lower(analysis, modes, options)?;
    optimise(analysis.grammar, &mut program, options, last);
    Ok((program, notes))
}
