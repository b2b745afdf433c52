//! A few threads that take jobs in order.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread;

/// As much as a main thread has, which is where the compiler runs in the command.
const STACK_BYTES: usize = 8 << 20;

type Job = Box<dyn FnOnce() + Send>;

/// Its threads end when it has been dropped and they run out of jobs.
pub struct Pool(Sender<Job>);

impl Pool {
    pub fn new(threads: usize) -> io::Result<Self> {
        let (sender, jobs) = channel::<Job>();
        let jobs = Arc::new(Mutex::new(jobs));
        for _ in 0..threads {
            let jobs = Arc::clone(&jobs);
            let next = move || jobs.lock().ok()?.recv().ok();
            thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn(|| std::iter::from_fn(next).for_each(|job| job()))?;
        }
        Ok(Self(sender))
    }

    /// Does some work and passes on its result, or None if it panicked. One fault must not end the session.
    pub fn run<T>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
        then: impl FnOnce(Option<T>) + Send + 'static,
    ) {
        let job = move || then(catch_unwind(AssertUnwindSafe(work)).ok());
        self.0.send(Box::new(job)).expect("the threads outlive the pool");
    }
}
