//! Frames, which say what to do after a member is derived, and choices, which say what to do if it is not.
//!
//! A frame is the values still needed and then a header. It never changes, and a choice protects the frames
//! that it may come back to, as in the Warren abstract machine.

use super::{Machine, label};
use crate::definition::Label;
use crate::heap::MOST_WORDS;
use crate::{Stop, Value};

const LABEL_BITS: u32 = 22;
const SIZE_BITS: u32 = 12;
/// What a header says of any frame that is at least so large. Only a table needs to be told a frame's size.
pub(super) const HUGE: usize = (1 << SIZE_BITS) - 1;

#[inline(always)]
pub(super) fn header(label: Label, size: usize, parent: usize) -> Value {
    Value::small(((parent as u64) << SIZE_BITS | size.min(HUGE) as u64) << LABEL_BITS | u64::from(label))
}

/// The label, size and parent in a header.
#[inline(always)]
pub(super) fn open(header: Value) -> (Label, usize, usize) {
    let label = header.number() as Label & ((1 << LABEL_BITS) - 1);
    let size = (header.number() >> LABEL_BITS) as usize & HUGE;
    let parent = (header.number() >> (LABEL_BITS + SIZE_BITS)) as usize;
    (label, size, parent)
}

/// What terminals do. An `error` ends the run only while writing, and is otherwise a blind alley.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Activity {
    #[default]
    Writing,
    Reading,
    /// Writing the message of an `error` that was met in reading.
    Complaining,
}

/// What the members in hand stand inside.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    pub activity: Activity,
    /// Inside `not`, where a failure is no fault.
    pub negated: bool,
    pub in_token: bool,
}

impl Context {
    pub fn is_reading(self) -> bool {
        self.activity == Activity::Reading
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Alternative,
    /// The start of a `not` or an `error`.
    Bracket,
    /// The start of a table, which no cut passes.
    Table,
}

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub label: Label,
    pub kind: Kind,
    pub context: Context,
    pub is_afloat: bool,
    asker: u32,
    top: u32,
    /// What was protected before this choice.
    protected: u32,
    depth: u32,
    pub saved: u32,
    /// The size of the heap, so the words of the store that are older than this choice.
    pub heap: u32,
    /// How many changes to the store came before it.
    pub trail: u32,
    pub written: usize,
    pub position: usize,
    path: u64,
    aside: u64,
}

impl Machine<'_> {
    /// Arranges to go on at `label`, with `values`, when the next member is derived.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push<const N: usize>(&mut self, label: Label, values: [Value; N]) -> Result<(), Stop> {
        self.push_frame(label, &values)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push_frame(&mut self, label: Label, values: &[Value]) -> Result<(), Stop> {
        let start = self.top.max(self.protected);
        let end = start + values.len() + 1;
        if end > self.frames.len() || self.depth >= self.limits.depth {
            self.make_room(end)?;
        }
        let frame = &mut self.frames[start..end];
        frame[..values.len()].copy_from_slice(values);
        frame[values.len()] = header(label, values.len(), self.top);
        self.top = end;
        self.depth += 1;
        Ok(())
    }

    #[cold]
    fn make_room(&mut self, end: usize) -> Result<(), Stop> {
        if self.depth >= self.limits.depth {
            return Err(Stop::Depth);
        } else if end > MOST_WORDS {
            return Err(Stop::Memory);
        }
        self.frames.resize(end + 1024, Value::ZERO);
        Ok(())
    }

    /// Where to go on now that a member is derived. That block must [`pop`](Self::pop).
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn caller(&self) -> Label {
        open(self.frames[self.top - 1]).0
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop<const N: usize>(&mut self) -> [Value; N] {
        let frame = &self.frames[self.top - N - 1..self.top];
        self.top = open(frame[N]).2;
        self.depth -= 1;
        std::array::from_fn(|index| frame[index])
    }

    /// Like [`pop`](Self::pop), for a number of values that is known only at run time.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop_frame(&mut self, size: usize) -> &[Value] {
        let frame = &self.frames[self.top - size - 1..self.top];
        self.top = open(frame[size]).2;
        self.depth -= 1;
        &frame[..size]
    }

    /// Arranges to go on at `label`, with `values`, after a blind alley. That block must [`restore`](Self::restore).
    #[inline]
    pub fn choose(&mut self, label: Label, values: &[Value]) -> Result<(), Stop> {
        self.push_choice(label, Kind::Alternative, values)
    }

    /// The same while native calls may be pending. The clause must [`pin`](Self::pin) it, unless it gets to its cut.
    #[inline(never)]
    pub fn choose_afloat<const N: usize>(&mut self, label: Label, values: [Value; N]) -> Result<(), Stop> {
        let choice = self.new_choice(label, Kind::Alternative)?;
        self.choices.push(Choice { is_afloat: true, ..choice });
        self.saved.extend(values);
        Ok(())
    }

    /// Makes a choice that was afloat come back to the frame in hand.
    pub(super) fn tie_to_frames(&mut self, index: usize) {
        let choice = &mut self.choices[index];
        choice.top = self.top as u32;
        choice.protected = self.protected as u32;
        choice.depth = self.depth as u32;
        self.protected = self.protected.max(self.top);
    }

    /// Begins a `not`, whose members having no derivation leads to `label`.
    pub fn negate(&mut self, label: Label, values: &[Value]) -> Result<(), Stop> {
        self.push_choice(label, Kind::Bracket, values)?;
        self.context.negated = true;
        Ok(())
    }

    /// The members of a `not` have a derivation, so it has none. `barrier` is from just before it began.
    pub fn end_not(&mut self, barrier: Value) {
        if let Some(&Choice { context, position, .. }) = self.choices.get(barrier.index()) {
            let has_read = self.reader.position > position;
            self.context = context;
            self.reader.position = position;
            if has_read {
                self.note_look_ahead();
            }
        }
        self.cut(barrier);
    }

    pub(super) fn push_choice(&mut self, label: Label, kind: Kind, values: &[Value]) -> Result<(), Stop> {
        self.choices.push(self.new_choice(label, kind)?);
        self.saved.extend_from_slice(values);
        self.protected = self.protected.max(self.top);
        Ok(())
    }

    #[inline(always)]
    fn new_choice(&self, label: Label, kind: Kind) -> Result<Choice, Stop> {
        if self.depth + self.choices.len() >= self.limits.depth {
            return Err(Stop::Depth);
        } else if self.saved.len() + size_of::<Choice>() / 8 * self.choices.len() > MOST_WORDS {
            return Err(Stop::Memory);
        }
        Ok(Choice {
            label,
            kind,
            context: self.context,
            is_afloat: false,
            asker: self.asker,
            top: self.top as u32,
            protected: self.protected as u32,
            depth: self.depth as u32,
            saved: self.saved.len() as u32,
            heap: self.heap.size() as u32,
            trail: self.store.trail.len() as u32,
            written: self.output.length(),
            position: self.reader.position,
            path: self.path(),
            aside: self.aside,
        })
    }

    /// Goes back to the latest choice, and gives its label.
    #[inline(never)]
    pub fn backtrack(&mut self) -> Label {
        if !self.context.negated && !self.context.in_token {
            self.reader.note_position();
        }
        let Some(choice) = self.choices.pop() else { return label::EXHAUSTED };
        self.reader.note_unwound((choice.depth as usize).saturating_sub(self.depth));
        self.top = choice.top as usize;
        self.protected = choice.protected as usize;
        self.depth = choice.depth as usize;
        self.context = choice.context;
        self.asker = choice.asker;
        self.reader.position = choice.position;
        self.undone = self.steps() - choice.path;
        self.aside = choice.aside;
        self.output.take_back(choice.written);
        if self.store.trail.len() > choice.trail as usize {
            self.undo_changes(choice.trail as usize);
        }
        choice.label
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn restore<const N: usize>(&mut self) -> [Value; N] {
        let start = self.saved.len() - N;
        let values = std::array::from_fn(|index| self.saved[start + index]);
        self.saved.truncate(start);
        values
    }

    /// The choices so far, as something to [`cut`](Self::cut) back to.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn barrier(&self) -> Value {
        Value::from_index(self.choices.len())
    }

    /// Drops the choices that were left since `barrier`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn cut(&mut self, barrier: Value) {
        while self.choices.len() > barrier.index()
            && self.choices.last().is_some_and(|it| it.kind != Kind::Table)
        {
            self.drop_choice();
        }
    }

    #[inline]
    pub(super) fn drop_choice(&mut self) {
        if let Some(choice) = self.choices.pop() {
            self.protected = choice.protected as usize;
            self.saved.truncate(choice.saved as usize);
        }
    }

    /// The number of steps that led here and still stand.
    #[inline(always)]
    pub(super) fn path(&self) -> u64 {
        self.steps() - self.undone
    }
}
