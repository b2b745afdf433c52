//! A grammar with its runs, its plan, and what the reference makes of it.

use std::cmp::Reverse;

use fastrand::Rng;
use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::Grammar;
use wgram_compiler::plan::{Options, Plan};
use wgram_reference::interpreter::Interpreter;

use super::grammars::Writer;
use super::metarules::chance;
use super::{blanks, idioms, invocations, library, nested};
use crate::engines::reference::{Budget, Interpreted, interpret};
use crate::engines::{self, guarded};
use crate::trial::{Invocation, Trial, load};

/// Endless runs take much of the time. One that is only long gets more, once the other engine has finished it.
const BUDGET: Budget = Budget { steps: 150, marks_in_a_value: 240 };
/// The reference spells a Rust value out.
const LIBRARY_BUDGET: Budget = Budget { steps: 2_000, marks_in_a_value: 1_000 };
const RUNS_TRIED: usize = 24;
/// A grammar that derives nothing in so many is given up.
const RUNS_FOR_A_RESULT: usize = 12;
/// Of the runs that are tried, so many are kept: with a result, with none, and at a limit.
const DERIVED_KEPT: usize = 10;
const FAILED_KEPT: usize = 6;
const ENDLESS_KEPT: usize = 1;

/// These checks take a fifth of the time and refuse nothing, so most grammars go without them.
const NO_WARNINGS: &str =
    "#![allow(ambiguous_metanotions,dead_ends,unsought_matches,unreachable_rules,text_matching)]\n";

pub struct Sample {
    pub trial: Trial,
    pub grammar: Grammar,
    pub plan: Result<Plan, String>,
    /// For each of the trial's runs.
    pub expected: Vec<Interpreted>,
}

/// Who writes the grammar.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Wild,
    Idiom,
    Nested,
    Library,
}

impl Kind {
    pub fn of(seed: u64) -> Kind {
        match seed % 21 {
            0..10 => Kind::Wild,
            10..18 => Kind::Idiom,
            18..20 => Kind::Nested,
            _ => Kind::Library,
        }
    }

    fn write(self, rng: &mut Rng) -> String {
        let source = match self {
            Kind::Wild => Writer::new(rng.fork()).grammar(),
            Kind::Idiom => idioms::grammar(rng),
            Kind::Nested => nested::grammar(rng),
            Kind::Library => return library::grammar(rng),
        };
        if chance(rng, 25) { blanks::move_blanks(rng, &source) } else { source }
    }

    fn longest_text(self) -> usize {
        if self == Kind::Nested { 120 } else { 14 }
    }
}

impl Sample {
    /// The first grammar from this seed that the checks accept, and whose runs do enough. Half of the seeds have
    /// every optimisation, an eighth have none, and the rest a random set.
    pub fn draw(seed: u64, adjust: impl Fn(&mut Options)) -> Sample {
        let rng = &mut Rng::with_seed(seed);
        let mut options = Options::all(seed % 8 != 7);
        if (4..7).contains(&(seed % 8)) {
            let mut rng = Rng::with_seed(!seed);
            options.switches().into_iter().for_each(|(_, switch)| *switch = chance(&mut rng, 70));
        }
        adjust(&mut options);
        let kind = Kind::of(seed);
        // Left to chance, most would derive nothing, or only a fact.
        let least_uses = rng.usize(1..=4);
        loop {
            let source =
                format!("{}{}", if seed.is_multiple_of(11) { "" } else { NO_WARNINGS }, kind.write(rng));
            let loaded = guarded(|| load(&source));
            let Ok(grammar) = loaded.unwrap_or_else(|why| panic!("seed {seed}: {why}, in\n{source}")) else {
                continue;
            };
            let analysis = Analysis::new(&grammar);
            let interpreter = Interpreter::new(&analysis);
            let (runs, expected): (Vec<_>, Vec<_>) = choose_runs(rng, &interpreter, kind).into_iter().unzip();
            let does_enough =
                |it: &Interpreted| !it.outcome.results.is_empty() && it.record.used.len() >= least_uses;
            if expected.iter().any(|it| does_enough(it) || it.outcome.is_crash()) {
                let plan = engines::plan(&analysis, &interpreter.modes, &options);
                return Sample { trial: Trial { source, options, runs }, grammar, plan, expected };
            }
        }
    }

    /// Unless the grammar is refused, or lacks an entry.
    pub fn of(trial: Trial) -> Option<Sample> {
        let grammar = guarded(|| load(&trial.source)).ok()?.ok()?;
        if trial.runs.iter().any(|run| run.entry_in(&grammar).is_none()) {
            return None;
        }
        let analysis = Analysis::new(&grammar);
        let interpreter = Interpreter::new(&analysis);
        let expected = trial.runs.iter().map(|run| interpret(&interpreter, run, budget(&grammar))).collect();
        let plan = engines::plan(&analysis, &interpreter.modes, &trial.options);
        Some(Sample { trial, grammar, plan, expected })
    }
}

fn budget(grammar: &Grammar) -> Budget {
    if grammar.rust_calls.is_empty() { BUDGET } else { LIBRARY_BUDGET }
}

/// Those that use the most rules.
fn choose_runs<'a>(
    rng: &mut Rng,
    interpreter: &'a Interpreter<'a>,
    kind: Kind,
) -> Vec<(Invocation, Interpreted)> {
    let mut derived = Vec::new();
    let mut failed = Vec::new();
    let mut endless = Vec::new();
    let mut seen = Vec::new();
    for tried in 0..RUNS_TRIED {
        if tried == RUNS_FOR_A_RESULT && derived.is_empty() {
            break;
        }
        let run = invocations::invocation(rng, interpreter.analysis, kind.longest_text());
        if seen.contains(&run) {
            continue;
        }
        seen.push(run.clone());
        let found = interpret(interpreter, &run, budget(interpreter.grammar));
        match () {
            () if found.outcome.is_crash() => return vec![(run, found)],
            () if found.outcome.is_limit() => endless.push((run, found)),
            () if found.outcome.results.is_empty() => failed.push((run, found)),
            () => derived.push((run, found)),
        }
        // These are the dear ones.
        if endless.len() > ENDLESS_KEPT {
            break;
        }
    }
    let mut kept = Vec::new();
    for (mut runs, most) in [(derived, DERIVED_KEPT), (failed, FAILED_KEPT), (endless, ENDLESS_KEPT)] {
        runs.sort_by_key(|(_, found)| Reverse(found.record.used.len()));
        kept.extend(runs.into_iter().take(most));
    }
    kept
}
