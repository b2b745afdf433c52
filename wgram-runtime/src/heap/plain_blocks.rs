//! Blocks of the heap that refer to nothing, as most of a text's do. The collector takes those whole.

use crate::Value;

/// It pays to look only if so many neighbouring words are marked.
const STRETCH: u64 = 0xff;

/// Whether the 64 words that start `words` are all small, and enough are marked in `bits` for that to matter.
#[inline(always)]
pub(super) fn is_only_numbers(words: &[Value], bits: u64) -> bool {
    let has_stretch = bits != 0 && bits >> bits.trailing_zeros() & STRETCH == STRETCH;
    let are_small = |words: &[Value; 16]| words.iter().fold(0, |any, word| any | word.bits()) & 1 == 0;
    has_stretch && words.first_chunk::<64>().is_some_and(|block| block.as_chunks().0.iter().all(are_small))
}

/// Moves the marked words of the block at `start` down to `next`, and says where they end.
#[inline]
pub(super) fn move_stretches(words: &mut [Value], start: usize, mut bits: u64, mut next: usize) -> usize {
    while bits != 0 {
        let gap = bits.trailing_zeros();
        let (from, length) = (start + gap as usize, (bits >> gap).trailing_ones() as usize);
        if from != next {
            words.copy_within(from..from + length, next);
        }
        next += length;
        // Adding its lowest bit clears the lowest stretch.
        bits &= bits.wrapping_add(1 << gap);
    }
    next
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use crate::heap::Scope;
    use crate::{Heap, Value};

    /// Numbers, and now and then a node that holds one.
    fn stretch(heap: &mut Heap, rng: &mut Rng, model: &[u64]) -> Value {
        let elements = model.iter().map(|&number| match rng.u8(..) {
            0 => heap.node(0, [Value::small(number)]),
            _ => Value::small(number),
        });
        let elements = Vec::from_iter(elements);
        heap.list_of(&elements)
    }

    #[test]
    fn long_slices_of_numbers_keep_their_elements() {
        let rng = &mut Rng::with_seed(1);
        let mut heap = Heap::default();
        let (mut roots, mut models) = (Vec::new(), Vec::new());
        for round in 0..30 {
            for _ in 0..8 {
                let model = Vec::from_iter((0..rng.usize(1..300)).map(|_| rng.u64(..1000)));
                let from = rng.usize(..model.len());
                let to = rng.usize(from..=model.len());
                roots.push(stretch(&mut heap, rng, &model).part(from, to));
                models.push(model[from..to].to_vec());
            }
            let dropped = rng.usize(..roots.len());
            roots.remove(dropped);
            models.remove(dropped);
            heap.collect(if round % 3 == 0 { Scope::All } else { Scope::Young }, |visit| visit(&mut roots));
            let number = |&it: &Value| if it.is_small() { it.number() } else { heap.field(it, 0).number() };
            for (&root, model) in roots.iter().zip(&models) {
                assert_eq!(&Vec::from_iter(heap.parts(root).iter().map(number)), model);
            }
        }
    }
}
