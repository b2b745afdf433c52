//! Where the locals are kept.

use std::ops::{Index, IndexMut};

use wgram_compiler::ir::ops::{Base, Offset, Ratio, Sum};
use wgram_runtime::{Heap, Position, Value};

use crate::instruction::{Slot, Span};

pub struct Memory {
    /// A place in a list is kept as a small value.
    values: Box<[Value]>,
    /// The same slots, for those that hold a position in a text.
    positions: Box<[Position]>,
    gathered: Vec<Value>,
}

impl Index<Slot> for Memory {
    type Output = Value;

    #[inline(always)]
    fn index(&self, slot: Slot) -> &Value {
        &self.values[slot.0 as usize]
    }
}

impl IndexMut<Slot> for Memory {
    #[inline(always)]
    fn index_mut(&mut self, slot: Slot) -> &mut Value {
        &mut self.values[slot.0 as usize]
    }
}

impl Memory {
    pub fn new(values: &[Value]) -> Self {
        Memory {
            values: values.into(),
            positions: vec![Position::START; values.len()].into(),
            gathered: Vec::new(),
        }
    }

    pub fn position(&mut self, slot: Slot) -> &mut Position {
        &mut self.positions[slot.0 as usize]
    }

    pub fn keep(&mut self, from: Slot, to: Slot) {
        self[to] = self[from];
        *self.position(to) = *self.position(from);
    }

    #[inline(always)]
    pub fn copy(&mut self, moves: &[(Slot, Slot)]) {
        for &(from, to) in moves {
            self[to] = self[from];
        }
    }

    #[inline(always)]
    pub fn span(&mut self, Span { first, count }: Span) -> &mut [Value] {
        &mut self.values[first.0 as usize..][..count as usize]
    }

    /// Fills the slots with the first of some values.
    #[inline(always)]
    pub fn fill(&mut self, span: Span, values: &[Value]) {
        // There are seldom more than three, and a loop would become a call of `memcpy`.
        match (self.span(span), values) {
            ([], _) => {}
            ([one], &[first, ..]) => *one = first,
            ([one, two], &[first, second, ..]) => [*one, *two] = [first, second],
            ([one, two, three], &[first, second, third, ..]) => [*one, *two, *three] = [first, second, third],
            (slots, _) => slots.copy_from_slice(&values[..span.count as usize]),
        }
    }

    /// The values of any slots, side by side.
    #[inline(always)]
    pub fn gather(&mut self, slots: &[Slot]) -> &[Value] {
        self.gathered.clear();
        self.gathered.extend(slots.iter().map(|slot| self.values[slot.0 as usize]));
        &self.gathered
    }

    #[inline(always)]
    pub fn offset(&self, list: Slot, Offset { base, plus }: Offset) -> isize {
        plus + match base {
            Base::Start => 0,
            Base::End => self[list].length() as isize,
            Base::Place(place) => self[place].number() as isize,
        }
    }

    /// An offset that is known to be in the list.
    #[inline(always)]
    pub fn place(&self, list: Slot, offset: Offset) -> usize {
        self.offset(list, offset) as usize
    }

    #[inline(always)]
    pub fn sum(&self, heap: &Heap, sum: &Sum) -> u128 {
        let terms =
            sum.terms.iter().map(|&(times, tally)| u128::from(times) * u128::from(heap.count(self[tally])));
        u128::from(sum.constant) + terms.sum::<u128>()
    }

    /// What is to be divided, if it is not negative.
    #[inline(always)]
    pub fn dividend(&self, heap: &Heap, ratio: &Ratio) -> Option<u128> {
        self.sum(heap, &ratio.whole).checked_sub(self.sum(heap, &ratio.part))
    }
}
