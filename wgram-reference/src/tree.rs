//! Derivation trees: recorded while a run goes on, and built from the branch that succeeded.
//!
//! A tree shows the grammar as it is written. So members stand in their written order, whatever the order
//! in which they were derived, and the compiler's own rules are left out.

use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::{CallId, Member, Owner};
use wgram_compiler::order::{Purpose, purpose, span};
use wgram_compiler::source::Span;

use crate::interpreter::{Event, Scene, Trail, Values};
use crate::words::Words;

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
    Use(Owner),
    Close(CallId, Values),
    /// With the alternative or entry that it stands in.
    Terminal(String, Owner),
    /// With its first member.
    Not(String, Option<Member>),
    /// The steps of another branch, which filled a table.
    Splice(Trail),
}

/// The steps of all branches, each after the one that its trail names.
pub struct Recorder<'a> {
    words: &'a Words<'a>,
    pruning: Pruning,
    steps: Vec<(Trail, Step)>,
}

/// A member whose derivation is being walked.
#[derive(Default)]
struct Open {
    /// The node that its members go under, unless they are left out.
    node: Option<usize>,
    /// Whether that node is its asker's, since it has none of its own.
    is_transparent: bool,
    /// What is below it, if it is a token that is folded.
    token: Option<String>,
    /// How many members of its alternative lie behind its latest terminal.
    passed: usize,
}

/// A tree whose nodes are in the order of their derivation.
struct Builder<'a> {
    analysis: &'a Analysis<'a>,
    recorder: &'a Recorder<'a>,
    nodes: Vec<Node>,
    /// Where each node's member is written, if it is.
    spans: Vec<Option<Span>>,
    innermost: Open,
    outer: Vec<Open>,
}

impl<'a> Recorder<'a> {
    pub fn new(words: &'a Words<'a>, pruning: Pruning) -> Self {
        Recorder { words, pruning, steps: Vec::new() }
    }

    /// For an observer that [follows derivations](crate::interpreter::Observer::follows_derivations).
    pub fn note(&mut self, event: Event, scene: Scene) -> Trail {
        let step = match event {
            Event::Asked(call) => Step::Open(call),
            Event::Used(way) => Step::Use(Owner::Alternative(way.rule, way.alternative)),
            Event::Derived(question) => Step::Close(question.call, scene.values.clone()),
            Event::Terminal(terminal) => Step::Terminal(terminal.to_owned(), scene.context.owner),
            Event::Held(members) => {
                let label = self.words.bracketed("not", members, scene.values, self.pruning.width);
                Step::Not(label, members.first().cloned())
            }
            Event::Recalled(_, trail) => Step::Splice(trail),
            _ => return scene.trail,
        };
        self.steps.push((scene.trail, step));
        self.steps.len()
    }

    /// The tree of the branch that ended with `trail`, unless it has too many nodes.
    pub fn tree(&self, analysis: &Analysis, root: String, trail: Trail) -> Option<Tree> {
        let mut builder = Builder {
            analysis,
            recorder: self,
            nodes: vec![Node { label: root, kind: Kind::Notion, depth: 0, children: Vec::new() }],
            spans: vec![None],
            innermost: Open { node: Some(0), ..Open::default() },
            outer: Vec::new(),
        };
        let mut pending: Vec<&Step> = self.backwards(trail).collect();
        while let Some(step) = pending.pop() {
            match step {
                Step::Open(call) => builder.open(*call),
                Step::Use(owner) => builder.enter(*owner),
                Step::Close(call, values) => builder.close(*call, values)?,
                Step::Terminal(terminal, owner) => builder.terminal(terminal, *owner),
                Step::Not(label, first) => {
                    builder.add(Kind::Predicate, label, first.as_ref().map(|it| span(analysis.grammar, it)));
                }
                // A table's answer may be used many times, so walking what is not drawn could take very long.
                Step::Splice(_) if builder.innermost.node.is_none() && builder.innermost.token.is_none() => {}
                Step::Splice(trail) => pending.extend(self.backwards(*trail)),
            }
            if builder.nodes.len() > self.pruning.most_nodes {
                return None;
            }
        }
        Some(builder.finish())
    }

    fn backwards(&self, trail: Trail) -> impl Iterator<Item = &Step> {
        let at = |trail: Trail| self.steps.get(trail.checked_sub(1)?);
        std::iter::successors(at(trail), move |&&(before, _)| at(before)).map(|(_, step)| step)
    }
}

impl Builder<'_> {
    fn open(&mut self, call: CallId) {
        let grammar = self.analysis.grammar;
        let inner = match purpose(grammar, call) {
            Purpose::Ahead | Purpose::Tries(_) | Purpose::Compares { .. } => Open::default(),
            Purpose::Groups(_) => {
                let token = self.innermost.token.take();
                Open { node: self.innermost.node, is_transparent: true, token, passed: 0 }
            }
            Purpose::Written => {
                let kind = if self.analysis.reaches_terminal(call) { Kind::Notion } else { Kind::Predicate };
                let node = self.add(kind, "", Some(grammar.calls[call].notion.span));
                Open { node, token: self.innermost.token.take(), ..Open::default() }
            }
        };
        self.outer.push(std::mem::replace(&mut self.innermost, inner));
    }

    fn enter(&mut self, owner: Owner) {
        let is_token =
            matches!(owner, Owner::Alternative(rule, _) if self.analysis.grammar.rules[rule].token);
        if is_token && self.recorder.pruning.tokens && self.parent().is_some() {
            self.innermost.token = Some(String::new());
        }
    }

    fn close(&mut self, call: CallId, values: &Values) -> Option<()> {
        let token = self.innermost.token.take();
        let Some(node) = self.innermost.node.filter(|_| !self.innermost.is_transparent) else {
            self.innermost = self.outer.pop()?;
            self.innermost.token = token.or(self.innermost.token.take());
            return Some(());
        };
        self.nodes[node].label = self.recorder.words.call(call, values, self.recorder.pruning.width);
        if let Some(text) = token {
            self.add(Kind::Terminal, &format!("{text:?}"), None);
        }
        self.innermost = self.outer.pop()?;
        Some(())
    }

    /// Terminals keep their order, so this is the next of its alternative, unless it is a symbol's own.
    fn terminal(&mut self, terminal: &str, owner: Owner) {
        if let Some(text) = &mut self.innermost.token {
            return text.push_str(terminal);
        }
        let grammar = self.analysis.grammar;
        let is_it = |member: &Member| match member {
            Member::Read { member, .. } => matches!(&**member, Member::Terminal(text, _) if text == terminal),
            member => matches!(member, Member::Terminal(text, _) if text == terminal),
        };
        let members = grammar.members_of(owner).iter().enumerate();
        let found = members.skip(self.innermost.passed).find(|(_, member)| is_it(member));
        self.innermost.passed = found.map_or(self.innermost.passed, |(place, _)| place + 1);
        self.add(Kind::Terminal, &format!("{terminal:?}"), found.map(|(_, member)| span(grammar, member)));
    }

    fn parent(&self) -> Option<usize> {
        self.innermost.node.filter(|_| self.innermost.token.is_none())
    }

    /// Below the depth that was asked for, it adds only one node to stand for all the parent's children.
    fn add(&mut self, kind: Kind, label: &str, span: Option<Span>) -> Option<usize> {
        let pruning = &self.recorder.pruning;
        let parent = self.parent().filter(|_| !(pruning.predicates && kind == Kind::Predicate))?;
        let node = self.nodes.len();
        let depth = self.nodes[parent].depth + 1;
        let (kind, label) = if depth > pruning.depth { (Kind::Elided, "…") } else { (kind, label) };
        if kind != Kind::Elided || self.nodes[parent].children.is_empty() {
            self.nodes[parent].children.push(node);
            self.nodes.push(Node { label: label.to_owned(), kind, depth, children: Vec::new() });
            self.spans.push(span);
        }
        (kind != Kind::Elided).then_some(node)
    }

    /// Puts each node's children in their written order.
    fn finish(mut self) -> Tree {
        let mut tree: Vec<Node> = Vec::new();
        let mut pending: Vec<(usize, Option<usize>)> = vec![(0, None)];
        while let Some((old, parent)) = pending.pop() {
            let new = tree.len();
            if let Some(parent) = parent {
                tree[parent].children.push(new);
            }
            let Node { label, kind, depth, children } = &mut self.nodes[old];
            if children.iter().all(|&child| self.spans[child].is_some()) {
                children.sort_by_key(|&child| self.spans[child]);
            }
            pending.extend(children.iter().rev().map(|&child| (child, Some(new))));
            tree.push(Node {
                label: std::mem::take(label),
                kind: *kind,
                depth: *depth,
                children: Vec::new(),
            });
        }
        Tree(tree)
    }
}
