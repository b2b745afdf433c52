//! Compares compiled code with the reference interpreter on random grammars.
//!
//! The environment can widen it, as `docs/command.md` describes.

mod grammars;
mod idioms;
mod invocations;
mod metarules;
mod shrink;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use fastrand::Rng;
use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::{CallId, Grammar, RuleId};
use wgram_compiler::plan::{Explanation, Options};
use wgram_reference::interpreter::{Interpreter, Leeway};

use crate::compiled::run_compiled;
use crate::interpreted::{Budget, Interpreted, interpret};
use crate::trial::{Invocation, Outcome, Trial, load};
use grammars::Writer;

const BUDGET: Budget = Budget { steps: 600, marks_in_a_value: 160 };
const GRAMMARS_IN_A_BATCH: usize = 50;
/// Of the runs that are tried in the interpreter, so many are kept: with a result, with none, and at a limit.
const RUNS_TRIED: usize = 40;
const RUNS_KEPT: [usize; 3] = [10, 6, 2];

enum Verdict {
    Agree {
        derived: bool,
    },
    /// Why the run proves nothing.
    LeftOut(&'static str),
    /// As a case, with what the compiled code gave instead.
    Differ(String),
}

struct Judged {
    verdicts: Vec<Verdict>,
    /// Whether a run used a head with metanotions that is matched as a tree, and one that is matched as text.
    paths: [bool; 2],
}

/// Random grammars that the checks accept, each with its source.
pub fn grammars_from(seed: u64) -> impl Iterator<Item = (String, Grammar)> {
    let mut rng = Rng::with_seed(seed);
    let sources = std::iter::repeat_with(move || Writer::new(rng.fork()).grammar());
    sources.filter_map(|source| load(&source).ok().map(|grammar| (source, grammar)))
}

/// The first grammar from this seed that the checks accept, and whose runs do enough.
fn trial(seed: u64) -> Trial {
    let mut rng = Rng::with_seed(seed);
    let mut options = Options::all(seed % 8 != 7);
    if (4..7).contains(&(seed % 8)) {
        options.switches().into_iter().for_each(|(_, switch)| *switch = metarules::chance(&mut rng, 70));
    }
    // Left to chance, most would derive nothing, or only a fact.
    let least_uses = rng.usize(1..=4);
    loop {
        let source = if seed % 5 < 2 { idioms::grammar(&mut rng) } else { Writer::new(rng.fork()).grammar() };
        let Ok(grammar) = load(&source) else { continue };
        let analysis = Analysis::new(&grammar);
        let interpreter = Interpreter::new(&analysis);
        let (mut derived, mut others, mut endless) = (Vec::new(), Vec::new(), Vec::new());
        let mut seen = Vec::new();
        for run in (0..RUNS_TRIED).map(|_| invocations::invocation(&mut rng, &analysis)) {
            if !seen.contains(&run) && endless.len() < RUNS_KEPT[2] {
                let Interpreted { outcome, used, .. } = interpret(&interpreter, &run, BUDGET);
                let sort = if outcome.results.is_empty() { &mut others } else { &mut derived };
                (if outcome.end == "limit" { &mut endless } else { sort }).push((used.len(), run.clone()));
                seen.push(run);
            }
        }
        if derived.iter().any(|&(uses, _)| uses >= least_uses) {
            let busiest = |(mut runs, most): (Vec<(usize, Invocation)>, usize)| {
                runs.sort_by_key(|&(uses, _)| Reverse(uses));
                runs.into_iter().take(most).map(|(_, run)| run)
            };
            let runs = [derived, others, endless].into_iter().zip(RUNS_KEPT).flat_map(busiest).collect();
            return Trial { source, options, runs };
        }
    }
}

fn compare(trials: &[Trial]) -> Vec<Judged> {
    let (mut expected, mut ending) = (Vec::new(), Vec::new());
    for trial in trials {
        let grammar = load(&trial.source).unwrap();
        let analysis = Analysis::new(&grammar);
        let interpreter = Interpreter::new(&analysis);
        let (runs, mut found): (Vec<_>, Vec<_>) = (trial.runs.iter())
            .map(|run| (run.clone(), interpret(&interpreter, run, BUDGET)))
            .filter(|(_, found)| found.outcome.end != "limit")
            .unzip();
        let has_variables = |rule: RuleId| grammar.rules[rule].head.variables().next().is_some();
        found.iter_mut().for_each(|found| found.used.retain(|&(_, rule)| has_variables(rule)));
        expected.push(found);
        ending.push(Trial { runs, ..trial.clone() });
    }
    let judged = run_compiled(&ending).into_iter().enumerate().map(|(index, compiled)| {
        let runs = ending[index].runs.iter().zip(&expected[index]).zip(compiled.outcomes);
        let mut verdicts: Vec<Verdict> =
            runs.map(|((run, expected), got)| judge(&run.to_string(), expected, got)).collect();
        verdicts.resize_with(trials[index].runs.len(), || Verdict::LeftOut("a limit in the interpreter"));
        let used = expected[index].iter().flat_map(|it| it.used.clone()).collect();
        Judged { verdicts, paths: paths(&used, &compiled.explanations) }
    });
    judged.collect()
}

fn judge(run: &str, expected: &Interpreted, got: Outcome) -> Verdict {
    let Interpreted { outcome: expected, leeway: Leeway { order, errors, results }, .. } = expected;
    let reports = |outcome: &Outcome| outcome.end.starts_with("error");
    // Which failure is named, when there were several, is no part of the meaning.
    let plain = |outcome: &Outcome| {
        let outcome = Outcome { end: outcome.end.replace("unreadable", "blind alley"), ..outcome.clone() };
        if *order { outcome.sorted() } else { outcome }
    };
    let crashed = got.end.starts_with("crash");
    if got.end == "limit" && setting("WGRAM_LIMITS").is_none() {
        Verdict::LeftOut("a limit in compiled code alone")
    } else if plain(expected) == plain(&got) {
        Verdict::Agree { derived: !got.results.is_empty() }
    } else if !crashed && (*results || (*order || *errors) && (reports(expected) || reports(&got))) {
        Verdict::LeftOut("an open order met a commit or an error")
    } else {
        Verdict::Differ(format!("//= {run} => {expected}\n// compiled: {got}"))
    }
}

fn paths(used: &BTreeSet<(CallId, RuleId)>, explanations: &[Explanation]) -> [bool; 2] {
    let mut paths = [false; 2];
    for explanation in explanations {
        for reached in explanation.rules.iter().filter(|it| used.contains(&(explanation.call, it.rule))) {
            paths[usize::from(reached.as_text.is_some() || explanation.as_text.is_some())] = true;
        }
    }
    paths
}

#[derive(Default)]
struct Summary {
    grammars: usize,
    /// How many grammars had a derivation, used the tree path, and used the text path.
    shares: [usize; 3],
    runs: BTreeMap<&'static str, usize>,
    /// Each with its seed, and just one run.
    differing: Vec<(u64, Trial)>,
}

fn survey(seeds: Range<u64>, adjust: impl Fn(&mut Options)) -> Summary {
    let mut summary = Summary::default();
    for seeds in Vec::from_iter(seeds).chunks(GRAMMARS_IN_A_BATCH) {
        let mut trials: Vec<Trial> = seeds.iter().map(|&seed| trial(seed)).collect();
        trials.iter_mut().for_each(|trial| adjust(&mut trial.options));
        for ((&seed, trial), Judged { verdicts, paths }) in seeds.iter().zip(&trials).zip(compare(&trials)) {
            let derived = verdicts.iter().any(|it| matches!(it, Verdict::Agree { derived: true }));
            summary.grammars += 1;
            summary
                .shares
                .iter_mut()
                .zip([derived, paths[0], paths[1]])
                .for_each(|(n, is)| *n += usize::from(is));
            for verdict in &verdicts {
                let name = match verdict {
                    Verdict::Agree { derived: true } => "agree, with a derivation",
                    Verdict::Agree { derived: false } => "agree, with none",
                    Verdict::LeftOut(why) => why,
                    Verdict::Differ(_) => "differ",
                };
                *summary.runs.entry(name).or_default() += 1;
            }
            if let Some(Verdict::Differ(how)) = verdicts.iter().find(|it| matches!(it, Verdict::Differ(_))) {
                let runs = trial
                    .runs
                    .iter()
                    .filter(|run| how.starts_with(&format!("//= {run} =>")))
                    .cloned()
                    .collect();
                summary.differing.push((seed, Trial { runs, ..trial.clone() }));
                println!("\n// {}", describe(seed, trial, how));
            }
        }
        eprintln!("{} grammars, {} differ", summary.grammars, summary.differing.len());
    }
    summary
}

fn describe(seed: u64, trial: &Trial, how: &str) -> String {
    let mut options = trial.options.clone();
    let off: Vec<_> = options.switches().into_iter().filter(|(_, on)| !**on).map(|(name, _)| name).collect();
    format!("seed {seed}, switched off: {off:?}\n{}{how}\n", trial.source)
}

fn setting(name: &str) -> Option<String> {
    std::env::var(name).ok()
}

#[test]
fn engines_agree() {
    let seeds = setting("WGRAM_SEEDS").unwrap_or("0..30".to_owned());
    let seeds = seeds.split_once("..").and_then(|(first, end)| Some(first.parse().ok()?..end.parse().ok()?));
    let summary = survey(seeds.expect("WGRAM_SEEDS is a range, such as 0..2000"), |options| {
        options.assume_exact = setting("WGRAM_ASSUME_EXACT").is_some();
        for name in setting("WGRAM_OFF").iter().flat_map(|names| names.split(',')) {
            let mut switches = options.switches().into_iter();
            *switches.find(|it| it.0 == name).expect("WGRAM_OFF names switches of `plan::Options`").1 = false;
        }
    });
    let [derived, tree, text] = summary.shares.map(|count| 100 * count / summary.grammars.max(1));
    println!(
        "{} grammars: {derived}% had a derivation, {tree}% used the tree path, {text}% the text path",
        summary.grammars
    );
    summary.runs.iter().for_each(|(name, count)| println!("{count:7} runs: {name}"));

    let to_shrink =
        setting("WGRAM_SHRINK").map_or(1, |count| count.parse().expect("WGRAM_SHRINK is a number"));
    for (seed, trial) in summary.differing.iter().take(to_shrink) {
        let small = shrink::shrink(trial.clone());
        if let Verdict::Differ(how) = &compare(std::slice::from_ref(&small))[0].verdicts[0] {
            println!("\n// shrunk from {}", describe(*seed, &small, how));
        }
    }
    assert!(summary.differing.is_empty(), "the engines differ on {} grammars", summary.differing.len());
    assert!(summary.grammars < 500 || derived.min(tree).min(text) >= 25, "the grammars test too little");
}

#[test]
fn a_compiler_that_ignores_ambiguity_is_caught() {
    let is_caught = |batch: u64| {
        !survey(10 * batch..10 * (batch + 1), |options| options.assume_exact = true).differing.is_empty()
    };
    assert!((0..20).any(is_caught));
}
