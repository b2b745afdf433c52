//! Links: for a list that is only ever pushed and popped at its front, where copying would gain nothing.

use super::Heap;
use super::joins::SHORT;
use crate::hint::slow_path;
use crate::{Stop, Value};

impl Heap {
    /// `element` and then `list`. Each link takes words, so the heap's limit comes before that of a length.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn link(&mut self, element: Value, list: Value) -> Value {
        list.linked_from(self.words.add(&[element, list]))
    }

    /// The first element and the rest.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop(&mut self, list: Value) -> (Value, Value) {
        if list.is_linked() {
            return self.fields(list).into();
        }
        slow_path();
        if list.is_flat() { (self.field(list, 0), list.trimmed(1, 0)) } else { self.pop_pair(list) }
    }

    #[inline(never)]
    fn pop_pair(&mut self, list: Value) -> (Value, Value) {
        (self.first(list), self.rest(list))
    }

    /// `front` and then `back`, with a link for each element of a short `front`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn link_all(&mut self, front: Value, back: Value) -> Result<Value, Stop> {
        if !front.is_slice_of_at_most(SHORT) {
            slow_path();
            return self.join(front, back);
        }
        let mut list = back;
        for place in (0..front.length()).rev() {
            list = self.link(self.field(front, place), list);
        }
        Ok(list)
    }
}
