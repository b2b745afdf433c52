//! The three engines. The reference follows the grammar, and the other two follow the compiler's plan.

mod compiled;
mod ir;
mod outcomes;
pub mod reference;

use std::panic::{AssertUnwindSafe, catch_unwind};

use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::Grammar;
use wgram_compiler::modes::Modes;
use wgram_compiler::plan::{self, Options, Plan};

use crate::trial::{Invocation, Outcome, Report};

/// What runs a plan.
#[derive(Clone, Copy)]
pub enum Engine {
    /// The interpreter of the intermediate form.
    Ir,
    Compiled,
}

/// A planned grammar, and its runs, each with its most steps.
pub struct Job<'j> {
    pub grammar: &'j Grammar,
    pub plan: &'j Result<Plan, String>,
    pub runs: Vec<(&'j Invocation, u64)>,
}

impl Engine {
    /// For each job, an outcome for each run.
    pub fn run(self, jobs: &[Job]) -> Vec<Vec<Outcome>> {
        let outcomes = |reports: Vec<Report>| reports.into_iter().map(|report| report.outcome).collect();
        self.report(jobs).into_iter().map(outcomes).collect()
    }

    pub fn report(self, jobs: &[Job]) -> Vec<Vec<Report>> {
        match self {
            Engine::Ir => jobs.iter().map(ir::run).collect(),
            Engine::Compiled => compiled::run(jobs),
        }
    }
}

/// The intermediate form is validated after each pass.
pub fn plan(analysis: &Analysis, modes: &Modes, options: &Options) -> Result<Plan, String> {
    let options = Options { validate: true, ..options.clone() };
    guarded(|| plan::plan(analysis, modes, &options))?.map_err(|refusal| refusal.message)
}

/// A panic spoils just its own grammar, so that the grammar can be shrunk.
pub fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        format!("a panic: {}", message.and_then(|it| it.lines().next()).unwrap_or_default())
    })
}
