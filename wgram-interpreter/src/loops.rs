//! Ops that try several values, and searches by key.

use std::ops::Range;

use wgram_compiler::ir::ops::{Action, Key, Method, Offset, Op};
use wgram_runtime::{self as rt, Heap, Machine, Stop, Value};

use crate::instruction::{Prepared, Slot};
use crate::ops::constant;
use crate::slots::Memory;

/// How far a loop has got.
#[derive(Default)]
pub struct Loop {
    /// The next round. For a list, that is a place.
    round: u64,
    /// The rounds before this one were tried before a choice was left.
    start: u64,
    /// The first count, and how many there are.
    counts: (u128, u128),
    ends: Option<rt::Ends>,
}

#[inline(always)]
fn search(key: &Key) -> rt::Search<'_> {
    rt::Search {
        slot: key.slot.0 as usize,
        path: &key.path,
        item: key.item,
        method: match key.method {
            Method::Scan => rt::Method::Scan,
            Method::Links => rt::Method::Links,
            Method::Bindings => rt::Method::Bindings,
            Method::Index => rt::Method::Index,
            Method::Label => rt::Method::Label,
        },
    }
}

impl Loop {
    pub fn begin(machine: &Machine, memory: &mut Memory, prepared: &Prepared, start: u64) -> Loop {
        let mut state = Loop { round: start, start, ..Loop::default() };
        match prepared.op.action {
            Action::Places { list, from, .. } => {
                state.start = start.max(memory.place(list, from) as u64);
                state.round = state.start;
            }
            Action::Counts { ref ratio, slack, most } => {
                let slack = slack.map_or(u128::MAX, u128::from);
                let most = most.unwrap_or(u64::MAX).into();
                state.counts =
                    rt::counts(memory.dividend(&machine.heap, ratio), ratio.divisor.into(), slack, most);
            }
            Action::Ends { at, .. } => {
                state.ends = Some(rt::Ends::new(prepared.automaton, prepared.room, *memory.position(at)));
                state.round = 0;
            }
            _ => {}
        }
        state
    }

    /// Does as [`begin`](Self::begin) and then [`next`](Self::next), for the places with a key.
    #[inline(always)]
    pub fn first_place(
        &mut self,
        machine: &mut Machine,
        memory: &mut Memory,
        Prepared { op, .. }: &Prepared,
    ) -> bool {
        let Action::Places { list, from, to, key: Some(ref key) } = op.action else {
            unreachable!("no other op has this instruction")
        };
        let within = memory.places(list, from, to);
        self.start = within.start as u64;
        let Some((place, element)) =
            search(key).first(&mut machine.heap, memory[list], memory[key.sought], within)
        else {
            return false;
        };
        self.round = place as u64 + 1;
        memory.set_found(&mut machine.heap, op, list, (place, element));
        true
    }

    /// Sets the op's outputs for the next round, and says which that is.
    pub fn next(
        &mut self,
        machine: &mut Machine,
        memory: &mut Memory,
        Prepared { op, .. }: &Prepared,
    ) -> Result<Option<u64>, Stop> {
        let output = op.outputs[0];
        match op.action {
            Action::Places { list, to, key: None, .. } => {
                if self.round as isize > memory.offset(list, to) {
                    return Ok(None);
                }
                machine.round()?;
                memory[output] = Value::small(self.round);
            }
            Action::Places { list, to, key: Some(ref key), .. } => {
                let rest = self.round as usize..memory.place(list, to.plus(1));
                let (searched, sought) = (memory[list], memory[key.sought]);
                let found = match self.round == self.start {
                    true => search(key).first(&mut machine.heap, searched, sought, rest),
                    false => {
                        machine.round()?;
                        search(key).next(&mut machine.heap, searched, sought, rest)
                    }
                };
                let Some((place, element)) = found else { return Ok(None) };
                self.round = place as u64;
                memory.set_found(&mut machine.heap, op, list, (place, element));
            }
            Action::Counts { .. } => {
                let (first, count) = self.counts;
                if u128::from(self.round) >= count {
                    return Ok(None);
                }
                machine.round()?;
                memory[output] = machine.heap.tally(first + u128::from(self.round))?;
            }
            Action::Ends { text, .. } => loop {
                let Some(end) =
                    self.ends.as_mut().and_then(|ends| ends.next(&mut machine.heap, memory[text]))
                else {
                    return Ok(None);
                };
                machine.round()?;
                *memory.position(output) = end;
                if self.round >= self.start {
                    break;
                }
                self.round += 1;
            },
            Action::Values(ref values) => {
                let Some(&value) = values.get(self.round as usize) else { return Ok(None) };
                machine.round()?;
                memory[output] = constant(value);
            }
            _ => unreachable!("only a loop is of that class"),
        }
        self.round += 1;
        Ok(Some(self.round - 1))
    }
}

impl Memory {
    /// Whether an element has the key, unless several have.
    pub fn only(&mut self, machine: &mut Machine, Prepared { op, .. }: &Prepared) -> Option<bool> {
        let Action::OnlyPlace { list, from, to, ref key } = op.action else {
            unreachable!("no other op has this test")
        };
        let within = self.places(list, from, to);
        let Some((place, element)) =
            search(key).only(&mut machine.heap, self[list], self[key.sought], within).ok()?
        else {
            return Some(false);
        };
        self.set_found(&mut machine.heap, op, list, (place, element));
        Some(true)
    }

    #[inline(always)]
    fn places(&self, list: Slot, first: Offset, last: Offset) -> Range<usize> {
        self.place(list, first)..self.place(list, last.plus(1))
    }

    /// Sets the outputs of a search by key.
    #[inline(always)]
    fn set_found(&mut self, heap: &mut Heap, op: &Op, list: Slot, (place, element): (usize, Value)) {
        self[op.outputs[0]] = Value::small(place as u64);
        self[op.outputs[1]] = element;
        if let Some(&rest) = op.outputs.get(2) {
            self[rest] = heap.trim(self[list], place + 1, 0);
        }
    }
}
