//! `wgram tree`.

use wgram_cli::tree::{svg, text};
use wgram_reference::interpreter::{Event, Observer, Scene, Trail};
use wgram_reference::tree::{Pruning, Recorder};

use super::console::{Console, wants_colour};
use super::entry::with_entry;
use super::options::Invocation;
use super::report::{Failure, Status};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    pub invocation: Invocation,
    /// Print a picture instead of text
    #[arg(long)]
    pub svg: bool,
    /// What to fold away
    #[arg(long, value_enum, value_delimiter = ',', value_name = "WHAT")]
    pub fold: Vec<Fold>,
    /// Leave out what is more than so many levels deep
    #[arg(long, value_name = "N")]
    pub depth: Option<usize>,
    /// Shorten notions to so many characters
    #[arg(long, value_name = "N", default_value_t = 80)]
    pub width: usize,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Fold {
    /// Members that can reach no terminal
    Predicates,
    /// The insides of `#[token]` rules
    Tokens,
}

const MOST_LINES: usize = 1_000_000;
const MOST_NODES_DRAWN: usize = 10_000;

struct Watcher<'a, 'c> {
    recorder: Recorder<'a>,
    console: &'c mut Console,
}

impl Observer for Watcher<'_, '_> {
    fn follows_derivations(&self) -> bool {
        true
    }

    fn note(&mut self, event: Event, scene: Scene) -> Trail {
        self.recorder.note(event, scene)
    }

    fn carry_on(&mut self, steps: u64) -> bool {
        self.console.carry_on(steps)
    }
}

pub fn tree(options: &Arguments, console: &mut Console) -> Result<(), Failure> {
    with_entry(&options.invocation, |ready| {
        let most_nodes = if options.svg { MOST_NODES_DRAWN } else { MOST_LINES };
        let pruning = Pruning {
            predicates: options.fold.contains(&Fold::Predicates),
            tokens: options.fold.contains(&Fold::Tokens),
            depth: options.depth.unwrap_or(usize::MAX),
            width: options.width,
            most_nodes,
        };
        let mut watcher = Watcher { recorder: Recorder::new(ready.words, pruning), console };
        let derivation = ready.start(&mut watcher)?.first().map_err(|stop| ready.failure(stop))?;
        let root = format!("fn {}", ready.interpreter.grammar.entries[ready.entry].name);
        let Some(tree) = watcher.recorder.tree(ready.interpreter.analysis, root, derivation.trail) else {
            let message = format!("the tree has more than {most_nodes} nodes; try --depth or --fold");
            return Err(Failure::new(Status::Limit, message));
        };
        if options.svg {
            Ok(svg::write(&tree, console)?)
        } else {
            Ok(text::write(&tree, wants_colour(&std::io::stdout()), console)?)
        }
    })
}
