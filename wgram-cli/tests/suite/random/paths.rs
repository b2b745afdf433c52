//! Which parts of the notation and of the compiler a sample has put to use.

use std::collections::BTreeSet;

use wgram_compiler::blocks::{Command, Statement, Test, each_statement};
use wgram_compiler::forms::{Storage, storage};
use wgram_compiler::grammar::{MarkClass, Member, Rule};
use wgram_compiler::ir::messages::Blank;
use wgram_compiler::ir::ops::{Action, Method};

use super::samples::Sample;

/// A grammar with so many metanotions is large.
const MANY_METANOTIONS: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Path {
    /// A head with metanotions that is matched as a tree.
    Tree,
    Text,
    Choice,
    Reading,
    /// Left recursion that needs a table, or `#[memo]`.
    Table,
    Token,
    Negation,
    Commit,
    /// `!`.
    EarlyCommit,
    Class,
    Large,
    /// A primitive of the library.
    Rust,
    /// The plan has a list of links.
    Link,
    /// The plan has a list of bindings.
    Binding,
    /// The plan has a tree that stores a name bare.
    BareName,
    /// The plan has a walk to inline.
    Walk,
    /// The plan keeps a list that is linked to a stack.
    Relink,
    /// The plan has a replacement that hands on an index.
    Update,
    /// The plan has a choice afloat.
    Afloat,
    /// The plan has a search for a label.
    Jump,
    /// The plan passes a state as its fields.
    State,
    /// The plan has a search along links.
    Environment,
    /// The plan has a copy of a relay.
    Relay,
    /// The plan has a search that gives an item.
    Item,
    /// The plan has a predicate whose failure is not noted.
    Quiet,
    /// The plan has a shortcut that calls another.
    Twig,
    /// The plan has a procedure that knows its asker.
    SoleAsker,
}

/// The least share of the grammars, in percent, that must take each path. They are about half of the usual shares.
pub const LEAST_SHARES: [(Path, usize); 27] = [
    (Path::Tree, 35),
    (Path::Text, 15),
    (Path::Choice, 35),
    (Path::Reading, 15),
    (Path::Table, 5),
    (Path::Token, 5),
    (Path::Negation, 10),
    (Path::Commit, 20),
    (Path::EarlyCommit, 5),
    (Path::Class, 2),
    (Path::Large, 3),
    (Path::Rust, 2),
    (Path::Link, 2),
    (Path::Binding, 1),
    (Path::BareName, 1),
    (Path::Walk, 1),
    (Path::Relink, 1),
    (Path::Update, 2),
    (Path::Afloat, 2),
    (Path::Jump, 1),
    (Path::State, 1),
    (Path::Environment, 1),
    (Path::Relay, 1),
    (Path::Item, 1),
    (Path::Quiet, 1),
    (Path::Twig, 1),
    (Path::SoleAsker, 5),
];

/// Those that its runs took in the reference, as the compiler has planned them.
pub fn paths(sample: &Sample) -> BTreeSet<Path> {
    let grammar = &sample.grammar;
    let records = || sample.expected.iter().filter(|it| !it.outcome.is_limit()).map(|it| &it.record);
    let used = BTreeSet::from_iter(records().flat_map(|record| &record.used));
    let uses = |is_such: &dyn Fn(&Rule) -> bool| used.iter().any(|(_, rule)| is_such(&grammar.rules[*rule]));
    let has_member =
        |rule: &Rule, is_such: fn(&Member) -> bool| rule.alternatives.iter().flatten().any(is_such);
    let is_class = |var| matches!(grammar.metanotions[grammar.meta_of(var)].class, Some(MarkClass::Chars(_)));
    let conditions = [
        (Path::Reading, records().any(|record| record.read)),
        (Path::Negation, records().any(|record| record.negated)),
        (Path::Commit, records().any(|record| record.committed)),
        (Path::EarlyCommit, uses(&|rule| has_member(rule, |it| matches!(it, Member::Commit(_))))),
        (Path::Rust, uses(&|rule| has_member(rule, |it| matches!(it, Member::Rust(_))))),
        (Path::Table, uses(&|rule| rule.memo)),
        (Path::Token, uses(&|rule| rule.token)),
        (Path::Class, uses(&|rule| rule.head.variables().any(is_class))),
        (Path::Large, grammar.metanotions.len() >= MANY_METANOTIONS),
    ];
    let mut paths =
        BTreeSet::from_iter(conditions.into_iter().filter_map(|(path, is_taken)| is_taken.then_some(path)));
    for explanation in sample.plan.iter().flat_map(|plan| &plan.explanations) {
        for reached in explanation.rules.iter().filter(|it| used.contains(&(explanation.call, it.rule))) {
            if grammar.rules[reached.rule].head.variables().next().is_some() {
                let as_text = reached.as_text.is_some() || explanation.as_text.is_some();
                paths.insert(if as_text { Path::Text } else { Path::Tree });
            }
            paths.extend(explanation.choice.as_ref().map(|_| Path::Choice));
            paths.extend(explanation.tabled.then_some(Path::Table));
        }
    }
    if let Ok(plan) = &sample.plan {
        let mut blanks = plan.program.messages.alleys.all.values().flat_map(|alley| &alley.blanks);
        paths.extend(blanks.any(|blank| matches!(blank, Blank::Node { .. })).then_some(Path::State));
        let procedures = &plan.program.procedures;
        let mut calls = procedures.values().flat_map(|it| it.calls());
        paths.extend(calls.any(|call| procedures[call.procedure].control.is_shortcut).then_some(Path::Twig));
        paths
            .extend(procedures.values().any(|it| it.control.sole_asker.is_some()).then_some(Path::SoleAsker));
        for mut clause in plan.program.procedures.values().flat_map(|it| &it.clauses).cloned() {
            clause.each_match(&mut |ops| paths.extend(ops.iter().filter_map(|op| marked(&op.action))));
        }
        let forms = &plan.program.forms;
        let is_name = |form, &tag| matches!(storage(forms, form, tag), Some(Storage::Name));
        let has_name = forms.iter().any(|(id, form)| form.tags.iter().any(|tag| is_name(id, tag)));
        paths.extend(has_name.then_some(Path::BareName));
        paths.extend(
            plan.blocks.blocks.values().any(|it| it.is_small && it.has_checkpoint()).then_some(Path::Walk),
        );
        let bodies = plan.blocks.blocks.values().map(|block| &block.body);
        for body in bodies.chain(plan.blocks.functions.values().map(|function| &function.body)) {
            each_statement(&mut body.clone(), &mut |statement| paths.extend(planned(statement)));
        }
    }
    paths
}

fn planned(statement: &Statement) -> Option<Path> {
    match statement {
        Statement::Define(op) => match op.action {
            Action::Link { .. } | Action::LinkAll(..) => Some(Path::Link),
            Action::Binding { .. } => Some(Path::Binding),
            Action::Replace { index: Some(_), .. } => Some(Path::Update),
            _ => None,
        },
        Statement::Loop { op, .. } | Statement::Test { test: Test::Only { op, .. }, .. } => {
            match &op.action {
                Action::Places { key: Some(key), .. } | Action::OnlyPlace { key, .. } => match key.method {
                    Method::Label => Some(Path::Jump),
                    Method::Links | Method::Bindings => Some(Path::Environment),
                    Method::Scan | Method::Index => None,
                },
                _ => None,
            }
        }
        Statement::Relink { .. } => Some(Path::Relink),
        Statement::Bind { .. } => Some(Path::Relay),
        Statement::Do(Command::Choose { afloat: true, .. }) => Some(Path::Afloat),
        _ => None,
    }
}

fn marked(action: &Action) -> Option<Path> {
    match action {
        Action::Places { key: Some(key), .. } | Action::OnlyPlace { key, .. } => key.item.map(|_| Path::Item),
        Action::Ask { asker: None, .. } => Some(Path::Quiet),
        _ => None,
    }
}
