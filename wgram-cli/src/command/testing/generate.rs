//! `wgram generate`.

use std::io::Write;
use std::path::PathBuf;

use serde_json::json;
use wgram_compiler::analysis::Analysis;
use wgram_reference::interpreter::{Interpreter, Limits};
use wgram_reference::words::Words;
use wgram_testing::generate::Sentences;
use wgram_testing::is_excused;
use wgram_testing::notion::add_entry;
use wgram_testing::random::{DEFAULT_SIZE, Settings, Source, Trouble};

use crate::command::check::accept_despite;
use crate::command::console::Console;
use crate::command::options::{Format, LimitOptions};
use crate::command::report::{Failure, Reporter, Status};

const DEFAULT_RANDOM_COUNT: usize = 10;

#[derive(clap::Args)]
pub struct Arguments {
    /// The grammar
    pub file: PathBuf,
    /// A notion. Each metanotion in it takes all its values
    pub notion: String,
    /// Stop after so many sentences [default: all, or 10 with --random]
    #[arg(long, value_name = "N")]
    pub count: Option<usize>,
    /// Print varied sentences, instead of the shortest
    #[arg(long)]
    pub random: bool,
    /// Each seed gives other random sentences
    #[arg(long, value_name = "N", default_value_t = 0, requires = "random")]
    pub seed: u64,
    /// About the most terminals and tokens in a random sentence
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SIZE, requires = "random")]
    pub size: usize,
    /// How to print each sentence
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
    #[command(flatten)]
    pub limits: LimitOptions,
}

pub fn generate(options: &Arguments, console: &mut Console) -> Result<(), Failure> {
    let mut grammar = accept_despite(&options.file, is_excused)?;
    let entry = add_entry(&mut grammar, &options.notion).map_err(|why| Failure::new(Status::Failed, why))?;
    let analysis = Analysis::new(&grammar);
    let reporter =
        Reporter { interpreter: &Interpreter::new(&analysis), words: &Words::new(&grammar), entry };
    if options.random { random(options, &reporter, console) } else { shortest(options, &reporter, console) }
}

fn shortest(options: &Arguments, reporter: &Reporter, console: &mut Console) -> Result<(), Failure> {
    let mut sentences =
        Sentences::new(reporter.interpreter, reporter.entry, (&options.limits).into(), console);
    for index in 0..options.count.unwrap_or(usize::MAX) {
        let sentence = match sentences.next() {
            Some(found) => found.map_err(|stop| reporter.failure(stop))?,
            None if index > 0 => break,
            None => {
                return Err(Failure::new(Status::Failed, format!("`{}` has no sentences", options.notion)));
            }
        };
        print(&sentence, options.format, sentences.observer)?;
    }
    Ok(())
}

fn random(options: &Arguments, reporter: &Reporter, console: &mut Console) -> Result<(), Failure> {
    let most_steps = Limits::from(&options.limits).steps;
    let settings = Settings { seed: options.seed, size: options.size, most_steps };
    let source = Source::of_entry(reporter.interpreter, reporter.entry);
    for sentence in source.sentences(settings).take(options.count.unwrap_or(DEFAULT_RANDOM_COUNT)) {
        let sentence = sentence.map_err(|trouble| match trouble {
            Trouble::Stopped(stop) => reporter.failure(stop),
            Trouble::GaveUp => Failure::new(Status::Limit, trouble.describe(&options.notion)),
            Trouble::NoneFound => Failure::new(Status::Failed, trouble.describe(&options.notion)),
        })?;
        print(&sentence.text, options.format, console)?;
        console.flush()?;
    }
    Ok(())
}

fn print(sentence: &str, format: Format, console: &mut Console) -> Result<(), Failure> {
    match format {
        Format::Text => writeln!(console, "{}", sentence.replace('\n', "\\n").replace('\r', "\\r"))?,
        Format::Json => writeln!(console, "{}", json!({ "result": [sentence] }))?,
    }
    Ok(())
}
