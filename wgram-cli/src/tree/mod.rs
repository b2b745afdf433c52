//! Derivation trees: recorded while a run goes on, and built from the branch that succeeded.

pub mod svg;
pub mod text;

use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::{CallId, Grammar, RuleId};

use wgram_reference::interpreter::{Event, Scene, Trail, Values};
use wgram_reference::words::Words;

/// In preorder, so the root is first and each node comes before its children.
pub struct Tree(pub Vec<Node>);

pub struct Node {
    pub label: String,
    pub kind: Kind,
    pub depth: usize,
    pub children: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Notion,
    /// A notion that can reach no terminal, or a `not`.
    Predicate,
    Terminal,
    /// Stands for the nodes below the depth that was asked for.
    Elided,
}

/// What to leave out of a tree.
pub struct Pruning {
    pub predicates: bool,
    /// A `#[token]` rule then has its text as its one child.
    pub tokens: bool,
    pub depth: usize,
    /// Of a label, in characters.
    pub width: usize,
    pub most_nodes: usize,
}

enum Step {
    Open(CallId),
    Rule(RuleId),
    Close(CallId, Values),
    Terminal(String),
    Not(String),
    /// The steps of another branch, which filled a table.
    Splice(Trail),
}

/// The steps of all branches, each after the one that its trail names.
pub struct Recorder<'a> {
    words: &'a Words<'a>,
    pruning: Pruning,
    steps: Vec<(Trail, Step)>,
}

impl Recorder<'_> {
    /// For an observer that [follows derivations](wgram_reference::interpreter::Observer::follows_derivations).
    pub fn note(&mut self, event: Event, scene: Scene) -> Trail {
        let step = match event {
            Event::Asked(call) => Step::Open(call),
            Event::Used(way) => Step::Rule(way.rule),
            Event::Derived(question) => Step::Close(question.call, scene.values.clone()),
            Event::Terminal(terminal) => Step::Terminal(terminal.to_owned()),
            Event::Held(members) => {
                Step::Not(self.words.bracketed("not", members, scene.values, self.pruning.width))
            }
            Event::Recalled(_, trail) => Step::Splice(trail),
            _ => return scene.trail,
        };
        self.steps.push((scene.trail, step));
        self.steps.len()
    }
}

/// A member whose derivation is being walked.
struct Open {
    /// Its node, unless it is left out.
    node: Option<usize>,
    /// What is below it, if it is a token that is folded.
    token: Option<String>,
}

impl<'a> Recorder<'a> {
    pub fn new(words: &'a Words<'a>, pruning: Pruning) -> Self {
        Recorder { words, pruning, steps: Vec::new() }
    }

    /// The tree of the branch that ended with `trail`, unless it has too many nodes.
    pub fn tree(&self, analysis: &Analysis, root: String, trail: Trail) -> Option<Tree> {
        let (grammar, pruning): (&Grammar, _) = (analysis.grammar, &self.pruning);
        let mut tree = Tree(vec![Node { label: root, kind: Kind::Notion, depth: 0, children: Vec::new() }]);
        let mut open = vec![Open { node: Some(0), token: None }];
        let mut pending: Vec<&Step> = self.backwards(trail).collect();
        while let Some(step) = pending.pop() {
            let innermost = open.last_mut()?;
            let parent = innermost.node.filter(|_| innermost.token.is_none());
            let mut add = |kind, label: &str| {
                let parent = parent.filter(|_| !(pruning.predicates && kind == Kind::Predicate));
                tree.add(parent?, kind, label, pruning.depth)
            };
            match step {
                Step::Open(call) => {
                    let kind = if analysis.reaches_terminal(*call) { Kind::Notion } else { Kind::Predicate };
                    let inner = Open { node: add(kind, ""), token: innermost.token.take() };
                    open.push(inner);
                }
                Step::Rule(rule) if pruning.tokens && grammar.rules[*rule].token && parent.is_some() => {
                    innermost.token = Some(String::new());
                }
                Step::Rule(_) => {}
                Step::Close(call, values) => match open.pop()? {
                    Open { node: None, token } => open.last_mut()?.token = token,
                    Open { node: Some(node), token } => {
                        tree.0[node].label = self.words.call(*call, values, pruning.width);
                        token.map(|text| tree.add(node, Kind::Terminal, &format!("{text:?}"), pruning.depth));
                    }
                },
                Step::Terminal(terminal) => match &mut innermost.token {
                    Some(text) => text.push_str(terminal),
                    None => _ = add(Kind::Terminal, &format!("{terminal:?}")),
                },
                Step::Not(label) => _ = add(Kind::Predicate, label),
                // A table's answer may be used many times, so walking what is not drawn could take very long.
                Step::Splice(_) if innermost.node.is_none() && innermost.token.is_none() => {}
                Step::Splice(trail) => pending.extend(self.backwards(*trail)),
            }
            if tree.0.len() > pruning.most_nodes {
                return None;
            }
        }
        Some(tree)
    }

    fn backwards(&self, trail: Trail) -> impl Iterator<Item = &Step> {
        let at = |trail: Trail| self.steps.get(trail.checked_sub(1)?);
        std::iter::successors(at(trail), move |&&(before, _)| at(before)).map(|(_, step)| step)
    }
}

impl Tree {
    /// Below `most_depth` it adds only one node to stand for all the parent's children, and returns none.
    fn add(&mut self, parent: usize, kind: Kind, label: &str, most_depth: usize) -> Option<usize> {
        let (node, depth) = (self.0.len(), self.0[parent].depth + 1);
        let (kind, label) = if depth > most_depth { (Kind::Elided, "…") } else { (kind, label) };
        if kind != Kind::Elided || self.0[parent].children.is_empty() {
            self.0[parent].children.push(node);
            self.0.push(Node { label: label.to_owned(), kind, depth, children: Vec::new() });
        }
        (kind != Kind::Elided).then_some(node)
    }
}
