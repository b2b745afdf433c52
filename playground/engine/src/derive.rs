//! The first derivation as a tree. Optimised rules no longer have one, so the reference interpreter finds it.

use std::io;

use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::Parameter;
use wgram_reference::interpreter::library::Io;
use wgram_reference::interpreter::{Event, Interpreter, Limits, Observer, Scene, Stop, Trail};
use wgram_reference::tree::{Kind, Node, Pruning, Recorder};
use wgram_reference::words::{Words, parse_marks};

use crate::project::accepted;
use crate::protocol::{Project, TreeNode};
use crate::{host, run};

/// Every step is kept, those of blind alleys too, so these bound the memory.
const MOST_STEPS: u64 = 300_000;
const MOST_NODES: usize = 200_000;
const LABEL_WIDTH: usize = 120;
const TOO_LONG: &str = "the derivation is too long to draw; try a smaller input";

pub fn tree(project: &Project) -> Result<Vec<TreeNode>, String> {
    let mut loaded = project.load()?;
    loaded.check();
    let grammar = accepted(&loaded)?;
    let (index, mut arguments) = project.call(grammar)?;
    let entry = &grammar.entries[index];
    for (argument, parameter) in arguments.iter_mut().zip(&entry.parameters) {
        if let Parameter::Notion(_) = parameter {
            *argument = parse_marks(argument).ok_or(TOO_LONG)?;
        }
    }
    let analysis = Analysis::new(grammar);
    let interpreter = Interpreter::new(&analysis);
    let words = Words::new(grammar);
    let pruning = Pruning {
        predicates: false,
        tokens: true,
        depth: usize::MAX,
        width: LABEL_WIDTH,
        most_nodes: MOST_NODES,
    };
    let mut watcher = Watcher { recorder: Recorder::new(&words, pruning), input: &project.input };
    let limits = Limits { steps: MOST_STEPS, ..Limits::default() };
    let derivation =
        match interpreter.run(index, &arguments, limits, &mut watcher).and_then(|run| run.first()) {
            Ok(derivation) => derivation,
            Err(Stop::Limit(_)) => return Err(TOO_LONG.to_owned()),
            // A plain run says why there is none, in the words that the user already knows.
            Err(_) => return run::first(project).and(Err("no derivation was found".to_owned())),
        };
    let tree = watcher.recorder.tree(&analysis, format!("fn {}", entry.name), derivation.trail);
    Ok(tree.ok_or(TOO_LONG)?.0.into_iter().map(node).collect())
}

fn node(Node { label, kind, children, .. }: Node) -> TreeNode {
    let kind = match kind {
        Kind::Notion => "notion",
        Kind::Predicate => "predicate",
        Kind::Terminal => "terminal",
        Kind::Elided => "elided",
    };
    TreeNode { label, kind, children }
}

struct Watcher<'a> {
    recorder: Recorder<'a>,
    /// What has not been read yet.
    input: &'a str,
}

impl Observer for Watcher<'_> {
    fn follows_derivations(&self) -> bool {
        true
    }

    fn note(&mut self, event: Event, scene: Scene) -> Trail {
        self.recorder.note(event, scene)
    }

    fn io(&mut self) -> Option<&mut dyn Io> {
        Some(self)
    }
}

impl Io for Watcher<'_> {
    fn read_line(&mut self) -> io::Result<Option<String>> {
        let line = self.input.split_inclusive('\n').next();
        self.input = &self.input[line.map_or(0, str::len)..];
        Ok(line.map(str::to_owned))
    }

    /// Only the tree is shown.
    fn write_error(&mut self, _text: &str) -> io::Result<()> {
        Ok(())
    }

    fn clock(&mut self) -> f64 {
        host::seconds()
    }
}
