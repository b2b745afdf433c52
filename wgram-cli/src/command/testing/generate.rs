//! `wgram generate`.

use std::io::Write;
use std::path::PathBuf;

use serde_json::json;
use wgram_compiler::analysis::Analysis;
use wgram_reference::interpreter::{Interpreter, Limits};
use wgram_reference::words::Words;
use wgram_testing::generate::Sentences;
use wgram_testing::is_excused;
use wgram_testing::random::{Explorer, Reader, Settings, Source, Trouble};
use wgram_testing::subject::Subject;

use super::definition::{Definition, RandomOptions, failure};
use crate::command::check::{errors, read};
use crate::command::console::Console;
use crate::command::options::{Format, LimitOptions};
use crate::command::report::{Failure, Reporter, Status};

const DEFAULT_RANDOM_COUNT: usize = 10;

#[derive(clap::Args)]
#[command(mut_arg("seed", |it| it.requires("random")), mut_arg("size", |it| it.requires("random")))]
pub struct Arguments {
    /// The grammar
    file: PathBuf,
    /// A notion. Each metanotion in it takes all its values
    #[arg(required_unless_present = "entry")]
    notion: Option<String>,
    /// Stop after so many sentences [default: all, or 10 with --random]
    #[arg(long, value_name = "N")]
    count: Option<usize>,
    /// Print varied sentences, instead of the shortest
    #[arg(long)]
    random: bool,
    #[command(flatten)]
    random_options: RandomOptions,
    /// Instead of a notion: make programs for this entry, steered by running them
    #[arg(long, value_name = "NAME", requires = "random", conflicts_with = "notion")]
    entry: Option<String>,
    /// Another argument of the entry, as for `run`. One for each
    #[arg(long = "with", value_name = "ARG", requires = "entry", allow_hyphen_values = true)]
    others: Vec<String>,
    /// How to print each sentence
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    limits: LimitOptions,
}

pub fn generate(options: &Arguments, console: &mut Console) -> Result<(), Failure> {
    let Some(notion) = &options.notion else { return programs(options, console) };
    let mut loaded = read(&options.file)?;
    loaded.check();
    let refusal = errors(&loaded, is_excused);
    if !refusal.message.is_empty() {
        return Err(refusal);
    }
    let subject = Subject::new(loaded, notion).map_err(|why| Failure::new(Status::Failed, why))?;
    let Subject { ref grammar, entry, .. } = subject;
    let analysis = Analysis::new(grammar);
    let reporter = Reporter { interpreter: &Interpreter::new(&analysis), words: &Words::new(grammar), entry };
    if options.random {
        subject.with_reader(|reader| random(options, notion, &reporter, reader, console))
    } else {
        shortest(options, notion, &reporter, console)
    }
}

fn shortest(
    options: &Arguments,
    notion: &str,
    reporter: &Reporter,
    console: &mut Console,
) -> Result<(), Failure> {
    let mut sentences =
        Sentences::new(reporter.interpreter, reporter.entry, (&options.limits).into(), console);
    for index in 0..options.count.unwrap_or(usize::MAX) {
        let sentence = match sentences.next() {
            Some(found) => found.map_err(|stop| reporter.failure(stop))?,
            None if index > 0 => break,
            None => return Err(Failure::new(Status::Failed, format!("`{notion}` has no sentences"))),
        };
        print(&sentence, options.format, sentences.observer)?;
    }
    Ok(())
}

fn random(
    options: &Arguments,
    notion: &str,
    reporter: &Reporter,
    reader: Reader,
    console: &mut Console,
) -> Result<(), Failure> {
    let most_steps = Limits::from(&options.limits).steps;
    let settings = Settings { most_steps, ..options.random_options.settings() };
    let source = Source::of_notion(reporter.interpreter, reporter.entry);
    for sentence in source.sentences(settings, reader).take(options.count.unwrap_or(DEFAULT_RANDOM_COUNT)) {
        let sentence = sentence.map_err(|trouble| match trouble {
            Trouble::Stopped(stop) => reporter.failure(stop),
            _ => failure(&trouble, notion),
        })?;
        print(&sentence.text, options.format, console)?;
        console.flush()?;
    }
    Ok(())
}

fn programs(options: &Arguments, console: &mut Console) -> Result<(), Failure> {
    let definition = Definition::load(&options.file)?;
    let runner = definition.runner(options.entry.as_deref(), &options.others, (&options.limits).into())?;
    definition.with_source(&runner, |source| {
        let programs = Explorer::new(source, &runner, options.random_options.settings());
        for program in programs.take(options.count.unwrap_or(DEFAULT_RANDOM_COUNT)) {
            let program = program.map_err(|trouble| failure(&trouble, &runner.entry.1.name))?;
            print(&program.sentence.text, options.format, console)?;
            console.flush()?;
        }
        Ok(())
    })
}

fn print(sentence: &str, format: Format, console: &mut Console) -> Result<(), Failure> {
    match format {
        Format::Text => writeln!(console, "{}", sentence.replace('\n', "\\n").replace('\r', "\\r"))?,
        Format::Json => writeln!(console, "{}", json!({ "result": [sentence] }))?,
    }
    Ok(())
}
