//! The compiler behind `wgram::wgrammar!`, as a library.
//!
//! Most crates need only `wgram`. This one is for a build script, which calls [`build`].

#![warn(missing_docs)]

#[doc(hidden)]
pub mod analysis;
#[doc(hidden)]
pub mod blocks;
mod check;
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod emit;
#[cfg(feature = "expand")]
mod expand;
#[doc(hidden)]
pub mod explain;
#[doc(hidden)]
pub mod forms;
#[doc(hidden)]
pub mod grammar;
mod graph;
mod hash;
#[doc(hidden)]
pub mod index;
#[doc(hidden)]
pub mod invocation;
#[doc(hidden)]
pub mod ir;
#[doc(hidden)]
pub mod library;
mod limits;
#[doc(hidden)]
pub mod load;
#[doc(hidden)]
pub mod lower;
mod matching;
#[doc(hidden)]
pub mod modes;
mod optimise;
mod options;
#[doc(hidden)]
pub mod order;
#[doc(hidden)]
pub mod passes;
#[doc(hidden)]
pub mod plan;
#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod syntax;

#[cfg(feature = "expand")]
pub use expand::{BuildError, build};
#[doc(hidden)]
pub use load::{Loaded, load_file, load_text};
#[doc(hidden)]
pub use source::Unreadable;

use proc_macro2::TokenStream;

use analysis::Analysis;
use check::text_matching;
use diagnostic::{Check, Diagnostic};
use modes::Modes;

/// The passes after `syntax` and `grammar`, which have run in loading. Call one of these, once.
impl Loaded {
    /// Adds what the checks find to the diagnostics.
    pub fn check(&mut self) {
        let levels = &self.tree.levels;
        if !self.grammar.as_ref().is_some_and(|grammar| text_matching::is_wanted(grammar, levels)) {
            self.check_then(|_, _| Ok(()));
            return;
        }
        let explanations = self.check_then(|analysis, modes| {
            // Only code that is generated has a limit on its size.
            let lowered = lower::lower(analysis, modes, &plan::Options::default()).ok();
            Ok(lowered.map(|(program, notes)| explain::explain(analysis, &program.procedures, notes)))
        });
        self.check_text_matching(&explanations.flatten().unwrap_or_default());
    }

    /// Checks and plans the grammar that is then [`accepted`](Self::accepted), unless the diagnostics have an error.
    #[doc(hidden)]
    pub fn plan(&mut self, options: &plan::Options) -> Option<plan::Plan> {
        let plan = self.check_then(|analysis, modes| plan::plan(analysis, modes, options))?;
        self.check_text_matching(&plan.explanations);
        (!self.has_errors()).then_some(plan)
    }

    /// The intermediate form as `last` leaves it, unless the diagnostics have an error.
    #[doc(hidden)]
    pub fn print_ir(&mut self, options: &plan::Options, last: plan::Pass) -> Option<String> {
        self.check_then(|analysis, modes| {
            let (program, _) = plan::program(analysis, modes, options, last)?;
            Ok(ir::print::print(analysis.grammar, &program))
        })
    }

    /// Checks, plans and emits: the items of the grammar's module, unless the diagnostics have an error.
    /// `runtime` is the absolute path of `wgram-runtime`.
    pub fn compile(&mut self, options: &plan::Options, runtime: &TokenStream) -> Option<TokenStream> {
        let plan = self.plan(options)?;
        Some(emit::emit(self.accepted()?, &plan, runtime))
    }

    fn check_text_matching(&mut self, explanations: &[plan::Explanation]) {
        let Some(grammar) = self.accepted() else { return };
        let mut found = text_matching::check(grammar, &self.tree.levels, explanations);
        self.tree.levels.apply(&mut found);
        self.diagnostics.extend(found);
        self.diagnostics.sort_by_key(|found| (found.span, found.check));
    }

    /// The checks see the grammar as it is written, and `next` sees it in the order in which it runs.
    fn check_then<T>(
        &mut self,
        next: impl FnOnce(&Analysis, &Modes) -> Result<T, plan::TooLarge>,
    ) -> Option<T> {
        let analysis = Analysis::new(self.grammar.as_ref().or(self.salvaged.as_ref())?);
        let mut modes = Modes::new(&analysis);
        if self.grammar.is_some() {
            self.arranged = order::rewrite(&analysis, &mut modes, &self.tree.levels);
        }
        self.diagnostics.extend(check::check(self, &analysis, &modes));
        self.tree.levels.apply(&mut self.diagnostics);
        if self.has_errors() {
            return None;
        }
        let outcome = match &self.arranged {
            None => next(&analysis, &modes),
            Some(arranged) => {
                let analysis = Analysis::new(arranged);
                next(&analysis, &Modes::new(&analysis))
            }
        };
        let refuse = |plan::TooLarge { span, message }| Diagnostic::new(Check::TooLarge, span, message);
        outcome.map_err(|fault| self.diagnostics.push(refuse(fault))).ok()
    }
}
