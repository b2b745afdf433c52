//! A call of an entry, and the three ways of taking its results.

use std::any::Any;
use std::io;

use crate::definition::Entry;
use crate::machine::{Event, Host, Limits};
use crate::{Argument, Code, Error, ErrorKind, Io, Machine, Notion, Stop, Value};

const DEFAULT_DEPTH: usize = 10_000_000;

/// A call of an entry. Nothing is derived until a result is asked for.
#[must_use = "nothing is derived until `first`, `all` or `write_to` is called"]
pub struct Run<'a, T> {
    call: Call<'a>,
    convert: Convert<T>,
}

/// How the result of a derivation is made.
enum Convert<T> {
    Plain(fn(Found) -> T),
    /// From the values of the entry's results.
    Typed(fn(&mut Machine<'_>, &[Value]) -> Result<T, Stop>),
}

struct Call<'a> {
    entry: &'static Entry,
    code: Code<'a>,
    arguments: Vec<Argument<'a>>,
    limits: Limits,
    host: Host<'a>,
}

/// What one derivation gave, for generated code to turn into the entry's result.
pub struct Found {
    text: String,
    notions: Vec<Notion>,
}

impl Found {
    pub fn text(self) -> String {
        self.text
    }

    pub fn into_parts(self) -> (String, Vec<Notion>) {
        (self.text, self.notions)
    }

    pub fn notion(mut self) -> Notion {
        self.notions.swap_remove(0)
    }

    pub fn notions<const N: usize>(self) -> [Notion; N] {
        std::array::from_fn(|index| self.notions[index].clone())
    }
}

impl<'a, T> Run<'a, T> {
    #[doc(hidden)]
    pub fn new(
        entry: &'static Entry,
        code: Code<'a>,
        arguments: &[Argument<'a>],
        convert: fn(Found) -> T,
    ) -> Self {
        Run::with(entry, code, arguments, Convert::Plain(convert))
    }

    #[doc(hidden)]
    pub fn typed(
        entry: &'static Entry,
        code: Code<'a>,
        arguments: &[Argument<'a>],
        convert: fn(&mut Machine<'_>, &[Value]) -> Result<T, Stop>,
    ) -> Self {
        Run::with(entry, code, arguments, Convert::Typed(convert))
    }

    fn with(entry: &'static Entry, code: Code<'a>, arguments: &[Argument<'a>], convert: Convert<T>) -> Self {
        let limits = Limits { steps: u64::MAX, depth: DEFAULT_DEPTH };
        let call = Call { entry, code, arguments: arguments.to_vec(), limits, host: Host::default() };
        Run { call, convert }
    }

    /// Ends the run with a limit's error after this many uses of rules. Optimisation may merge some.
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.call.limits.steps = steps;
        self
    }

    /// Ends the run with a limit's error when this many derivations or choices are pending. The default is
    /// ten million.
    pub fn max_depth(mut self, depth: usize) -> Self {
        self.call.limits.depth = depth;
        self
    }

    /// Lends the run a context, which each `effect [..]` gets as its first argument.
    ///
    /// An effect that takes another type ends the run with an error of the kind `Argument`.
    pub fn context<C: Any + Send>(mut self, context: &'a mut C) -> Self {
        self.call.host.lend(context);
        self
    }

    /// Gives the run input, error output and a clock, for `std::io`. By default it has none.
    pub fn io(mut self, io: Io<'a>) -> Self {
        self.call.host.io = Some(io);
        self
    }

    /// The result of the first derivation.
    ///
    /// # Errors
    /// If there is none, or an `error` or a limit comes first.
    pub fn first(self) -> Result<T, Error> {
        let mut search = self.call.start()?;
        search.next(&self.convert)?.ok_or_else(|| search.machine.no_derivation())
    }

    /// The result of each derivation, found as it is asked for.
    ///
    /// If there is no derivation this yields one error, and it ends after any error. A result with several
    /// derivations comes at least once.
    pub fn all(self) -> impl Iterator<Item = Result<T, Error>> + use<'a, T> {
        let mut call = Some(self.call);
        let mut running = None;
        std::iter::from_fn(move || {
            let is_first = call.is_some();
            let mut search = match call.take().map(Call::start) {
                Some(Ok(search)) => Box::new(search),
                Some(Err(error)) => return Some(Err(error)),
                None => running.take()?,
            };
            match search.next(&self.convert) {
                Ok(Some(found)) => {
                    running = Some(search);
                    Some(Ok(found))
                }
                Ok(None) => is_first.then(|| Err(search.machine.no_derivation())),
                Err(error) => Some(Err(error)),
            }
        })
        .fuse()
    }

    /// Writes the text of the first derivation, each part as soon as no choice can take it back.
    ///
    /// # Errors
    /// As for [`first`](Self::first), or if writing fails. At an `error` or a limit, the text so far is
    /// written first.
    pub fn write_to(self, mut out: impl io::Write) -> Result<(), Error> {
        self.call.start()?.write_to(&mut out)
    }
}

impl Run<'_, String> {
    /// Runs a `#[test]` entry. It has no input, and its error output is the test's.
    ///
    /// # Panics
    /// If it has no derivation, or writes another text than is expected.
    #[doc(hidden)]
    #[track_caller]
    pub fn test(self, expected: Option<&str>) {
        match (self.io(Io::new(io::empty(), io::stderr())).first(), expected) {
            (Ok(written), Some(expected)) => assert_eq!(written, expected, "the entry wrote another text"),
            (Ok(_), None) => {}
            (Err(error), _) => panic!("{error}"),
        }
    }
}

struct Search<'a> {
    entry: &'static Entry,
    machine: Machine<'a>,
}

impl<'a> Call<'a> {
    fn start(self) -> Result<Search<'a>, Error> {
        let entry = self.entry;
        let texts = self.arguments.iter().map(|it| if let Argument::Written(text) = *it { text } else { "" });
        let mut machine = Machine::new(entry.definition, self.code, self.limits, texts.collect());
        machine.host = self.host;
        let mut values = Vec::new();
        for (index, (argument, &(name, form))) in self.arguments.iter().zip(entry.parameters).enumerate() {
            if let Some(form) = form {
                values.push(argument.value(
                    &mut machine.heap,
                    entry.definition.forms,
                    (index, name, form),
                )?);
            }
        }
        machine.start(entry.label, &values);
        Ok(Search { entry, machine })
    }
}

impl Search<'_> {
    fn next<T>(&mut self, convert: &Convert<T>) -> Result<Option<T>, Error> {
        loop {
            match self.machine.run().map_err(|stop| self.error(stop))? {
                Event::Solved => return self.result(convert).map(Some).map_err(Error::limit),
                Event::Exhausted => return Ok(None),
                Event::Paused if self.entry.writes => {}
                Event::Paused => self.machine.pass_on(|_| {}),
            }
        }
    }

    fn result<T>(&mut self, convert: &Convert<T>) -> Result<T, Stop> {
        let values: Vec<Value> =
            (0..self.entry.results.len()).map(|index| self.machine.register(index)).collect();
        match convert {
            Convert::Plain(convert) => self.found(values).map(convert),
            Convert::Typed(convert) => convert(&mut self.machine, &values),
        }
    }

    fn found(&mut self, values: Vec<Value>) -> Result<Found, Stop> {
        let mut notions = Vec::new();
        for value in self.entry.results.iter().copied().zip(values) {
            notions.push(Notion::new(&mut self.machine.heap, self.entry.definition.forms, value)?);
        }
        let text = if self.entry.writes { self.machine.text() } else { &[] };
        Ok(Found { text: String::from_utf8_lossy(text).into_owned(), notions })
    }

    fn write_to(&mut self, out: &mut dyn io::Write) -> Result<(), Error> {
        let writes = self.entry.writes;
        if writes {
            self.machine.stream();
        }
        let mut write = |text: &[u8]| match text {
            [_, ..] if writes => out.write_all(text).and_then(|()| out.flush()).map_err(Error::io),
            _ => Ok(()),
        };
        loop {
            match self.machine.run() {
                Ok(Event::Paused) => self.machine.pass_on(&mut write)?,
                Ok(Event::Solved) => return write(self.machine.text()),
                // With no choice left, nothing has taken this text back.
                Ok(Event::Exhausted) => {
                    return write(self.machine.text()).and(Err(self.machine.no_derivation()));
                }
                Err(stop) => return write(self.machine.text()).and(Err(self.error(stop))),
            }
        }
    }

    fn error(&mut self, stop: Stop) -> Error {
        if let Some(fault) = self.machine.take_fault() {
            return fault;
        }
        match stop {
            Stop::Reported => self.machine.locate(Error::new(ErrorKind::Reported, self.machine.message())),
            _ => Error::limit(stop),
        }
    }
}
