//! Making several values in a row, with one look at whether the heap has room.

use super::Heap;
use crate::Value;

/// Words that have been taken from the heap, and must all be filled in before it is next used.
pub struct Batch<'h, const SIZE: usize> {
    words: &'h mut [Value; SIZE],
    start: usize,
    filled: usize,
}

impl Heap {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn batch<const SIZE: usize>(&mut self) -> Batch<'_, SIZE> {
        let start = self.size();
        let words = self.words.add_blank(SIZE).first_chunk_mut().expect("they are as many as were asked for");
        Batch { words, start, filled: 0 }
    }
}

/// These make what the heap's methods of the same names do.
impl<const SIZE: usize> Batch<'_, SIZE> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn node<const N: usize>(&mut self, variant: u16, fields: [Value; N]) -> Value {
        Value::node(variant, self.add(&fields), N)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn list<const N: usize>(&mut self, elements: [Value; N]) -> Value {
        Value::slice(self.add(&elements), N)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn link(&mut self, element: Value, list: Value) -> Value {
        list.linked_from(self.add(&[element, list]))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bind(&mut self, [one, other]: [Value; 2], list: Value) -> Value {
        list.bound_from(self.add(&[one, other, list]))
    }

    #[inline(always)]
    fn add(&mut self, values: &[Value]) -> usize {
        let offset = self.filled;
        self.filled += values.len();
        self.words[offset..self.filled].copy_from_slice(values);
        self.start + offset
    }
}

#[cfg(test)]
mod tests {
    use super::{Heap, Value};

    #[test]
    fn a_batch_makes_what_the_heap_does_even_as_that_grows() {
        let (mut heap, mut plain) = (Heap::default(), Heap::default());
        for number in (0..1000).map(Value::small) {
            let mut batch = heap.batch::<8>();
            let node = batch.node(3, [number]);
            let list = batch.list([node, number]);
            let made = [node, list, batch.link(number, list), batch.bind([number, node], list)];

            let node = plain.node(3, [number]);
            let list = plain.list([node, number]);
            assert_eq!(made, [node, list, plain.link(number, list), plain.bind([number, node], list)]);
            assert_eq!(made.map(|it| heap.parts(it)), made.map(|it| plain.parts(it)));
        }
    }
}
