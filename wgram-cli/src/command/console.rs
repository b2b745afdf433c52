//! Standard output, and the line of progress that shares a terminal with it.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::time::{Duration, Instant};

use wgram_reference::interpreter::Observer;

/// How long a run goes on before it shows its progress.
const QUIET: Duration = Duration::from_secs(1);
/// How often output is flushed and progress redrawn.
const TICK: Duration = Duration::from_millis(100);

pub struct Console {
    out: BufWriter<Stdout>,
    /// The first failure to write. It ends the run at its next step.
    broken: Option<io::Error>,
    is_terminal: bool,
    at_line_start: bool,
    /// The length of the line of progress on the screen.
    shown: usize,
    quiet_until: Instant,
    next_tick: Instant,
}

pub fn wants_colour(stream: &impl IsTerminal) -> bool {
    let variable = |name| std::env::var_os(name).unwrap_or_default();
    stream.is_terminal() && variable("NO_COLOR").is_empty() && variable("TERM") != "dumb"
}

impl Console {
    pub fn new() -> Self {
        let out = io::stdout();
        let now = Instant::now();
        Console {
            is_terminal: out.is_terminal(),
            out: BufWriter::new(out),
            broken: None,
            at_line_start: true,
            shown: 0,
            quiet_until: now + QUIET,
            next_tick: now,
        }
    }

    /// For those who cannot return an error: it comes out of [`finish`](Self::finish).
    pub fn print(&mut self, text: &str) {
        let written = self.write_all(text.as_bytes());
        self.broken = self.broken.take().or(written.err());
    }

    pub fn is_broken(&self) -> bool {
        self.broken.is_some()
    }

    /// Leaves a terminal at the start of a clean line.
    pub fn finish(mut self) -> io::Result<()> {
        self.hide_progress();
        if self.is_terminal && !self.at_line_start {
            self.print("\n");
        }
        self.broken.map_or_else(|| self.out.flush(), Err)
    }

    fn hide_progress(&mut self) {
        if self.shown > 0 {
            _ = write!(io::stderr(), "\r{:1$}\r", "", std::mem::take(&mut self.shown));
        }
    }
}

impl Write for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_terminal {
            self.hide_progress();
        }
        let length = self.out.write(bytes)?;
        self.at_line_start = bytes[..length].last().map_or(self.at_line_start, |&last| last == b'\n');
        Ok(length)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

impl Observer for Console {
    fn carry_on(&mut self, steps: u64) -> bool {
        let now = Instant::now();
        if now >= self.next_tick {
            self.next_tick = now + TICK;
            self.broken = self.broken.take().or(self.out.flush().err());
            let line_is_free = self.at_line_start || !self.is_terminal;
            if now >= self.quiet_until && line_is_free && io::stderr().is_terminal() {
                let line = format!("{steps} steps so far");
                _ = write!(io::stderr(), "\r{line}");
                self.shown = line.len();
            }
        }
        self.broken.is_none()
    }
}
