//! Links: for a list that is only ever pushed and popped at its front, where copying would gain nothing.
//!
//! A binding is a link whose element, such as a name with its meaning, is in its own words. A search then looks in one
//! place for each element, not two.

use super::Heap;
use super::joins::SHORT;
use crate::hint::{seldom, slow_path};
use crate::{Stop, Value};

impl Heap {
    /// `element` and then `list`. Each link takes words, so the heap's limit comes before that of a length.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn link(&mut self, element: Value, list: Value) -> Value {
        list.linked_from(self.words.add(&[element, list]))
    }

    /// A node of variant 0 with these fields, and then `list`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bind(&mut self, [one, other]: [Value; 2], list: Value) -> Value {
        list.bound_from(self.words.add(&[one, other, list]))
    }

    /// The first element and the rest, of a link or a binding.
    #[inline(always)]
    pub(super) fn unlink(&self, list: Value) -> (Value, Value) {
        if list.is_binding() { (list.bound_element(), self.field(list, 2)) } else { self.fields(list).into() }
    }

    /// The first element and the rest.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop(&mut self, list: Value) -> (Value, Value) {
        if list.is_link() {
            return self.fields(list).into();
        }
        slow_path();
        if list.is_flat() { (self.field(list, 0), list.trimmed(1, 0)) } else { self.pop_joined(list) }
    }

    /// The same, unless the list is empty.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn try_pop(&mut self, list: Value) -> Option<(Value, Value)> {
        if seldom(!list.is_link()) && list.length() == 0 { None } else { Some(self.pop(list)) }
    }

    #[inline(never)]
    fn pop_joined(&mut self, list: Value) -> (Value, Value) {
        if list.is_linked() { self.unlink(list) } else { (self.first(list), self.rest(list)) }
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
