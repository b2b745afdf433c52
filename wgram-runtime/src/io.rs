//! What a caller gives a run for `std::io`.

use std::fmt;
use std::io::{self, BufRead, Read, Write};
use std::time::SystemTime;

/// The input, error output and clock that the library's `io` module uses, for [`Run::io`](crate::Run::io).
pub struct Io<'a> {
    /// `None` is the process's own, which must be locked to share its buffer.
    input: Option<Box<dyn BufRead + Send + Sync + 'a>>,
    errors: Box<dyn Write + Send + Sync + 'a>,
    clock: Box<dyn FnMut() -> f64 + Send + Sync + 'a>,
}

/// How much input is wanted.
#[derive(Clone, Copy)]
pub(crate) enum Until {
    LineEnd,
    End,
}

impl<'a> Io<'a> {
    /// The process's standard input and standard error, and the seconds since 1970.
    #[must_use]
    pub fn standard() -> Self {
        Io { input: None, ..Io::new(io::empty(), io::stderr()) }
    }

    /// Other input and error output, such as `"1\n2\n".as_bytes()` and `&mut Vec<u8>`, and the same clock.
    #[must_use]
    pub fn new(input: impl BufRead + Send + Sync + 'a, errors: impl Write + Send + Sync + 'a) -> Self {
        let clock = || SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64();
        Io { input: Some(Box::new(input)), errors: Box::new(errors), clock: Box::new(clock) }
    }

    /// With another clock, which gives seconds.
    #[must_use]
    pub fn clock(self, clock: impl FnMut() -> f64 + Send + Sync + 'a) -> Self {
        Io { clock: Box::new(clock), ..self }
    }

    /// Takes at most `most` bytes.
    pub(crate) fn read(&mut self, until: Until, most: usize) -> io::Result<Vec<u8>> {
        let input: &mut dyn BufRead = match &mut self.input {
            Some(input) => input,
            None => &mut io::stdin().lock(),
        };
        let mut input = input.take(most as u64);
        let mut bytes = Vec::new();
        match until {
            Until::LineEnd => input.read_until(b'\n', &mut bytes)?,
            Until::End => input.read_to_end(&mut bytes)?,
        };
        Ok(bytes)
    }

    pub(crate) fn report(&mut self, text: &str) -> io::Result<()> {
        self.errors.write_all(text.as_bytes())?;
        self.errors.flush()
    }

    pub(crate) fn seconds(&mut self) -> f64 {
        (self.clock)()
    }
}

impl fmt::Debug for Io<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Io").finish_non_exhaustive()
    }
}
