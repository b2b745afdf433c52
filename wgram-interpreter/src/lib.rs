//! Runs a grammar's blocks with no Rust build, on the runtime's own heap, choices and tables.
//!
//! So it has the errors and limits of generated code, and tests every pass but the emitter. None of this is a
//! stable interface.

mod assemble;
mod commands;
mod definition;
mod execute;
mod forms;
mod instruction;
mod lasting;
mod loops;
mod ops;
mod profile;
mod slots;

use std::panic::RefUnwindSafe;
use std::sync::{Arc, Mutex};

use wgram_compiler::grammar::Grammar;
use wgram_compiler::plan::Plan;
use wgram_runtime as rt;

use execute::{Activation, Counts};
use instruction::Listing;
#[doc(hidden)]
pub use profile::{Profile, Tally};

type Resume =
    dyn Fn(&mut rt::Machine<'_>, rt::Label) -> Result<rt::Label, rt::Stop> + Send + Sync + RefUnwindSafe;

/// A grammar that is ready to run, any number of times.
#[doc(hidden)]
pub struct Interpreter {
    entries: &'static [rt::Entry],
    listing: Arc<Listing>,
    /// The activations that are not in use. A rule for skipping runs inside another, so there may be two.
    idle: Arc<Mutex<Vec<Activation>>>,
    resume: Box<Resume>,
}

impl Interpreter {
    pub fn new(grammar: &Grammar, plan: &Plan) -> Self {
        Self::build::<false>(grammar, plan)
    }

    /// One that also counts what each rule does, and so is slower.
    pub fn counting(grammar: &Grammar, plan: &Plan) -> Self {
        Self::build::<true>(grammar, plan)
    }

    fn build<const COUNTS: bool>(grammar: &Grammar, plan: &Plan) -> Self {
        let listing = Arc::new(assemble::assemble(grammar, plan, COUNTS));
        let idle: Arc<Mutex<Vec<Activation>>> = Arc::default();
        let reading = definition::reading(grammar, plan);
        let own_listing = listing.clone();
        let own_idle = idle.clone();
        let resume = move |machine: &mut rt::Machine<'_>, label| {
            let activation = lock(&own_idle).pop();
            let mut activation = activation.unwrap_or_else(|| Activation::new(&own_listing, reading, COUNTS));
            let next = activation.run::<COUNTS>(&own_listing, machine, label);
            lock(&own_idle).push(activation);
            next
        };
        Interpreter { entries: definition::entries(grammar, plan), listing, idle, resume: Box::new(resume) }
    }

    /// What generated code has as its function `run`.
    pub fn code(&self) -> rt::Code<'_> {
        &*self.resume
    }

    /// A call of the grammar's entry with this index. There must be an argument for each parameter.
    pub fn run<'a>(&'a self, entry: usize, arguments: &[rt::Argument<'a>]) -> rt::Run<'a, rt::Found> {
        self.run_by(self.code(), entry, arguments)
    }

    /// The same, through a wrapper of [`code`](Self::code).
    pub fn run_by<'a>(
        &self,
        code: rt::Code<'a>,
        entry: usize,
        arguments: &[rt::Argument<'a>],
    ) -> rt::Run<'a, rt::Found> {
        assert_eq!(arguments.len(), self.entries[entry].parameters.len(), "one argument for each parameter");
        rt::Run::new(&self.entries[entry], code, arguments, |found| found)
    }

    /// What has been counted since this was last called. It is nothing unless this is [`counting`](Self::counting).
    pub fn take_profile(&self) -> Profile {
        let counts: Vec<Counts> = lock(&self.idle).iter_mut().map(Activation::take_counts).collect();
        profile::profile(&self.listing, &counts)
    }
}

/// No panic can leave the list of idle activations half changed.
fn lock<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
