//! The back end's passes, in order.

pub use crate::explain::{Explanation, Reached};
pub use crate::lower::TooLarge;
pub use crate::options::Options;

use crate::analysis::Analysis;
use crate::ir::Program;
use crate::lower::Lowerer;
use crate::modes::{MOST_USES, Modes};
use crate::{explain, optimise};

/// Every decision about a grammar.
pub struct Plan {
    pub program: Program,
    pub explanations: Vec<Explanation>,
}

/// Plans a grammar in which nothing is undetermined.
pub fn plan(analysis: &Analysis, modes: &Modes, options: &Options) -> Result<Plan, TooLarge> {
    if let Some(last) = modes.uses.get(MOST_USES) {
        let message = format!("its members are asked in more than {MOST_USES} ways");
        return Err(TooLarge { span: analysis.grammar.calls[last.call].notion.span, message });
    }
    let mut lowerer = Lowerer::new(analysis, modes, options);
    let entries = lowerer.run()?;
    let Lowerer { matcher, mut procedures, mut messages, uses, as_text, .. } = lowerer;
    let (forms, mut locals) = (matcher.forms, matcher.locals);
    optimise::optimise(&mut procedures, &mut locals, &mut messages, options);
    let explanations = explain::explain(analysis, &procedures, uses, &as_text);
    let (rooms, automata) = (forms.rooms(), analysis.languages.all());
    let metanotions = forms.named().collect();
    let program =
        Program { forms: forms.all, metanotions, rooms, automata, locals, procedures, entries, messages };
    Ok(Plan { program, explanations })
}
