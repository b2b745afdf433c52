//! The count of steps, kept as a countdown so that generated code has only one comparison to make.

#[derive(Default)]
pub(super) struct Clock {
    /// The sum of steps and heap size at which it rings.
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

    pub fn set_steps(&mut self, steps: u64) {
        self.left = self.alarm - steps as i64;
    }

    #[inline]
    pub fn set_alarm(&mut self, alarm: u64) {
        self.left += alarm as i64 - self.alarm;
        self.alarm = alarm as i64;
    }

    #[inline(always)]
    pub fn rings(&self, heap_size: usize) -> bool {
        heap_size as i64 >= self.left
    }
}

#[cfg(test)]
mod tests {
    use super::Clock;

    #[test]
    fn moving_the_alarm_keeps_the_steps() {
        let mut clock = Clock::default();
        clock.advance(7);
        clock.set_alarm(20);
        assert_eq!((clock.steps(), clock.rings(12), clock.rings(13)), (7, false, true));
        clock.set_alarm(0);
        assert_eq!((clock.steps(), clock.rings(0)), (7, true));
    }
}
