//! `wgram test --coverage`.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::Parameter;
use wgram_compiler::source::{self, Sources};
use wgram_reference::interpreter::{Interpreter, Limits, Stop};
use wgram_reference::words::parse_marks;
use wgram_testing::coverage::{Coverage, Site, Trails};
use wgram_testing::random::Explorer;
use wgram_testing::runner::{Ending, Runner};

use super::definition::{Definition, RandomOptions, failure};
use super::text::count;
use crate::command::console::Console;
use crate::command::report::{Failure, Status};

/// The most steps of the reference interpreter in one run, unless the command line says otherwise.
const DEFAULT_STEPS: u64 = 1_000_000;

#[derive(clap::Args)]
#[group(skip)]
#[command(group = clap::ArgGroup::new("inputs").multiple(true))]
pub struct Arguments {
    /// List the alternatives that no derivation used
    #[arg(long)]
    coverage: bool,
    /// Write the coverage to a file, in LCOV's format
    #[arg(long, value_name = "PATH")]
    lcov: Option<PathBuf>,
    /// Also cover these programs, and all the files in these folders
    #[arg(long, value_name = "PATH", num_args = 1.., group = "inputs")]
    programs: Vec<PathBuf>,
    /// Also cover so many random programs
    #[arg(long, value_name = "N", group = "inputs")]
    random: Option<usize>,
    #[command(flatten)]
    random_options: RandomOptions,
    /// The entry that runs the programs, if several read a text
    #[arg(long, value_name = "NAME", requires = "inputs")]
    entry: Option<String>,
    /// Another argument of the entry, as for `run`. One for each
    #[arg(long = "with", value_name = "ARG", requires = "inputs", allow_hyphen_values = true)]
    others: Vec<String>,
}

impl Arguments {
    pub fn is_wanted(&self) -> bool {
        self.coverage || self.lcov.is_some() || self.has_programs()
    }

    fn has_programs(&self) -> bool {
        !self.programs.is_empty() || self.random.is_some()
    }
}

/// Runs in the reference interpreter, which alone knows what a derivation is made of.
struct Survey<'a> {
    interpreter: &'a Interpreter<'a>,
    limits: Limits,
    coverage: Coverage<'a>,
    left_out: usize,
}

/// How the runs of some programs ended.
#[derive(Default)]
struct Endings {
    succeeded: usize,
    failed: usize,
    limits: usize,
}

/// `tests` are the entries that have passed.
pub fn cover<'a>(
    options: &Arguments,
    definition: &'a Definition,
    analysis: &'a Analysis<'a>,
    tests: &[usize],
    limits: Limits,
    console: &mut Console,
) -> Result<(), Failure> {
    let sources = &definition.loaded.sources;
    let steps = if limits.steps == u64::MAX { DEFAULT_STEPS } else { limits.steps };
    let mut survey = Survey {
        interpreter: &Interpreter::new(analysis),
        limits: Limits { steps, ..limits },
        coverage: Coverage::new(sources, definition.written(), definition.running()),
        left_out: 0,
    };
    for &test in tests {
        survey.follow(test, &definition.written().entries[test].arguments);
    }
    if options.has_programs() {
        let runner = definition.runner(options.entry.as_deref(), &options.others, limits)?;
        if !options.programs.is_empty() {
            let runner = Runner { limits: survey.limits, arguments: runner.arguments.clone(), ..runner };
            survey.follow_files(&options.programs, &runner)?.report("program", console)?;
        }
        if let Some(number) = options.random {
            let endings = definition.with_source(&runner, |source| {
                survey.follow_random(
                    Explorer::new(source, &runner, options.random_options.settings()),
                    number,
                    &runner,
                )
            })?;
            endings.report("random program", console)?;
        }
    }
    if let Some(path) = &options.lcov {
        let mut text = Vec::new();
        survey.coverage.write_lcov(&mut text)?;
        fs::write(path, text).map_err(|reason| cannot("write", path, reason))?;
    }
    Ok(survey.report(sources, console)?)
}

impl Survey<'_> {
    fn follow(&mut self, entry: usize, arguments: &[String]) {
        let parameters = &self.interpreter.grammar.entries[entry].parameters;
        let arguments = parameters.iter().zip(arguments).map(|(parameter, text)| match parameter {
            Parameter::Notion(_) => parse_marks(text).unwrap_or_default(),
            Parameter::Text(_) => text.clone(),
        });
        let mut trails = Trails::new(self.interpreter.grammar);
        let run = self.interpreter.run(entry, &Vec::from_iter(arguments), self.limits, &mut trails);
        let outcome = run.and_then(|run| run.first());
        self.left_out += usize::from(matches!(outcome, Err(Stop::Limit(_))));
        self.coverage.add(&trails.used(&outcome));
    }

    fn follow_files(&mut self, paths: &[PathBuf], runner: &Runner) -> Result<Endings, Failure> {
        let mut endings = Endings::default();
        for file in files(paths)? {
            let bytes = fs::read(&file).map_err(|reason| cannot("read", &file, reason))?;
            let program = source::decode(&bytes).map_err(|reason| cannot("read", &file, reason))?;
            // The quick interpreter goes first, so that the slow one is spared what never ends.
            let ending = runner.run(&program).ending();
            endings.add(ending);
            if ending != Ending::Limit {
                self.follow(runner.entry.0, &runner.arguments_with(&program));
            }
        }
        Ok(endings)
    }

    /// Only the programs that did something new are followed, since the others can add next to nothing.
    fn follow_random(
        &mut self,
        programs: Explorer,
        number: usize,
        runner: &Runner,
    ) -> Result<Endings, Failure> {
        let mut endings = Endings::default();
        for program in programs.take(number) {
            let program = program.map_err(|trouble| failure(&trouble, &runner.entry.1.name))?;
            endings.add(program.ran.ending());
            if program.is_new {
                self.follow(runner.entry.0, &runner.arguments_with(&program.sentence.text));
            }
        }
        Ok(endings)
    }

    fn report(&self, sources: &Sources, console: &mut Console) -> io::Result<()> {
        for site in self.coverage.unused() {
            writeln!(console, "unused: {}: {}", sources.place(site.start), describe(site, sources))?;
        }
        if self.left_out > 0 {
            writeln!(
                console,
                "left out: {} that reached a limit (--max-steps)",
                count(self.left_out, "run")
            )?;
        }
        let total = self.coverage.total();
        let used = total - self.coverage.unused().count();
        // Rounded down, so that only all is 100.
        let tenths = (1000 * used).checked_div(total).unwrap_or(1000);
        writeln!(console, "{used} of {} used ({}.{}%)", count(total, "alternative"), tenths / 10, tenths % 10)
    }
}

impl Endings {
    fn add(&mut self, ending: Ending) {
        match ending {
            Ending::Succeeded => self.succeeded += 1,
            Ending::Failed | Ending::Unreadable => self.failed += 1,
            Ending::Limit => self.limits += 1,
        }
    }

    fn report(&self, noun: &str, console: &mut Console) -> io::Result<()> {
        let Endings { succeeded, failed, limits } = *self;
        let all = count(succeeded + failed + limits, noun);
        writeln!(console, "{all}: {succeeded} succeeded, {failed} failed, {limits} left out at a limit")
    }
}

fn describe(site: Site, sources: &Sources) -> String {
    let head = Vec::from_iter(sources.text(site.head).split_whitespace()).join(" ");
    if site.is_one_of_several { format!("{head} #{}", site.index + 1) } else { head }
}

/// The files, and those in the folders but for hidden ones, in the order of their paths.
fn files(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let (mut folders, mut files): (Vec<PathBuf>, Vec<PathBuf>) =
        paths.iter().cloned().partition(|it| it.is_dir());
    while let Some(folder) = folders.pop() {
        let unreadable = |reason| cannot("read", &folder, reason);
        for entry in fs::read_dir(&folder).map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            // A link to a folder is not followed, since it may lead round in a circle.
            if entry.file_type().map_err(unreadable)?.is_dir() {
                folders.push(entry.path());
            } else if entry.path().is_file() {
                files.push(entry.path());
            }
        }
    }
    files.sort();
    Ok(files)
}

fn cannot(verb: &str, path: &Path, reason: impl std::fmt::Display) -> Failure {
    Failure::new(Status::Usage, format!("cannot {verb} {}: {reason}", path.display()))
}
