//! Makes a grammar on which the engines differ as small as it can.
//!
//! Building is slow, so each round tries all its deletions in one batch, and then in a second batch tries
//! making more and more of the good ones together.

use std::ops::Range;

use super::samples::Sample;
use super::survey::Difference;
use super::verdicts::{Verdict, compare};
use crate::engines::Engine;
use crate::trial::{Trial, load};

type Deletions = fn(&[&str]) -> Vec<Range<usize>>;

pub fn shrink(engine: Engine, found: &Difference) -> Difference {
    let mut smallest = (found.trial.clone(), found.how.clone());
    for deletions in [lines, lines, members, lines, words, members, words, lines] as [Deletions; 8] {
        smallest = round(engine, &smallest.0, deletions).unwrap_or(smallest);
    }
    Difference { seed: found.seed, trial: smallest.0, how: smallest.1 }
}

/// A smaller trial that still differs, and how.
fn round(engine: Engine, trial: &Trial, deletions: Deletions) -> Option<(Trial, String)> {
    let spaced = trial.source.replace('\n', " \n ");
    let tokens: Vec<&str> = spaced.split(' ').filter(|token| !token.is_empty()).collect();
    let without = |ranges: &[Range<usize>]| {
        let kept = tokens.iter().enumerate().filter(|(at, _)| !ranges.iter().any(|range| range.contains(at)));
        let source =
            Vec::from_iter(kept.map(|(_, &token)| token)).join(" ").replace(" \n", "\n").replace("\n ", "\n");
        Trial { source, ..trial.clone() }
    };
    let ranges = deletions(&tokens);
    let mut together = Vec::new();
    for (index, ..) in still_differing(engine, ranges.chunks(1).map(without)) {
        together.push(ranges[index].clone());
        if load(&without(&together).source).is_err() {
            together.pop();
        }
    }
    let growing = (1..=together.len()).map(|count| without(&together[..count]));
    still_differing(engine, growing).pop().map(|(_, trial, how)| (trial, how))
}

/// Each with its index among the candidates, and how it differs.
fn still_differing(engine: Engine, candidates: impl Iterator<Item = Trial>) -> Vec<(usize, Trial, String)> {
    let (indices, samples): (Vec<usize>, Vec<Sample>) =
        candidates.enumerate().filter_map(|(index, trial)| Some((index, Sample::of(trial)?))).unzip();
    let verdicts = compare(engine, &samples);
    let mut differing = Vec::new();
    for ((index, sample), mut verdicts) in indices.into_iter().zip(samples).zip(verdicts) {
        if let Some(Verdict::Differ(how)) = verdicts.pop() {
            differing.push((index, sample.trial, how));
        }
    }
    differing
}

fn lines(tokens: &[&str]) -> Vec<Range<usize>> {
    let ends: Vec<usize> = (0..tokens.len()).filter(|&at| tokens[at] == "\n").collect();
    ends.windows(2).map(|ends| ends[0] + 1..ends[1] + 1).collect()
}

/// Each member and each alternative, with the mark that comes before it if that only separates.
fn members(tokens: &[&str]) -> Vec<Range<usize>> {
    let up_to = |start: usize, stops: &[&str]| {
        let mut depth = 0;
        (start + 1..tokens.len()).find(|&at| {
            let is_stop = depth == 0 && stops.contains(&tokens[at]);
            depth += i32::from(tokens[at] == "[") - i32::from(tokens[at] == "]");
            is_stop
        })
    };
    let mut ranges = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let (member, alternative) = (up_to(at, &[",", ";", ".", "]"]), up_to(at, &[";", "."]));
        match *token {
            "," => ranges.extend(member.map(|end| at..end)),
            ";" => ranges.extend(alternative.map(|end| at..end)),
            ":" | "::" => {
                ranges.extend(alternative.filter(|&end| tokens[end] == ";").map(|end| at + 1..end + 1))
            }
            _ => {}
        }
        if [":", ";", "["].contains(token) {
            ranges.extend(member.filter(|&end| end > at + 1).map(|end| at + 1..end));
        }
    }
    ranges
}

fn words(tokens: &[&str]) -> Vec<Range<usize>> {
    let is_word = |token: &str| token.starts_with("#[") || token.chars().all(|mark| mark.is_alphanumeric());
    (0..tokens.len()).filter(|&at| is_word(tokens[at])).map(|at| at..at + 1).collect()
}
