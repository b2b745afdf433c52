//! The command line that all the examples share. It knows nothing about any language.

// Each example is a crate of its own, and none needs all of this.
#![allow(dead_code)]

mod text;

#[cfg(test)]
mod tests;

use std::error::Error;
use std::ffi::OsString;
use std::io::{self, IsTerminal, Read, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use wgram::{ErrorKind, Run};

/// One language's interpreter.
pub struct Example {
    pub name: &'static str,
    /// The language's own option, if it has one, and what it does.
    pub option: Option<(&'static str, &'static str)>,
    /// What runs when no program is named.
    pub sample: Sample,
    pub run: fn(&mut Job) -> Result<(), Fault>,
}

/// A bundled program.
pub struct Sample {
    pub about: &'static str,
    pub program: &'static str,
    pub data: &'static str,
}

/// One run of one program.
pub struct Job<'a> {
    /// Whether the language's own option was given.
    pub option: bool,
    program: Text,
    /// Set once the program is known to be sound, so that a later syntax error is the data's.
    data: Option<Text>,
    max_steps: Option<u64>,
    input: Box<dyn Read + 'a>,
    output: &'a mut dyn Write,
}

struct Text {
    origin: String,
    content: String,
}

/// Why a run stopped early.
pub enum Fault {
    Usage(String),
    Failed(String),
    /// The output was closed, as by `| head`.
    NobodyReading,
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Fault::NobodyReading,
            _ => Fault::Failed(format!("cannot write the output: {error}")),
        }
    }
}

impl Job<'_> {
    /// The program's text.
    pub fn program(&self) -> String {
        self.program.content.clone()
    }

    /// All of standard input. Check the program first, so that nobody types data for a faulty one.
    pub fn data(&mut self) -> Result<String, Fault> {
        let mut bytes = Vec::new();
        let bytes = self.input.read_to_end(&mut bytes).map(|_| bytes);
        let data = Text::new("standard input".to_owned(), bytes)?;
        Ok(self.data.insert(data).content.clone())
    }

    /// Succeeds if there is a derivation.
    pub fn check(&self, run: Run<()>) -> Result<(), Fault> {
        self.limit(run).first().map_err(|error| self.blame(&error))
    }

    /// Streams what the first derivation writes to standard output.
    pub fn print(&mut self, run: Run<String>) -> Result<(), Fault> {
        self.limit(run).write_to(&mut *self.output).map_err(|error| self.blame(&error))
    }

    /// Prints what every derivation writes.
    pub fn print_all(&mut self, run: Run<String>) -> Result<(), Fault> {
        for text in self.limit(run).all() {
            let text = text.map_err(|error| self.blame(&error))?;
            self.output.write_all(text.as_bytes())?;
        }
        Ok(())
    }

    fn limit<'a, T>(&self, run: Run<'a, T>) -> Run<'a, T> {
        match self.max_steps {
            Some(steps) => run.max_steps(steps),
            None => run,
        }
    }

    /// Says which text an error is about.
    fn blame(&self, error: &wgram::Error) -> Fault {
        if let Some(cause) = error.source().and_then(|cause| cause.downcast_ref::<io::Error>()) {
            return io::Error::new(cause.kind(), cause.to_string()).into();
        }
        let origin = &self.program.origin;
        Fault::Failed(match (error.kind(), &self.data) {
            (ErrorKind::Syntax, Some(data)) => format!("{}: {error}", data.origin),
            // Whoever wrote the program knows nothing of tallies.
            (ErrorKind::Limit, _) => format!("{origin}: {error}").replace(": a tally", ": a number"),
            _ => format!("{origin}: {error}"),
        })
    }
}

impl Text {
    fn new(origin: String, bytes: io::Result<Vec<u8>>) -> Result<Self, Fault> {
        let decoded = bytes.map_err(|error| error.to_string()).and_then(|bytes| text::decode(&bytes));
        match decoded {
            Ok(content) => Ok(Text { origin, content: text::plain(&content) }),
            Err(why) => Err(Fault::Failed(format!("{origin}: {why}"))),
        }
    }
}

/// An empty input that tells someone at a terminal what is being waited for.
struct Prompt;

impl Read for Prompt {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        if io::stdin().is_terminal() {
            let key = if cfg!(windows) { "Ctrl-Z" } else { "Ctrl-D" };
            writeln!(io::stderr(), "Type the data, if any, and then {key}.")?;
        }
        Ok(0)
    }
}

/// Where the program comes from.
enum Source {
    Sample,
    File(PathBuf),
    Argument(OsString),
}

struct Arguments {
    source: Source,
    option: bool,
    max_steps: Option<u64>,
    help: bool,
}

impl Example {
    /// Runs the process's command line.
    pub fn main(&self) -> ExitCode {
        let arguments = std::env::args_os().skip(1);
        // A terminal gets each line as it comes. For a pipe or a file, that would be slow.
        let mut output: Box<dyn Write> = match io::stdout().lock() {
            terminal if terminal.is_terminal() => Box::new(terminal),
            other => Box::new(io::BufWriter::new(other)),
        };
        let mut input = Prompt.chain(io::stdin());
        ExitCode::from(self.command(arguments, &mut input, &mut output, &mut io::stderr()))
    }

    /// Runs a command line, and gives the exit status.
    fn command(
        &self,
        arguments: impl Iterator<Item = OsString>,
        input: &mut dyn Read,
        output: &mut dyn Write,
        errors: &mut dyn Write,
    ) -> u8 {
        let result = self.parse(arguments).and_then(|arguments| {
            if arguments.help {
                return Ok(writeln!(output, "{}", self.usage())?);
            }
            let mut job = self.prepare(arguments, input, output, errors)?;
            (self.run)(&mut job)
        });
        let flushed = output.flush().map_err(Fault::from);
        let (status, message) = match result.and(flushed) {
            Ok(()) | Err(Fault::NobodyReading) => return 0,
            Err(Fault::Usage(why)) => (2, format!("{why}\n\n{}", self.usage())),
            Err(Fault::Failed(why)) => (1, why),
        };
        // If standard error is closed too, the status is all that is left to say.
        let _ = writeln!(errors, "error: {}", message.trim_end());
        status
    }

    fn parse(&self, mut words: impl Iterator<Item = OsString>) -> Result<Arguments, Fault> {
        let mut arguments = Arguments { source: Source::Sample, option: false, max_steps: None, help: false };
        let usage = |why: &str| Fault::Usage(why.to_owned());
        while let Some(word) = words.next() {
            match word.to_str().unwrap_or_default() {
                "-h" | "--help" => arguments.help = true,
                "--max-steps" => {
                    let steps = words.next().and_then(|steps| steps.to_str()?.parse().ok());
                    arguments.max_steps = Some(steps.ok_or_else(|| usage("--max-steps needs a number"))?);
                }
                flag if self.option.is_some_and(|(option, _)| option == flag) => arguments.option = true,
                flag if flag.starts_with('-') && flag != "-e" => {
                    return Err(usage(&format!("there is no option {flag}")));
                }
                _ if !matches!(arguments.source, Source::Sample) => {
                    return Err(usage("give only one program"));
                }
                "-e" => {
                    arguments.source =
                        Source::Argument(words.next().ok_or_else(|| usage("-e needs a program"))?);
                }
                _ => arguments.source = Source::File(word.into()),
            }
        }
        Ok(arguments)
    }

    fn prepare<'a>(
        &self,
        arguments: Arguments,
        input: &'a mut dyn Read,
        output: &'a mut dyn Write,
        errors: &mut dyn Write,
    ) -> Result<Job<'a>, Fault> {
        let mut input: Box<dyn Read> = Box::new(input);
        let program = match arguments.source {
            Source::File(path) => Text::new(path.display().to_string(), std::fs::read(&path))?,
            Source::Argument(text) => Text::new("-e".to_owned(), Ok(text.into_encoded_bytes()))?,
            Source::Sample => {
                let Sample { about, program, data } = self.sample;
                writeln!(errors, "No program was named, so here is {about}:\n\n{}\n", program.trim_end())?;
                if !data.is_empty() {
                    writeln!(errors, "Its data is: {data}\n")?;
                }
                input = Box::new(data.as_bytes());
                Text::new("the sample".to_owned(), Ok(program.into()))?
            }
        };
        Ok(Job {
            option: arguments.option,
            program,
            data: None,
            max_steps: arguments.max_steps,
            input,
            output,
        })
    }

    fn usage(&self) -> String {
        let options = [
            ("PROGRAM", "the file to run; without it, a bundled sample runs"),
            ("-e TEXT", "run TEXT instead of a file"),
            ("--max-steps N", "give up after N steps"),
        ];
        let lines: Vec<String> =
            options.iter().chain(&self.option).map(|(option, help)| format!("  {option:15}{help}")).collect();
        format!("Usage: {} [OPTIONS] [PROGRAM]\n\n{}", self.name, lines.join("\n"))
    }
}
