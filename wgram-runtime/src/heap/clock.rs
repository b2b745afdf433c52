//! The count of steps, kept as a countdown so that generated code has only a sign to test.
//!
//! It rings when generated code is to look at the stack, and at whether to pause.

#[derive(Default)]
pub(crate) struct Clock {
    /// The count beyond which it rings.
    alarm: i64,
    /// The alarm less the steps.
    left: i64,
}

impl Clock {
    #[inline(always)]
    pub fn steps(&self) -> u64 {
        (self.alarm - self.left) as u64
    }

    /// A negative number takes steps back.
    #[inline(always)]
    pub fn advance(&mut self, steps: i64) {
        self.left -= steps;
    }

    /// Counts a step, and says whether it rings.
    #[inline(always)]
    pub fn tick(&mut self) -> bool {
        self.advance(1);
        self.left < 0
    }

    pub fn set_steps(&mut self, steps: u64) {
        self.left = self.alarm - steps as i64;
    }

    /// Lets so many more ticks pass in silence.
    #[inline]
    pub fn ring_after(&mut self, ticks: u64) {
        self.alarm += ticks as i64 - self.left;
        self.left = ticks as i64;
    }

    /// Makes the next tick ring.
    #[inline]
    pub fn ring(&mut self) {
        self.ring_after(0);
    }
}

#[cfg(test)]
mod tests {
    use super::Clock;

    #[test]
    fn moving_the_alarm_keeps_the_steps() {
        let mut clock = Clock::default();
        clock.advance(7);
        clock.ring_after(2);
        assert_eq!([clock.tick(), clock.tick(), clock.tick()], [false, false, true]);
        clock.ring_after(5);
        clock.ring();
        assert_eq!((clock.steps(), clock.tick(), clock.steps()), (10, true, 11));
    }
}
