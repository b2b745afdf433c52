//! The messages of runs that fail. The reference may name another blind alley, so plans are compared with each other.

use std::ops::Range;

use wgram_compiler::plan::Options;

use super::samples::Sample;
use super::survey::GRAMMARS_IN_A_BATCH;
use super::verdicts::AMPLE_STEPS;
use super::{seeds, switch_off};
use crate::engines::{Engine, Job};

/// With the runs that end in an error other than a limit.
fn failing(Sample { trial, grammar, plan, expected }: &Sample) -> Job<'_> {
    let runs = trial.runs.iter().zip(expected);
    let failing = runs.filter(|(_, it)| !it.outcome.end.is_empty() && !it.outcome.is_limit());
    Job { grammar, plan, runs: failing.map(|(run, _)| (run, AMPLE_STEPS)).collect() }
}

fn replanned(sample: &Sample, change: fn(&mut Options)) -> Sample {
    let mut trial = sample.trial.clone();
    change(&mut trial.options);
    Sample::of(trial).unwrap()
}

/// Once the options are changed, the engine must say what the interpreter said before.
fn says_the_same(engine: Engine, change: fn(&mut Options), default_seeds: Range<u64>) {
    let seeds = Vec::from_iter(seeds(default_seeds));
    let mut compared = 0;
    for seeds in seeds.chunks(GRAMMARS_IN_A_BATCH) {
        let samples = Vec::from_iter(seeds.iter().map(|&seed| Sample::draw(seed, switch_off)));
        let changed = Vec::from_iter(samples.iter().map(|sample| replanned(sample, change)));
        let jobs = Vec::from_iter(samples.iter().map(failing));
        let expected = Engine::Ir.report(&jobs);
        let got = engine.report(&Vec::from_iter(changed.iter().map(failing)));
        for (index, seed) in seeds.iter().enumerate() {
            let source = &samples[index].trial.source;
            for (((run, _), expected), got) in jobs[index].runs.iter().zip(&expected[index]).zip(&got[index])
            {
                if !expected.outcome.is_limit() && !got.outcome.is_limit() {
                    assert_eq!(got.message, expected.message, "seed {seed}: {run}, in\n{source}");
                    compared += 1;
                }
            }
        }
    }
    println!("{compared} messages of {} grammars agree", seeds.len());
    assert!(compared >= seeds.len(), "too few runs fail");
}

#[test]
fn a_sole_asker_is_the_one_that_would_be_told() {
    says_the_same(Engine::Ir, |options| options.askers = !options.askers, 224..284);
}

#[test]
fn compiled_code_says_what_the_interpreter_does() {
    says_the_same(Engine::Compiled, |_| {}, 284..300);
}
