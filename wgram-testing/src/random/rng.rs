//! Random numbers that are the same on every machine and in every release.
//!
//! This is SplitMix64. The crates for the job leave themselves free to change their streams, and draw a `usize`
//! differently on machines of different widths.

/// A stream of random numbers.
pub struct Rng(u64);

impl Rng {
    /// One of the independent streams of a seed.
    pub fn new(seed: u64, stream: u64) -> Self {
        Rng(Rng(seed).number() ^ Rng(!stream).number())
    }

    pub fn number(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut mixed = self.0;
        mixed = (mixed ^ (mixed >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// From `least` to `most`, both included.
    pub fn between(&mut self, least: usize, most: usize) -> usize {
        assert!(least <= most);
        let count = (most - least) as u128 + 1;
        least + ((u128::from(self.number()) * count) >> 64) as usize
    }

    pub fn chance(&mut self, percent: usize) -> bool {
        self.between(1, 100) <= percent
    }

    pub fn index<T>(&mut self, items: &[T]) -> Option<usize> {
        Some(self.between(0, items.len().checked_sub(1)?))
    }

    pub fn pick<'i, T>(&mut self, items: &'i [T]) -> Option<&'i T> {
        Some(&items[self.index(items)?])
    }

    /// Removes any one item.
    pub fn take<T>(&mut self, items: &mut Vec<T>) -> Option<T> {
        Some(items.swap_remove(self.index(items)?))
    }

    /// An index, with a chance in proportion to its weight, unless there is no weight.
    pub fn weighted(&mut self, weights: impl Iterator<Item = u64> + Clone) -> Option<usize> {
        let total: u64 = weights.clone().sum();
        let mut left = ((u128::from(self.number()) * u128::from(total)) >> 64) as u64;
        for (index, weight) in weights.enumerate() {
            match left.checked_sub(weight) {
                Some(rest) => left = rest,
                None => return Some(index),
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stream_is_that_of_splitmix64() {
        let mut rng = Rng(0);
        assert_eq!([rng.number(), rng.number()], [0xe220_a839_7b1d_cdaf, 0x6e78_9e6a_a1b9_65f4]);
    }

    #[test]
    fn what_has_no_weight_is_never_drawn() {
        let mut rng = Rng::new(1, 2);
        assert!((0..100).all(|_| rng.weighted([0, 3, 0].into_iter()) == Some(1)));
        assert_eq!(rng.weighted([0, 0].into_iter()), None);
    }
}
