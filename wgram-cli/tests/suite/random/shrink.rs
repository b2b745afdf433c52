//! Makes a grammar on which the engines differ as small as it can.
//!
//! Building is slow, so each round tries all its deletions in one batch, and then in a second batch tries
//! making more and more of the good ones together.

use std::ops::Range;

use super::{Verdict, compare};
use crate::trial::{Trial, load};

type Deletions = fn(&[&str]) -> Vec<Range<usize>>;

pub fn shrink(mut trial: Trial) -> Trial {
    for deletions in [lines, lines, members, lines, words, members, words, lines] as [Deletions; 8] {
        trial = round(&trial, deletions).unwrap_or(trial);
    }
    trial
}

fn round(trial: &Trial, deletions: Deletions) -> Option<Trial> {
    let spaced = trial.source.replace('\n', " \n ");
    let tokens: Vec<&str> = spaced.split(' ').filter(|token| !token.is_empty()).collect();
    let without = |ranges: &[Range<usize>]| {
        let kept = tokens.iter().enumerate().filter(|(at, _)| !ranges.iter().any(|range| range.contains(at)));
        let source =
            Vec::from_iter(kept.map(|(_, &token)| token)).join(" ").replace(" \n", "\n").replace("\n ", "\n");
        Trial { source, ..trial.clone() }
    };
    let good = still_differing(
        deletions(&tokens).into_iter().map(|range| (without(std::slice::from_ref(&range)), range)),
    );
    let mut together = Vec::new();
    for (_, range) in good {
        together.push(range);
        if !is_runnable(&without(&together)) {
            together.pop();
        }
    }
    let growing = (1..=together.len()).map(|count| (without(&together[..count]), ()));
    still_differing(growing).pop().map(|(trial, ())| trial)
}

fn is_runnable(trial: &Trial) -> bool {
    load(&trial.source).is_ok_and(|grammar| trial.runs.iter().all(|run| run.entry_in(&grammar).is_some()))
}

fn still_differing<T>(candidates: impl Iterator<Item = (Trial, T)>) -> Vec<(Trial, T)> {
    let candidates: Vec<_> = candidates.filter(|(trial, _)| is_runnable(trial)).collect();
    let judged = compare(&Vec::from_iter(candidates.iter().map(|(trial, _)| trial.clone())));
    let differs = judged.iter().map(|it| it.verdicts.iter().any(|it| matches!(it, Verdict::Differ(_))));
    candidates
        .into_iter()
        .zip(differs)
        .filter_map(|(candidate, differs)| differs.then_some(candidate))
        .collect()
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
