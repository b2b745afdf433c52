//! The lists that were lately linked to a stack, each found by the words that it was made from.

use super::Heap;
use crate::Value;
use crate::hint::slow_path;

/// A power of two, with room for the loops and branches that are open at once in a program.
const ENTRIES: usize = 64;
/// Odd, with its bits well mixed.
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// Where in the grammar a list is made, and from what. Any words that it does not need are zero.
#[derive(Clone, Copy)]
struct Recipe {
    site: u32,
    inputs: [Value; 3],
}

/// They are forgotten at each collection, so they keep nothing alive and need not move.
#[derive(Default)]
pub(super) struct Relinks {
    entries: Option<Box<[(Recipe, Value); ENTRIES]>>,
}

impl Recipe {
    const NONE: Recipe = Recipe { site: u32::MAX, inputs: [Value::ZERO; 3] };

    #[inline(always)]
    fn new(site: u32, inputs: &[Value]) -> Recipe {
        let input = |place| inputs.get(place).copied().unwrap_or(Value::ZERO);
        Recipe { site, inputs: [input(0), input(1), input(2)] }
    }

    #[inline(always)]
    fn home(self) -> usize {
        let [one, two, three] = self.inputs.map(Value::bits);
        let sum = one.wrapping_add(two).wrapping_add(three);
        (sum.wrapping_mul(MULTIPLIER) >> (u64::BITS - ENTRIES.ilog2())) as usize
    }
}

impl Relinks {
    pub fn forget(&mut self) {
        self.entries.iter_mut().for_each(|entries| entries.fill((Recipe::NONE, Value::ZERO)));
    }
}

impl Heap {
    /// The list that a site made from at most three inputs, if that is still known.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn relinked(&self, site: u32, inputs: &[Value]) -> Option<Value> {
        if let Some(entries) = &self.relinks.entries {
            let (kept, list) = &entries[Recipe::new(site, inputs).home()];
            if kept.site == site && inputs.iter().zip(&kept.inputs).all(|(one, other)| one == other) {
                return Some(*list);
            }
        }
        slow_path();
        None
    }

    #[inline(never)]
    pub fn keep_linked(&mut self, site: u32, inputs: &[Value], list: Value) {
        let recipe = Recipe::new(site, inputs);
        let entries =
            self.relinks.entries.get_or_insert_with(|| Box::new([(Recipe::NONE, Value::ZERO); ENTRIES]));
        entries[recipe.home()] = (recipe, list);
    }
}

#[cfg(test)]
mod tests {
    use super::{Heap, Value};
    use crate::heap::Scope;

    #[test]
    fn a_list_is_found_only_by_its_own_site_and_inputs_and_not_after_a_collection() {
        let mut heap = Heap::default();
        let [one, two] = [1, 2].map(|number| heap.list([Value::small(number)]));
        assert_eq!(heap.relinked(0, &[one, two]), None);

        let list = heap.link_all(one, two).ok().unwrap();
        heap.keep_linked(0, &[one, two], list);
        assert_eq!(heap.relinked(0, &[one, two]), Some(list));
        assert_eq!([heap.relinked(1, &[one, two]), heap.relinked(0, &[two, one])], [None, None]);

        heap.collect(Scope::Young, |_| {});
        assert_eq!(heap.relinked(0, &[one, two]), None);
    }
}
