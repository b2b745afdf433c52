//! Calls on the native stack, and how they become frames when they must.
//!
//! A block of generated code is a Rust function, and most calls between blocks are Rust calls, which keep their
//! values in the processor's registers. But the collector, a choice and a table must see every pending
//! derivation, and the native stack is small. So before any of those, the blocks *unwind*: each returns no result,
//! leaving its values and the label to go on at. The run is then *grounded*: all that is pending is in frames.
//!
//! A choice that its own clause is about to cut need not wait for that. It is *afloat*: it does not know its frame,
//! and is *pinned* to one only if the clause unwinds or fails before the cut.

use super::{Label, Machine, label};
use crate::hint::aside;
use crate::{Error, ErrorKind, Stop, Value};

/// What a block returns: its first result, unless it did not get that far. The machine knows why not.
///
/// It is one word, since rustc makes no jump of a last call that returns an `Option`.
#[derive(Clone, Copy)]
pub struct Flow(Value);

impl Flow {
    pub const NONE: Flow = Flow(Value::NONE);

    #[inline(always)]
    pub const fn of(result: Value) -> Flow {
        Flow(result)
    }

    #[inline(always)]
    pub const fn result(self) -> Option<Value> {
        if self.0.bits() == Value::NONE.bits() { None } else { Some(self.0) }
    }
}

/// Goes on at a label, taking its values from the machine.
pub type Resume = fn(&mut Machine<'_>, Label) -> Flow;

/// How much of the native stack a run takes before it unwinds, in bytes. With what it may add before it next looks,
/// that fits a thread of 128 KiB.
const MOST_STACK: usize = if cfg!(debug_assertions) { 24 << 10 } else { 56 << 10 };
/// How many steps come between looks at the stack. Unoptimised frames are far larger.
const WINDOW: u64 = if cfg!(debug_assertions) { 8 } else { 192 };
/// More calls than the native stack can hold. Any nearer to the limit on depth, each is counted as a frame.
const MOST_CALLS: usize = 4096;

/// Why the blocks are returning no result.
#[derive(Clone, Copy, Default)]
enum Exit {
    /// A blind alley. No choice is newer than the native calls so far, so those are just dropped.
    #[default]
    Fail,
    Go(Label),
    Stop(Stop),
}

/// What has been left by unwinding.
#[derive(Clone, Copy)]
enum Unwound {
    /// The label to go on at, and where its values start.
    Call(Label, usize),
    /// The index of a choice that was afloat.
    Choice(usize),
}

#[derive(Default)]
pub(super) struct Native {
    /// The address of the stack where the run was last grounded.
    ground: usize,
    exit: Exit,
    /// Where the next generated function is to go on, or zero for its start.
    reentry: Label,
    reentered: Vec<Value>,
    /// Innermost first.
    unwound: Vec<Unwound>,
    values: Vec<Value>,
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}

impl Machine<'_> {
    /// Runs generated code from a label until it reaches one of the machine's own.
    pub fn run_blocks(&mut self, blocks: &[Resume], mut next: Label) -> Result<Label, Stop> {
        self.native.ground = stack_address();
        self.open_window();
        while let Some(index) = next.checked_sub(label::FIRST) {
            next = match blocks[index as usize](self, next).result() {
                Some(result) => {
                    self.registers[0] = result;
                    self.caller()
                }
                None => self.ground()?,
            };
        }
        Ok(next)
    }

    /// The [`Resume`] of a block that is only ever called.
    pub fn unlabelled(_: &mut Machine<'_>, label: Label) -> Flow {
        unreachable!("nothing goes to the label {label}")
    }

    /// Makes frames of the calls that have unwound, and says where to go on.
    fn ground(&mut self) -> Result<Label, Stop> {
        let next = match std::mem::take(&mut self.native.exit) {
            Exit::Fail => return Ok(self.backtrack()),
            Exit::Stop(stop) => return Err(stop),
            Exit::Go(next) => next,
        };
        let mut values = std::mem::take(&mut self.native.values);
        while let Some(unwound) = self.native.unwound.pop() {
            match unwound {
                Unwound::Call(then, start) => {
                    self.push_frame(then, &values[start..])?;
                    values.truncate(start);
                }
                Unwound::Choice(index) => self.tie_to_frames(index),
            }
        }
        self.native.values = values;
        self.open_window();
        Ok(if next == label::FAIL { self.backtrack() } else { next })
    }

    fn is_near_depth_limit(&self) -> bool {
        self.depth + MOST_CALLS >= self.limits.depth
    }

    fn open_window(&mut self) {
        let window = if self.is_near_depth_limit() { 1 } else { WINDOW };
        let until_pause = self.alarm.saturating_sub(self.steps() + self.heap.size() as u64);
        self.heap.clock().ring_after(window.min(until_pause));
    }

    /// Counts a step, unless it is time to [`interrupt`](Self::interrupt).
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn must_unwind(&mut self) -> bool {
        self.tick() && self.look_around()
    }

    /// Counts a step, and says whether the clock rings.
    #[inline(always)]
    pub fn tick(&mut self) -> bool {
        self.heap.clock().tick()
    }

    /// Says whether to interrupt, once the clock has rung. If so, it takes the step back.
    #[inline(always)]
    pub fn look_around(&mut self) -> bool {
        aside(|| self.is_interruption_due())
    }

    fn is_interruption_due(&mut self) -> bool {
        self.unstep();
        self.open_window();
        let must_unwind = self.is_pause_due()
            || self.is_near_depth_limit()
            || self.native.ground.abs_diff(stack_address()) > MOST_STACK;
        if !must_unwind {
            self.step();
        }
        must_unwind
    }

    #[inline(always)]
    pub(super) fn is_pause_due(&self) -> bool {
        self.steps() + self.heap.size() as u64 >= self.alarm
    }

    /// Makes the next step look at whether to pause, after work that the heap's size does not show.
    pub fn look_soon(&mut self) {
        self.heap.clock().ring();
    }

    /// Unwinds, and pauses if that is due, to come back to `label` with these values.
    #[cold]
    pub fn interrupt(&mut self, label: Label, values: &[Value]) -> Flow {
        if self.is_pause_due() {
            let paused = self.pause(label, values);
            self.go(paused)
        } else {
            self.go_with(label, values)
        }
    }

    /// Unwinds, to go on at `label`.
    pub fn go(&mut self, label: Label) -> Flow {
        self.native.exit = Exit::Go(label);
        Flow::NONE
    }

    /// Unwinds, to go on at `label` with these values.
    pub fn go_with(&mut self, label: Label, values: &[Value]) -> Flow {
        self.registers[..values.len()].copy_from_slice(values);
        self.go(label)
    }

    /// Unwinds, to end the run.
    #[cold]
    pub fn stop(&mut self, stop: Stop) -> Flow {
        self.native.exit = Exit::Stop(stop);
        Flow::NONE
    }

    /// A native call has returned no result. If it is yet to be derived, its caller goes on at `then` with `saved`.
    #[cold]
    pub fn unwind(&mut self, then: Label, saved: &[Value]) {
        if let Exit::Go(_) = self.native.exit {
            self.native.unwound.push(Unwound::Call(then, self.native.values.len()));
            self.native.values.extend_from_slice(saved);
        }
    }

    /// A clause is unwinding or failing before its cut to `barrier`. If its choice is afloat, the calls outside it
    /// become frames for that choice to come back to.
    pub fn pin(&mut self, barrier: Value) {
        let choice = self.choices.get_mut(barrier.index());
        if choice.is_some_and(|choice| std::mem::take(&mut choice.is_afloat)) {
            self.native.unwound.push(Unwound::Choice(barrier.index()));
            if let Exit::Fail = self.native.exit {
                self.native.exit = Exit::Go(label::FAIL);
            }
        }
    }

    /// Has the next generated function go on at a label in its middle.
    #[inline]
    pub fn set_reentry(&mut self, label: Label) {
        self.native.reentry = label;
    }

    #[inline(always)]
    pub fn is_reentering(&self) -> bool {
        self.native.reentry != 0
    }

    #[cold]
    pub fn reentry(&mut self) -> Label {
        std::mem::take(&mut self.native.reentry)
    }

    /// The same, or zero, once the clock has rung. Coming back in is no step.
    #[inline(always)]
    pub fn reentry_by_clock(&mut self) -> Label {
        aside(|| {
            if self.is_reentering() {
                self.unstep();
                self.open_window();
            }
            self.reentry()
        })
    }

    /// What a block's frame saved, and the results of the call before it, when that call has unwound.
    #[inline(always)]
    pub fn reenter<const N: usize, const M: usize>(&mut self) -> ([Value; N], [Value; M]) {
        let values = &self.pop_before_results(N, M)[..N + M];
        (std::array::from_fn(|index| values[index]), std::array::from_fn(|index| values[N + index]))
    }

    /// Nearly all of `reenter` is here, since generated code has a copy of that for each call.
    #[cold]
    fn pop_before_results(&mut self, saved: usize, results: usize) -> &[Value] {
        let mut values = std::mem::take(&mut self.native.reentered);
        values.clear();
        values.extend_from_slice(self.pop_frame(saved));
        values.extend_from_slice(&self.registers[..results]);
        self.native.reentered = values;
        &self.native.reentered
    }

    /// Gives the stop that ends the run because its code cannot do something.
    #[cold]
    pub fn refuse(&mut self, why: &str) -> Stop {
        self.end_with(Error::new(ErrorKind::Reported, why))
    }

    /// The steps so far.
    #[inline(always)]
    pub fn steps(&self) -> u64 {
        self.heap.steps()
    }

    /// Returns several results. The first is not put in its register, since the block returns it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn give_results<const N: usize>(&mut self, results: [Value; N]) -> Flow {
        self.registers[1..N].copy_from_slice(&results[1..]);
        Flow::of(results[0])
    }

    /// The results that a block has [given](Self::give_results).
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn results<const N: usize>(&self, first: Value) -> [Value; N] {
        let mut results = self.registers();
        results[0] = first;
        results
    }
}
