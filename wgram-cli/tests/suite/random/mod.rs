//! Compares the reference interpreter with the other two engines, on random grammars.
//!
//! The environment can widen it, as `docs/architecture.md` describes.

mod blanks;
mod grammars;
mod idioms;
mod invocations;
mod library;
mod messages;
mod metarules;
mod nested;
mod paths;
mod recursions;
mod samples;
mod shrink;
mod shuffled;
mod survey;
mod verdicts;

use std::ops::Range;

use fastrand::Rng;
use wgram_compiler::grammar::Grammar;
use wgram_compiler::plan::Options;

use crate::engines::Engine;
use crate::trial::load;
use grammars::Writer;
use survey::Survey;

/// Random grammars that the checks accept, each with its source.
pub fn grammars_from(seed: u64) -> impl Iterator<Item = (String, Grammar)> {
    let mut rng = Rng::with_seed(seed);
    let sources = std::iter::repeat_with(move || Writer::new(rng.fork()).grammar());
    sources.filter_map(|source| load(&source).ok().map(|grammar| (source, grammar)))
}

fn setting(name: &str) -> Option<String> {
    std::env::var(name).ok()
}

fn seeds(default: Range<u64>) -> Range<u64> {
    let Some(seeds) = setting("WGRAM_SEEDS") else { return default };
    let seeds = seeds.split_once("..").and_then(|(first, end)| Some(first.parse().ok()?..end.parse().ok()?));
    seeds.expect("WGRAM_SEEDS is a range, such as 0..2000")
}

fn switch_off(options: &mut Options) {
    for name in setting("WGRAM_OFF").iter().flat_map(|names| names.split(',')) {
        let mut switches = options.switches().into_iter();
        *switches.find(|it| it.0 == name).expect("WGRAM_OFF names switches of `plan::Options`").1 = false;
    }
}

fn agrees(engine: Engine, default_seeds: Range<u64>) {
    let survey = Survey::of(engine, seeds(default_seeds), switch_off);
    println!("{survey}");
    let to_shrink =
        setting("WGRAM_SHRINK").map_or(1, |count| count.parse().expect("WGRAM_SHRINK is a number"));
    for difference in survey.differences.iter().take(to_shrink) {
        println!("\n{}", shrink::shrink(engine, difference));
    }
    assert!(survey.differences.is_empty(), "the engines differ on {} grammars", survey.differences.len());
    assert_eq!(survey.weaknesses(), [""; 0], "the grammars test too little");
}

#[test]
fn interpreters_agree() {
    agrees(Engine::Ir, 0..200);
}

/// Only the emitter is left for this to test, so a few grammars go far.
#[test]
fn compiled_code_agrees() {
    agrees(Engine::Compiled, 200..224);
}

#[test]
fn a_compiler_that_ignores_ambiguity_is_caught() {
    let is_caught = |seed: u64| {
        !Survey::of(Engine::Ir, seed..seed + 1, |options| options.assume_exact = true).differences.is_empty()
    };
    assert!((0..300).any(is_caught));
}
