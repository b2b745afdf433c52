//! Whether an engine did what the reference did. It may differ only where the manual says so.

use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::Member;
use wgram_reference::interpreter::{Interpreter, Leeway};

use super::recursions::{
    has_doubling_table, has_recursive_look_ahead, has_self_reference, has_untabled_recursion,
};
use super::samples::Sample;
use crate::engines::reference::{Budget, Interpreted, interpret};
use crate::engines::{Engine, Job};
use crate::trial::{Invocation, Outcome};

/// For a run that ended in the reference. It is 400 times what that was given.
pub const AMPLE_STEPS: u64 = 60_000;
/// The engine's second chance. It counts steps for parsing, and for each reading of an ambiguous text.
const MOST_STEPS: u64 = 3_000_000;
/// For a run that did not end in the reference.
const FEW_STEPS: u64 = 600;
/// The reference's second chance, when the engine has finished in a few steps and it has not.
const AMPLE_BUDGET: Budget = Budget { steps: 10_000, marks_in_a_value: 1_000 };

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Agree(Agreement),
    LeftOut(Excuse),
    /// As a case, with what the engine gave instead.
    Differ(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Agreement {
    Derived,
    Failed,
    /// Both reach a limit, with the same results as far as both have any.
    Endless,
}

/// Why a run proves nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Excuse {
    /// An open order met a commit, an `error` or an endless branch: point 9 of the meaning.
    OpenOrder,
    /// The reference was stopped, since its values were too long to keep as strings.
    LongValues,
    /// The engine spared itself a branch that gives no result, and in which the reference reaches a limit.
    Pruned,
    /// A rule that is read or memoised asks for itself inside a `not` or an `error`. That is a limit by point 8,
    /// though the reference may have found its answer first.
    SelfReference,
}

/// For each sample, a verdict on each run.
pub fn compare(engine: Engine, samples: &[Sample]) -> Vec<Vec<Verdict>> {
    let outcomes = engine.run(&Vec::from_iter(samples.iter().map(|sample| job(sample, AMPLE_STEPS))));
    let settle = |(sample, outcomes): (&Sample, Vec<Outcome>)| {
        let verdicts = judge_all(sample, &outcomes);
        let may_need_more =
            |(verdict, got): (&Verdict, &Outcome)| matches!(verdict, Verdict::Differ(_)) && got.is_limit();
        if !verdicts.iter().zip(&outcomes).any(may_need_more) {
            return verdicts;
        }
        judge_all(sample, &engine.run(&[job(sample, MOST_STEPS)])[0])
    };
    samples.iter().zip(outcomes).map(settle).collect()
}

/// `steps` is for each run that ended in the reference.
fn job(Sample { trial, grammar, plan, expected }: &Sample, steps: u64) -> Job<'_> {
    let steps = |expected: &Interpreted| if expected.outcome.is_limit() { FEW_STEPS } else { steps };
    Job { grammar, plan, runs: trial.runs.iter().zip(expected.iter().map(steps)).collect() }
}

fn judge_all(sample: &Sample, outcomes: &[Outcome]) -> Vec<Verdict> {
    let runs = sample.trial.runs.iter().zip(&sample.expected).zip(outcomes);
    runs.map(|((run, expected), got)| judge(sample, run, expected, got)).collect()
}

fn judge(sample: &Sample, run: &Invocation, first_try: &Interpreted, got: &Outcome) -> Verdict {
    let second_try = (first_try.outcome.is_limit() && !got.is_limit()).then(|| {
        let analysis = Analysis::new(&sample.grammar);
        interpret(&Interpreter::new(&analysis), run, AMPLE_BUDGET)
    });
    let Interpreted { outcome: expected, leeway, record } = second_try.as_ref().unwrap_or(first_try);
    let differ = || Verdict::Differ(format!("//= {run} => {expected}\n// but the engine gives {got}"));
    if expected.is_crash() || got.is_crash() {
        return differ();
    }

    // Of an entry's several members, one may be unreadable on one branch, and another a blind alley on the next.
    let entry = &sample.grammar.entries[run.entry_in(&sample.grammar).unwrap()];
    let plain = |outcome: &Outcome| {
        let mut outcome = outcome.clone();
        if entry.members.len() > 1 && outcome.end == "unreadable" {
            outcome.end = "blind alley".to_owned();
        }
        if leeway.order { outcome.sorted() } else { outcome }
    };
    let reads = entry.members.iter().any(|it| matches!(it, Member::Read { .. }));
    let may_use_tables = leeway.errors || reads;
    let begin_alike = expected.results.iter().zip(&got.results).all(|(one, other)| one == other);
    let may_be_endless = || has_untabled_recursion(&sample.grammar) || has_doubling_table(&sample.grammar);
    match (expected.is_limit(), got.is_limit()) {
        (true, true) if begin_alike => Verdict::Agree(Agreement::Endless),
        _ if plain(expected) == plain(got) && got.results.is_empty() => Verdict::Agree(Agreement::Failed),
        _ if plain(expected) == plain(got) => Verdict::Agree(Agreement::Derived),
        _ if is_open(*leeway, expected, got) => Verdict::LeftOut(Excuse::OpenOrder),
        (true, false) if !expected.results.iter().all(|it| got.results.contains(it)) => differ(),
        (true, false) if record.is_too_long => Verdict::LeftOut(Excuse::LongValues),
        (true, false) if begin_alike || leeway.order => Verdict::LeftOut(Excuse::Pruned),
        (false, true) if may_use_tables && has_self_reference(&sample.grammar) => {
            Verdict::LeftOut(Excuse::SelfReference)
        }
        (false, true) if leeway.errors && may_be_endless() => Verdict::LeftOut(Excuse::OpenOrder),
        (false, false) if reads && record.committed && has_recursive_look_ahead(&sample.grammar) => {
            Verdict::LeftOut(Excuse::OpenOrder)
        }
        _ => differ(),
    }
}

/// Whether another order, of those that are left open, could have given the other outcome.
fn is_open(leeway: Leeway, expected: &Outcome, got: &Outcome) -> bool {
    let reports = |outcome: &Outcome| outcome.end.starts_with("error");
    let is_cut_short = reports(expected) || reports(got) || expected.is_limit() && got.is_limit();
    leeway.results || (leeway.order || leeway.errors) && is_cut_short
}
