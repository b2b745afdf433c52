//! Comparing the engines on a range of seeds, and counting what came of it.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

use wgram_compiler::plan::Options;

use super::paths::{LEAST_SHARES, Path, paths};
use super::samples::Sample;
use super::verdicts::{Agreement, Excuse, Verdict, compare};
use crate::engines::Engine;
use crate::trial::Trial;

/// rustc builds so many grammars at a time.
pub const GRAMMARS_IN_A_BATCH: usize = 50;
/// In percent of the runs.
const MOST_LEFT_OUT: usize = 2;
const LEAST_DERIVED: usize = 35;
/// Fewer grammars than this may miss a path by chance.
const ENOUGH_FOR_SHARES: usize = 200;

#[derive(Default)]
pub struct Survey {
    grammars: usize,
    /// Of grammars.
    paths: BTreeMap<Path, usize>,
    runs: usize,
    agreeing: BTreeMap<Agreement, usize>,
    left_out: BTreeMap<Excuse, usize>,
    pub differences: Vec<Difference>,
}

/// The first run of a grammar on which the engines differ.
pub struct Difference {
    pub seed: u64,
    /// With just that run.
    pub trial: Trial,
    pub how: String,
}

impl Survey {
    pub fn of(engine: Engine, seeds: Range<u64>, adjust: impl Fn(&mut Options)) -> Survey {
        let mut survey = Survey::default();
        for seeds in Vec::from_iter(seeds).chunks(GRAMMARS_IN_A_BATCH) {
            let samples = Vec::from_iter(seeds.iter().map(|&seed| Sample::draw(seed, &adjust)));
            for ((&seed, sample), verdicts) in seeds.iter().zip(&samples).zip(compare(engine, &samples)) {
                survey.add(seed, sample, verdicts);
            }
        }
        survey
    }

    fn add(&mut self, seed: u64, sample: &Sample, verdicts: Vec<Verdict>) {
        self.grammars += 1;
        for path in paths(sample) {
            *self.paths.entry(path).or_default() += 1;
        }
        let mut first_difference = None;
        for (run, verdict) in sample.trial.runs.iter().zip(verdicts) {
            self.runs += 1;
            match verdict {
                Verdict::Agree(agreement) => *self.agreeing.entry(agreement).or_default() += 1,
                Verdict::LeftOut(excuse) => *self.left_out.entry(excuse).or_default() += 1,
                Verdict::Differ(how) => _ = first_difference.get_or_insert((run, how)),
            }
        }
        if let Some((run, how)) = first_difference {
            println!("seed {seed} differs:\n{}{how}", sample.trial.source);
            let trial = Trial { runs: vec![run.clone()], ..sample.trial.clone() };
            self.differences.push(Difference { seed, trial, how });
        }
    }

    /// Why it is poor evidence, even if nothing differs.
    pub fn weaknesses(&self) -> Vec<String> {
        let mut weaknesses = Vec::new();
        if 100 * self.left_out.values().sum::<usize>() > MOST_LEFT_OUT * self.runs {
            weaknesses.push(format!("over {MOST_LEFT_OUT}% of the runs are left out"));
        }
        if 100 * self.agreeing.get(&Agreement::Derived).unwrap_or(&0) < LEAST_DERIVED * self.runs {
            weaknesses.push(format!("under {LEAST_DERIVED}% of the runs have a derivation"));
        }
        for (path, least) in LEAST_SHARES {
            let is_rare = 100 * self.paths.get(&path).unwrap_or(&0) < least * self.grammars;
            if is_rare && (self.grammars >= ENOUGH_FOR_SHARES || least >= 15) {
                weaknesses.push(format!("under {least}% of the grammars take the path {path:?}"));
            }
        }
        weaknesses
    }
}

impl fmt::Display for Survey {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{} grammars, of which {} differ", self.grammars, self.differences.len())?;
        writeln!(f, "grammars on each path: {:?}", self.paths)?;
        write!(f, "{} runs; agreeing: {:?}; left out: {:?}", self.runs, self.agreeing, self.left_out)
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut options = self.trial.options.clone();
        let off =
            Vec::from_iter(options.switches().into_iter().filter(|(_, on)| !**on).map(|(name, _)| name));
        write!(f, "// seed {}, switched off: {off:?}\n{}{}", self.seed, self.trial.source, self.how)
    }
}
