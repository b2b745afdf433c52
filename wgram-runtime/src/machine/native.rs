//! Calls on the native stack, and how they become frames when they must.
//!
//! A block of generated code is a Rust function, and most calls between blocks are Rust calls, which keep their
//! values in the processor's registers. But the collector, a choice and a table must see every pending
//! derivation, and the native stack is small. So before any of those, the blocks *unwind*: each returns `None`,
//! leaving its values and the label to go on at. The run is then *grounded*: all that is pending is in frames.

use super::{Label, Machine, label};
use crate::{Error, ErrorKind, Stop, Value};

/// What a block returns: its first result, or `None` if it did not get that far. The machine knows why not.
pub type Flow = Option<Value>;

/// Goes on at a label, taking its values from the machine.
pub type Resume = fn(&mut Machine<'_>, Label) -> Flow;

/// How much of the native stack a run takes before it unwinds, in bytes. With what it may add before it next looks,
/// that fits a thread of 128 KiB.
const MOST_STACK: usize = if cfg!(debug_assertions) { 24 << 10 } else { 56 << 10 };
/// How many steps, or words allocated, come between looks at the stack. Unoptimised frames are far larger.
const WINDOW: u64 = if cfg!(debug_assertions) { 8 } else { 192 };
/// More calls than the native stack can hold. Any nearer to the limit on depth, each is counted as a frame.
const MOST_CALLS: usize = 4096;

/// Why the blocks are returning `None`.
#[derive(Clone, Copy, Default)]
enum Exit {
    /// A blind alley. No choice is newer than a native call, so those calls are just dropped.
    #[default]
    Fail,
    Go(Label),
    Stop(Stop),
}

#[derive(Default)]
pub(super) struct Native {
    /// The address of the stack where the run was last grounded.
    ground: usize,
    exit: Exit,
    /// The calls that have unwound, innermost first: each one's label, and where its values start.
    calls: Vec<(Label, usize)>,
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
            next = match blocks[index as usize](self, next) {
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
        while let Some((then, start)) = self.native.calls.pop() {
            self.push_frame(then, &values[start..])?;
            values.truncate(start);
        }
        self.native.values = values;
        self.open_window();
        Ok(next)
    }

    fn is_near_depth_limit(&self) -> bool {
        self.depth + MOST_CALLS >= self.limits.depth
    }

    fn open_window(&mut self) {
        let window = if self.is_near_depth_limit() { 1 } else { WINDOW };
        self.clock.set_alarm(self.alarm.min(self.steps() + self.heap.size() as u64 + window));
    }

    /// Counts a step, unless it is time to [`interrupt`](Self::interrupt).
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn must_unwind(&mut self) -> bool {
        if self.clock.rings(self.heap.size()) && self.look_around() {
            return true;
        }
        self.step();
        false
    }

    #[cold]
    #[inline(never)]
    fn look_around(&mut self) -> bool {
        self.open_window();
        self.is_pause_due()
            || self.is_near_depth_limit()
            || self.native.ground.abs_diff(stack_address()) > MOST_STACK
    }

    #[inline(always)]
    pub(super) fn is_pause_due(&self) -> bool {
        self.steps() + self.heap.size() as u64 >= self.alarm
    }

    /// Makes the next step look at whether to pause, after work that the heap's size does not show.
    pub fn look_soon(&mut self) {
        self.clock.set_alarm(0);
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
        None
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
        None
    }

    /// A native call has returned `None`. If it is yet to be derived, its caller goes on at `then` with `saved`.
    #[cold]
    pub fn unwind(&mut self, then: Label, saved: &[Value]) -> Flow {
        if let Exit::Go(_) = self.native.exit {
            self.native.calls.push((then, self.native.values.len()));
            self.native.values.extend_from_slice(saved);
        }
        None
    }

    /// Gives the stop that ends the run because its code cannot do something.
    #[cold]
    pub fn refuse(&mut self, why: &str) -> Stop {
        self.end_with(Error::new(ErrorKind::Reported, why))
    }

    /// The steps so far.
    #[inline(always)]
    pub fn steps(&self) -> u64 {
        self.clock.steps()
    }

    /// Passes a result other than the first, which a block returns.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn give_result(&mut self, index: usize, result: Value) {
        self.registers[index] = result;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn result(&self, index: usize) -> Value {
        self.registers[index]
    }
}
