//! The order of predicates is no part of what a grammar means, if it has no commit, `error` or effect.

use fastrand::Rng;
use wgram_compiler::analysis::Analysis;
use wgram_compiler::diagnostic::Check;
use wgram_compiler::grammar::{Commit, Grammar, Member};
use wgram_compiler::plan::Options;
use wgram_reference::interpreter::{Interpreter, Values};
use wgram_reference::words::Words;

use super::metarules::{pick, word};
use super::samples::Sample;
use super::seeds;
use crate::engines::reference::{Budget, interpret};
use crate::engines::{Engine, Job, plan};
use crate::trial::{Invocation, Outcome};

const BUDGET: Budget = Budget { steps: 1_500, marks_in_a_value: 160 };
const STEPS_IN_THE_IR: u64 = 300_000;

/// Relations that can be asked in several ways, some of which generate without end.
const RELATIONS: &str = r#"
    N :: EMPTY; N i.
    E :: a; b.
    L :: EMPTY; L x E.
    N1 plus N2 gives N1 N2: .
    N1 N2 covers N1: .
    N1 under N1 N2 i: .
    EMPTY counts EMPTY: .
    L x E counts N i: L counts N.
    L1 joins L2 gives L1 L2: .
    L1 L2 begins L1: .
    x E L1 mirrors L2 x E: L1 mirrors L2.
    EMPTY mirrors EMPTY: .
    N i dots: ".", N dots.
    dots: ";".
    letters: .
    L x E letters: L letters, E symbol.
"#;

/// Members that go as they are written. `$` takes a variable that has a value, and `@` gives one.
const PREDICATES: [&str; 9] = [
    "$N plus $N gives @N",
    "@N plus $N gives $N",
    "$N covers @N",
    "$N under $N",
    "not [$N under $N]",
    "$L counts @N",
    "$L joins $L gives @L",
    "$L begins @L",
    "$L mirrors @L",
];
const READERS: [&str; 4] = ["@N dots", "@L letters", "$N dots", "\",\""];
const WRITERS: [&str; 3] = ["$N dots", "$L letters", "\",\""];

/// An alternative in which each member takes values that earlier ones have given.
struct Chain {
    /// How many variables of `N`, and of `L`, have values. The first of each is the head's.
    known: [usize; 2],
    members: Vec<String>,
}

impl Chain {
    fn new(rng: &mut Rng, templates: &[&str]) -> Self {
        let mut chain = Chain { known: [1, 1], members: Vec::new() };
        for _ in 0..rng.usize(2..=5) {
            let before = chain.known;
            let mut member = String::new();
            let mut marks = pick(rng, templates).chars();
            while let Some(mark) = marks.next() {
                let Some(sort) = matches!(mark, '$' | '@').then(|| marks.next()).flatten() else {
                    member.push(mark);
                    continue;
                };
                let index = usize::from(sort == 'L');
                chain.known[index] += usize::from(mark == '@');
                // The later of two, so that members depend on each other.
                let taken = rng.usize(1..=before[index]).max(rng.usize(1..=before[index]));
                member += &format!("{sort}{}", if mark == '@' { chain.known[index] } else { taken });
            }
            chain.members.push(member);
        }
        chain
    }

    fn rule(&self, name: &str) -> String {
        let [numbers, lists] = self.known;
        format!("{name} N1 with L1 makes N{numbers} with L{lists}: {}.\n", self.members.join(", "))
    }
}

fn chains(rng: &mut Rng) -> (String, Vec<Invocation>) {
    let mut source = RELATIONS.to_owned();
    let helpers = [&PREDICATES[..], &["help $N with $L makes @N with @L"; 3]].concat();
    let readers = [&helpers[..], &READERS, &READERS].concat();
    let writers = [&helpers[..], &WRITERS, &WRITERS].concat();
    for (name, templates) in [("help", &PREDICATES[..]), ("read", &readers), ("write", &writers)] {
        for _ in 0..rng.usize(1..=2) {
            source += &Chain::new(rng, templates).rule(name);
        }
    }
    source += "pub fn read(N, L, text) -> (N1, L1): read N with L makes N1 with L1 <- text.\n";
    source += "pub fn write(N, L) -> String: write N with L makes N1 with L1.\n";
    let mut runs = Vec::new();
    for entry in ["read", "read", "write"].repeat(3) {
        let list = word(rng, &['a', 'b'], 2).chars().flat_map(|letter| ['x', letter]).collect();
        let mut arguments = vec![word(rng, &['i'], 2), list];
        if entry == "read" {
            arguments.push((0..rng.usize(..3)).map(|_| *pick(rng, &[";", ".;", "ab", ","])).collect());
        }
        runs.push(Invocation { entry: entry.to_owned(), arguments });
    }
    (source, runs)
}

/// Takes the commits and errors out, which most random grammars have.
fn strip(members: &mut Vec<Member>) {
    members.retain(|member| !matches!(member, Member::Commit(_) | Member::Error { .. }));
    for member in members {
        if let Member::Not(inner, _) = member {
            strip(inner);
        }
    }
}

/// Puts each predicate in a random place. The members that have text keep their order.
fn shuffle(rng: &mut Rng, analysis: &Analysis, members: &mut Vec<Member>) {
    fn is_predicate(analysis: &Analysis, member: &Member) -> bool {
        match member {
            Member::Call(call) => !analysis.looks_at_text(*call),
            Member::Not(inner, _) => inner.iter().all(|member| is_predicate(analysis, member)),
            _ => false,
        }
    }
    let (predicates, others) = members.drain(..).partition::<Vec<_>, _>(|it| is_predicate(analysis, it));
    *members = others;
    for predicate in predicates {
        members.insert(rng.usize(..=members.len()), predicate);
    }
}

fn alternatives(grammar: &mut Grammar) -> impl Iterator<Item = &mut Vec<Member>> {
    let rules = grammar.rules.values_mut().flat_map(|rule| &mut rule.alternatives);
    rules.chain(grammar.entries.iter_mut().map(|entry| &mut entry.members))
}

/// A grammar that is accepted, and has the same derivations however its members are asked.
struct Ready {
    grammar: Grammar,
    is_rewritten: bool,
    /// Its alternatives, in the order in which they were given to the compiler.
    order: String,
}

fn ready(source: &str, rng: Option<&mut Rng>) -> Option<Ready> {
    let source = format!("#![allow(free_metanotions)]\n{source}");
    let mut loaded = wgram_compiler::load_text("shuffled.wg", &source);
    let grammar = loaded.grammar.as_mut()?;
    if !grammar.rust_calls.is_empty() {
        return None;
    }
    for rule in grammar.rules.values_mut() {
        rule.commit = Commit::No;
        // A token keeps the longest match for the notion as it is asked, and so for what is known.
        rule.token = false;
    }
    let has_error = |member: &Member| format!("{member:?}").contains("Error {");
    if grammar.entries.iter().flat_map(|entry| &entry.members).any(has_error) {
        return None;
    }
    let original = grammar.clone();
    if let Some(rng) = rng {
        let analysis = Analysis::new(&original);
        alternatives(grammar).for_each(|members| shuffle(rng, &analysis, members));
    }
    alternatives(grammar).for_each(strip);
    let words = Words::new(&original);
    let show =
        |members: &mut Vec<Member>| words.bracketed("", members, &Values::default(), usize::MAX) + "\n";
    let order = alternatives(grammar).map(show).collect();
    loaded.check();
    let gives_up_matches = loaded.diagnostics.iter().any(|found| found.check == Check::UnsoughtMatches);
    let grammar = loaded.accepted().filter(|_| !gives_up_matches)?.clone();
    Some(Ready { grammar, is_rewritten: loaded.arranged.is_some(), order })
}

#[derive(Debug, Default)]
struct Counts {
    shuffled: usize,
    accepted: usize,
    rewritten: usize,
    runs: usize,
    derived: usize,
}

impl Counts {
    fn compare(&mut self, seed: u64, source: &str, runs: &[Invocation]) {
        let Some(plain) = ready(source, None) else { return };
        self.shuffled += 1;
        let Some(shuffled) = ready(source, Some(&mut Rng::with_seed(seed))) else { return };
        self.accepted += 1;
        self.rewritten += usize::from(shuffled.is_rewritten);
        let analyses = [Analysis::new(&plain.grammar), Analysis::new(&shuffled.grammar)];
        let [before, after] = analyses.each_ref().map(Interpreter::new);
        let mut ending: Vec<(&Invocation, Outcome)> = Vec::new();
        for run in runs {
            let outcomes = [&before, &after].map(|it| interpret(it, run, BUDGET).outcome.sorted());
            if outcomes.iter().any(Outcome::is_limit) {
                continue;
            }
            let [expected, got] = outcomes;
            let is_same = expected.results == got.results && !got.end.starts_with("crash");
            assert!(is_same, "seed {seed}: {run} => {expected}, but {got}\n{source}\n{}", shuffled.order);
            self.runs += 1;
            self.derived += usize::from(!expected.results.is_empty());
            ending.push((run, expected));
        }
        if shuffled.is_rewritten {
            let plan = &plan(&analyses[1], &after.modes, &Options::default());
            let runs = ending.iter().map(|&(run, _)| (run, STEPS_IN_THE_IR)).collect();
            let outcomes = Engine::Ir.run(&[Job { grammar: &shuffled.grammar, plan, runs }]).concat();
            for ((run, expected), got) in ending.iter().zip(outcomes.into_iter().map(Outcome::sorted)) {
                let is_same = expected.results == got.results && !got.end.starts_with("crash");
                assert!(
                    is_same,
                    "seed {seed}: {run} => {expected}, but the IR gives {got}\n{source}\n{}",
                    shuffled.order
                );
            }
        }
    }
}

#[test]
fn shuffling_a_chain_of_predicates_changes_no_result() {
    let mut counts = Counts::default();
    for seed in seeds(0..30) {
        let (source, runs) = chains(&mut Rng::with_seed(seed));
        counts.compare(seed, &source, &runs);
    }
    println!("{counts:?}");
    assert_eq!(counts.accepted, counts.shuffled, "each has an order: the one that it had");
    assert!(2 * counts.rewritten > counts.accepted && 5 * counts.derived > counts.runs, "{counts:?}");
}

#[test]
fn shuffling_the_predicates_of_a_random_grammar_changes_no_result() {
    let mut counts = Counts::default();
    for seed in seeds(0..30) {
        let trial = Sample::draw(seed, |_| {}).trial;
        counts.compare(seed, &trial.source, &trial.runs);
    }
    println!("{counts:?}");
    assert!(counts.derived > counts.accepted && counts.accepted > 0, "{counts:?}");
}
