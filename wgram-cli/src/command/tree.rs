//! `wgram tree`.

use wgram_cli::interpreter::{Event, Observer, Scene, Trail};
use wgram_cli::tree::{Pruning, Recorder, svg, text};

use super::console::{Console, wants_colour};
use super::entry::with_entry;
use super::options::{Fold, Tree};
use super::report::{Failure, Status};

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

pub fn tree(options: &Tree, console: &mut Console) -> Result<(), Failure> {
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
