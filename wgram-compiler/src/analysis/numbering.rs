//! A hash table for the inner loops. The standard one is ten times as slow in an unoptimised macro.

/// Numbers keys from zero, in the order that they are met.
pub struct Numbering {
    /// Each key with its number plus one, or with zero if the slot is free. At least half are free.
    slots: Box<[(u64, u32)]>,
    count: u32,
}

impl Default for Numbering {
    fn default() -> Self {
        Numbering { slots: Box::new([(0, 0); 16]), count: 0 }
    }
}

impl Numbering {
    /// The key's number, and whether it is new.
    pub fn number(&mut self, key: u64) -> (usize, bool) {
        let slot = find(&self.slots, key);
        if self.slots[slot].1 != 0 {
            return (self.slots[slot].1 as usize - 1, false);
        }
        self.count += 1;
        self.slots[slot] = (key, self.count);
        if 2 * self.count as usize > self.slots.len() {
            self.grow();
        }
        (self.count as usize - 1, true)
    }

    fn grow(&mut self) {
        let larger = vec![(0, 0); 4 * self.slots.len()].into_boxed_slice();
        for (key, number) in std::mem::replace(&mut self.slots, larger) {
            if number != 0 {
                self.slots[find(&self.slots, key)] = (key, number);
            }
        }
    }
}

/// The slot that has the key, or else the free one where it belongs.
fn find(slots: &[(u64, u32)], key: u64) -> usize {
    let mask = slots.len() - 1;
    let mut slot = ((key ^ key >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & mask;
    while slots[slot].1 != 0 && slots[slot].0 != key {
        slot = (slot + 1) & mask;
    }
    slot
}

#[cfg(test)]
mod tests {
    use super::Numbering;

    #[test]
    fn keys_keep_their_numbers_as_the_table_grows() {
        let mut numbering = Numbering::default();
        for is_new in [true, false] {
            for number in 0..1000 {
                assert_eq!(numbering.number((number as u64) << 40), (number, is_new));
            }
        }
    }
}
