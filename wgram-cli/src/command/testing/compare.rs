//! `wgram compare`.

use std::collections::HashSet;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use wgram_testing::compare::{Comparison, Difference, Side, Verdict};
use wgram_testing::process::Peer;
use wgram_testing::random::{Explorer, Program, Source};

use super::definition::{Definition, RandomOptions, failure};
use super::text::{count, quoted};
use crate::command::console::Console;
use crate::command::options::LimitOptions;
use crate::command::report::{Failure, Status};

#[derive(clap::Args)]
pub struct Arguments {
    /// The grammar
    file: PathBuf,
    /// The name of a `pub fn` in it. The first text that it reads is the program
    entry: String,
    /// The other implementation. `{}` stands for the program's file; without it, the program is standard input
    #[arg(last = true, required = true, value_name = "COMMAND")]
    command: Vec<OsString>,
    /// How many programs to try
    #[arg(long, value_name = "N", default_value_t = 1000)]
    count: usize,
    #[command(flatten)]
    random: RandomOptions,
    /// Another argument of the entry, as for `run`. One for each
    #[arg(long = "with", value_name = "ARG", allow_hyphen_values = true)]
    others: Vec<String>,
    /// Go on after a difference
    #[arg(long)]
    keep_going: bool,
    /// End the command after so many seconds
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = seconds)]
    timeout: Duration,
    /// The name of the program's file
    #[arg(long, value_name = "NAME", default_value = "program.txt", value_parser = file_name)]
    file_name: OsString,
    #[command(flatten)]
    limits: LimitOptions,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|it| Duration::try_from_secs_f64(it).ok());
    seconds.filter(|it| !it.is_zero()).ok_or("it must be a number above 0")
}

fn file_name(text: &str) -> Result<OsString, &'static str> {
    let name = Path::new(text).file_name().filter(|&name| name == text);
    name.map(OsString::from).ok_or("it must be a name with no folder")
}

#[derive(Default)]
struct Counts {
    agree: usize,
    differ: usize,
    entry_limits: usize,
    command_limits: usize,
}

pub fn compare(options: &Arguments, console: &mut Console) -> Result<(), Failure> {
    let definition = Definition::load(&options.file)?;
    let runner = definition.runner(Some(&options.entry), &options.others, (&options.limits).into())?;
    let peer = Peer::new(&options.command[0], &options.command[1..], &options.file_name, options.timeout)
        .map_err(|reason| Failure::new(Status::Usage, format!("cannot make a temporary folder: {reason}")))?;
    let comparison = Comparison { runner: &runner, peer: &peer };
    let counts = definition.with_source(&runner, |source| survey(options, source, &comparison, console))?;

    let Counts { agree, differ, entry_limits, command_limits } = counts;
    let left_out = entry_limits + command_limits;
    let programs = count(agree + differ + left_out, "program");
    write!(console, "{programs}: {agree} the same, {differ} different, {left_out} left out")?;
    if left_out > 0 {
        write!(console, " ({entry_limits} at the entry's limits, {command_limits} at the command's)")?;
    }
    writeln!(console)?;
    if differ > 0 {
        Err(Failure::quiet(Status::Failed))
    } else if agree == 0 && left_out > 0 {
        Err(Failure::new(Status::Limit, "every run reached a limit, so nothing was compared"))
    } else {
        Ok(())
    }
}

fn survey(
    options: &Arguments,
    source: &Source,
    comparison: &Comparison,
    console: &mut Console,
) -> Result<Counts, Failure> {
    let cannot_run = |reason| {
        Failure::new(
            Status::Usage,
            format!("cannot run `{}`: {reason}", options.command[0].to_string_lossy()),
        )
    };
    let mut counts = Counts::default();
    let mut shown = HashSet::new();
    let programs = Explorer::new(source, comparison.runner, options.random.settings());
    for (program, number) in programs.take(options.count).zip(1..) {
        let Program { sentence, ran, .. } = program.map_err(|trouble| failure(&trouble, &options.entry))?;
        match comparison.judge(&sentence.text, ran).map_err(cannot_run)? {
            Verdict::Agree => counts.agree += 1,
            Verdict::LeftOut(Side::Entry) => counts.entry_limits += 1,
            Verdict::LeftOut(Side::Command) => counts.command_limits += 1,
            Verdict::Differ(difference) => {
                counts.differ += 1;
                let difference = comparison.shrink(source, sentence, *difference);
                if shown.insert(difference.program.clone()) {
                    show(number, &difference, console)?;
                }
                if !options.keep_going {
                    break;
                }
            }
        }
    }
    Ok(counts)
}

fn show(
    number: usize,
    Difference { program, ours, theirs }: &Difference,
    out: &mut Console,
) -> io::Result<()> {
    writeln!(out, "program {number} differs, and shrinks to:")?;
    for line in program.split('\n') {
        writeln!(out, "{}", format!("  | {line}").trim_end())?;
    }
    let our_end = match &ours.error {
        None => "succeeds".to_owned(),
        Some(error) => format!("fails: {}", error.message()),
    };
    let mut their_end = match theirs.status.code() {
        Some(0) => "succeeds".to_owned(),
        Some(code) => format!("fails with status {code}"),
        None => format!("is ended by {}", theirs.status),
    };
    if let Some(line) = String::from_utf8_lossy(&theirs.errors).lines().find(|it| !it.trim().is_empty()) {
        their_end += &format!(": {}", quoted(line, 0));
    }
    let their_output = String::from_utf8_lossy(&theirs.output);
    let same = ours.output.chars().zip(their_output.chars()).take_while(|(one, other)| one == other).count();
    writeln!(out, "  the entry   writes {} and {our_end}", quoted(&ours.output, same))?;
    writeln!(out, "  the command writes {} and {their_end}\n", quoted(&their_output, same))?;
    out.flush()
}
