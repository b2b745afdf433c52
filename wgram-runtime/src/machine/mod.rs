//! The state of a search, and the loop that generated code returns to.
//!
//! Generated code is a set of blocks, each with a [`Label`]. It goes from block to block by itself, and comes
//! back here only for the machine's own labels: to pause, to hand over a result, or to work on a table.

mod alleys;
mod collection;
mod control;
mod failures;
mod host;
mod native;
mod output;
mod parsing;
mod reading;
mod scanning;
mod store;
mod syntax_error;
mod tables;

pub use alleys::NO_ASKER;
use control::{Choice, Context};
pub(crate) use host::Host;
pub use native::{Flow, Resume};
pub use reading::aids::{Bone, Idle, Reading};

use crate::definition::{Definition, Label};
use crate::heap::MOST_WORDS;
use crate::text::{self, Part};
use crate::{Heap, Stop, Value};

/// How many steps, or words allocated, come between pauses.
const BURST: u64 = 1 << 15;
/// So much lesser work counts as a step, so that a limit on steps bounds the time.
const ROUNDS_IN_A_STEP: usize = 256;
/// Spelling so many words is part of using a rule.
const SPELT_FOR_FREE: usize = 1 << 12;

/// The machine's own labels. Those of generated code start at [`FIRST`](label::FIRST).
pub mod label {
    use super::Label;

    pub(super) const EXHAUSTED: Label = 0;
    pub(super) const SOLVED: Label = 1;
    pub(super) const PAUSED: Label = 2;
    pub(crate) const FAIL: Label = 3;
    pub(super) const ANSWER: Label = 4;
    pub(super) const COMPLETE: Label = 5;
    pub(super) const NEXT_ANSWER: Label = 6;
    pub(super) const DERIVED: Label = 7;
    pub(super) const UNDERIVED: Label = 8;
    pub(super) const SUSPECT: Label = 9;
    pub(super) const READ: Label = 10;
    pub(super) const UNREAD: Label = 11;
    pub(super) const READ_MORE: Label = 12;
    pub const FIRST: Label = 16;
}

/// A grammar's rules: generated code, or an interpreter of it. It runs from a label until it reaches one of the
/// machine's own.
pub type Code<'a> =
    &'a (dyn Fn(&mut Machine<'_>, Label) -> Result<Label, Stop> + Sync + std::panic::RefUnwindSafe);

#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub steps: u64,
    pub depth: usize,
}

/// Why the machine has come back to its caller.
pub(crate) enum Event {
    /// The entry is derived, and its results are in the registers.
    Solved,
    /// A chance to pass on what has been written.
    Paused,
    Exhausted,
}

// With the heap first, one register points to both.
#[repr(C)]
pub struct Machine<'a> {
    pub heap: Heap,
    /// The member that asked for the notion in hand.
    pub asker: u32,
    native: native::Native,
    definition: &'static Definition,
    code: Code<'a>,
    limits: Limits,
    /// The values that pass to a label, while no generated function holds them.
    registers: Vec<Value>,
    /// Where the run goes on after a pause, and how many registers it needs.
    resume: (Label, usize),

    frames: Vec<Value>,
    /// The end of the frame to return to.
    top: usize,
    /// Frames below this belong to a choice, and must not be overwritten.
    protected: usize,
    depth: usize,
    choices: Vec<Choice>,
    /// What the choices have saved.
    saved: Vec<Value>,
    context: Context,

    rounds: usize,
    /// The steps that backtracking has taken back.
    undone: u64,
    /// Of the others, those that led no deeper into the derivation: they only matched, or tried another way.
    aside: u64,
    /// The sum of steps and heap size at which to pause.
    alarm: u64,
    schedule: collection::Schedule,

    store: store::Store,
    pub(crate) host: Host<'a>,
    spelling: text::Scratch,
    verdicts: parsing::Verdicts,
    output: output::Output,
    reader: reading::Reader<'a>,
    tables: tables::Tables,
    failures: failures::Failures,
    deepest: alleys::Noted,
}

impl<'a> Machine<'a> {
    pub(crate) fn new(
        definition: &'static Definition,
        code: Code<'a>,
        limits: Limits,
        texts: Vec<&'a str>,
    ) -> Self {
        Machine {
            heap: Heap::default(),
            asker: 0,
            native: native::Native::default(),
            definition,
            code,
            limits,
            registers: vec![Value::ZERO; definition.registers],
            resume: (label::EXHAUSTED, 0),
            frames: vec![control::header(label::SOLVED, 0, 0)],
            top: 1,
            protected: 0,
            depth: 0,
            choices: Vec::new(),
            saved: Vec::new(),
            context: Context::default(),
            rounds: 0,
            undone: 0,
            aside: 0,
            alarm: 0,
            schedule: collection::Schedule::default(),
            store: store::Store::default(),
            host: Host::default(),
            spelling: text::Scratch::default(),
            verdicts: parsing::Verdicts::default(),
            output: output::Output::default(),
            reader: reading::Reader::new(texts),
            tables: tables::Tables::default(),
            failures: failures::Failures::default(),
            deepest: alleys::Noted::default(),
        }
    }

    /// A fresh machine for the same grammar, with the same limits.
    fn sibling(&self) -> Machine<'a> {
        Machine::new(self.definition, self.code, self.limits, Vec::new())
    }

    pub(crate) fn start(&mut self, entry: Label, arguments: &[Value]) {
        self.registers[..arguments.len()].copy_from_slice(arguments);
        self.resume = (entry, arguments.len());
        self.set_alarm();
    }

    /// Searches on from the last event.
    pub(crate) fn run(&mut self) -> Result<Event, Stop> {
        let (mut next, _) = std::mem::replace(&mut self.resume, (label::FAIL, 0));
        loop {
            next = match next {
                label::EXHAUSTED => return Ok(Event::Exhausted),
                label::SOLVED => return Ok(Event::Solved),
                label::PAUSED => return self.keep_house().map(|()| Event::Paused),
                label::FAIL => self.backtrack(),
                label::ANSWER => self.add_answer()?,
                label::COMPLETE => self.complete()?,
                label::NEXT_ANSWER => self.next_answer()?,
                label::DERIVED => self.note_derived(),
                label::UNDERIVED => self.note_underived(),
                label::SUSPECT => self.note_suspect(),
                label::READ => self.add_reading()?,
                label::UNREAD => self.end_attempt()?,
                label::READ_MORE => self.read_more()?,
                generated => (self.code)(self, generated)?,
            };
        }
    }

    /// Counts a step, unless it is time to [`pause`](Self::pause).
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn must_pause(&mut self) -> bool {
        if self.is_pause_due() {
            return true;
        }
        self.step();
        false
    }

    /// Counts a step where the run cannot pause.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn step(&mut self) {
        self.heap.clock().advance(1);
    }

    /// Counts a step that leads to another way of deriving the same notion, and so no deeper.
    #[inline]
    pub fn step_aside(&mut self) {
        self.step();
        self.aside += 1;
    }

    /// Takes back the step in hand, which another version of its procedure will count.
    pub fn unstep(&mut self) {
        self.heap.clock().advance(-1);
    }

    /// Counts a round of a match that may be too long to wait for. Many make a step.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn round(&mut self) -> Result<(), Stop> {
        self.rounds += 1;
        if self.rounds < ROUNDS_IN_A_STEP { Ok(()) } else { self.count_rounds(0) }
    }

    /// Turns the rounds so far, and `more`, into steps. The run cannot pause here, so it checks the limits.
    pub(crate) fn count_rounds(&mut self, more: usize) -> Result<(), Stop> {
        let rounds = self.rounds + more;
        let steps = rounds / ROUNDS_IN_A_STEP;
        self.heap.clock().advance(steps as i64);
        self.aside += steps as u64;
        self.rounds = rounds % ROUNDS_IN_A_STEP;
        if self.steps() > self.limits.steps {
            return Err(Stop::Steps);
        }
        // Garbage counts too, since none is collected before the next pause.
        if self.heap.size() > 2 * MOST_WORDS { Err(Stop::Memory) } else { Ok(()) }
    }

    /// Leaves generated code, to come back to `label` with these values. Garbage is collected only here.
    #[cold]
    pub fn pause(&mut self, label: Label, values: &[Value]) -> Label {
        self.registers[..values.len()].copy_from_slice(values);
        self.resume = (label, values.len());
        label::PAUSED
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn registers<const N: usize>(&self) -> [Value; N] {
        let registers = &self.registers[..N];
        std::array::from_fn(|index| registers[index])
    }

    /// The registers, for code that learns only at run time how many it needs.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn all_registers(&mut self) -> &mut [Value] {
        &mut self.registers
    }

    pub(crate) fn register(&self, index: usize) -> Value {
        self.registers[index]
    }

    pub fn spell(&mut self, parts: &[Part]) -> Result<Value, Stop> {
        let note = |form, value, text| self.verdicts.parses.note_spelt(form, value, text);
        let text = text::spell(&mut self.heap, self.definition.forms, &mut self.spelling, parts, note)?;
        self.count_rounds(text.length().saturating_sub(SPELT_FOR_FREE))?;
        Ok(text)
    }

    fn keep_house(&mut self) -> Result<(), Stop> {
        if self.steps() >= self.limits.steps {
            return Err(Stop::Steps);
        }
        self.output.check_size()?;
        self.review_failures();
        self.resume = self.review_reading()?.unwrap_or(self.resume);
        self.collect_if_due()?;
        self.set_alarm();
        Ok(())
    }

    fn set_alarm(&mut self) {
        self.alarm = self.steps() + self.heap.size() as u64 + BURST.min(self.limits.steps - self.steps());
    }
}
