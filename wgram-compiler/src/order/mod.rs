//! Finding an order in which a grammar's members can be derived.
//!
//! The engines go from left to right. Where that does not work, this rewrites the grammar into one for which
//! it does, so that they need know nothing of it. `docs/order.md` says what is promised.
//!
//! 1. `specialise` fits general rules to their askers.
//! 2. `search` makes a version of each rule for each way in which it is asked. `schedule` orders its members,
//!    with the help of `holes` and `ahead`, and `cycles` finds the recursions that would not end.
//! 3. `rebuild` makes a rule of each version, and routes each member to its own.

mod ahead;
mod blame;
mod cycles;
mod draft;
mod fit;
mod follow;
mod gaps;
mod general;
mod holes;
mod rebuild;
mod report;
mod schedule;
mod search;
mod sketch;
mod specialise;
mod survey;
mod table;
mod version;
mod written;

pub use report::{Purpose, has_gap, is_sketch, passed_by, purpose};
pub use survey::span;

use general::General;
use search::{Outcome, search};
use specialise::specialise;
use survey::Survey;
use version::{Licence, Subject};

use crate::analysis::Analysis;
use crate::diagnostic::{Check, Levels};
use crate::grammar::{Commit, Grammar, Origin, RuleId};
use crate::modes::{Direction, MOST_USES, Modes, Undetermined};
use crate::source::{FileId, Span};

/// Whether what is written at a place may be rewritten.
type Allows<'a> = &'a dyn Fn(Span) -> bool;

struct Rewritten {
    grammar: Grammar,
    /// The written rules that now go in another order, or through a table.
    changed: Vec<RuleId>,
}

/// A grammar with the same meaning that runs from left to right, if the written one needs it.
///
/// It also tells `modes`, which are those of the written order, what is really undetermined.
pub(crate) fn rewrite(analysis: &Analysis, modes: &mut Modes, levels: &Levels) -> Option<Grammar> {
    let allows =
        |span: Span| [FileId::FIRST, span.file].iter().any(|&it| !levels.denies(it, Check::FreeMetanotions));
    let grammar = analysis.grammar;
    let heads = grammar.rules.values().map(|rule| rule.head.span);
    let spans: Vec<Span> = heads.chain(grammar.entries.iter().map(|entry| entry.span)).collect();
    let is_allowed = spans.iter().any(|&span| allows(span));
    if modes.uses.len() > MOST_USES {
        return None;
    }
    let rewritten = if modes.undetermined.is_empty() {
        is_allowed.then(|| improve(analysis, modes, &allows)).flatten()?
    } else {
        match is_allowed.then(|| find_order(analysis, &allows)) {
            Some(Ok(rewritten)) => rewritten,
            refused => {
                let could_allow_more = !spans.iter().all(|&span| allows(span));
                modes.has_order_if_allowed = could_allow_more && find_order(analysis, &|_| true).is_ok();
                if let Some(Err(faults)) = refused
                    && !faults.is_empty()
                {
                    modes.undetermined = faults;
                }
                return None;
            }
        }
    };
    modes.undetermined.clear();
    modes.is_rewritten = true;
    modes.reordered = rewritten.changed;
    Some(rewritten.grammar)
}

/// For a grammar that is refused as written. The faults are none if the search has been given up.
fn find_order(analysis: &Analysis, allows: Allows) -> Result<Rewritten, Vec<Undetermined>> {
    let general = General::new(analysis, |call| allows(call.notion.span));
    let specialised = specialise(&Survey::new(analysis), &general, Licence::AnyOrder);
    let fitted = analysis.of_rewritten(&specialised.grammar);
    let survey = Survey::new(&fitted);
    let mut outcome = search(&survey, Licence::AnyOrder, None, allows).ok_or_else(Vec::new)?;
    for licence in [Licence::LookAheadInText, Licence::LookAhead, Licence::OnlyRepresented] {
        if outcome.is_stuck() {
            outcome = search(&survey, licence, None, allows).ok_or_else(Vec::new)?;
        }
    }
    if outcome.is_stuck() {
        return Err(blame::blame(&outcome, &specialised, analysis.grammar));
    }
    finish(&outcome).ok_or_else(Vec::new)
}

/// For a grammar that is accepted as written, but may have general rules, or recursions that do not end.
fn improve(analysis: &Analysis, modes: &Modes, allows: Allows) -> Option<Rewritten> {
    let survey = Survey::new(analysis);
    let general = General::new(analysis, |call| allows(call.notion.span));
    if can_specialise(analysis, modes, &general) {
        let specialised = specialise(&survey, &general, Licence::KeepOrder);
        let fitted = analysis.of_rewritten(&specialised.grammar);
        let modes = Modes::new(&fitted);
        if specialised.has_instances && modes.undetermined.is_empty() && commits_alike(analysis, &fitted) {
            let survey = Survey::new(&fitted);
            let outcome = search(&survey, Licence::KeepOrder, Some(&modes), allows);
            if let Some(rewritten) = outcome.filter(|it| !it.is_stuck()).and_then(|it| finish(&it)) {
                return Some(rewritten);
            }
        }
    }
    let outcome = search(&survey, Licence::KeepOrder, Some(modes), allows)?;
    if outcome.is_stuck() || outcome.changed().is_empty() { None } else { finish(&outcome) }
}

/// Whether general rules are asked, and only in ways whose answers have no order that could change.
fn can_specialise(analysis: &Analysis, modes: &Modes, general: &General) -> bool {
    let asks_general = |call| analysis.heads(call).iter().any(|&rule| general.is_general(analysis, rule));
    let mut uses = modes.uses.iter().filter(|it| asks_general(it.call)).peekable();
    uses.peek().is_some()
        && uses.all(|it| {
            let is_known =
                analysis.grammar.calls[it.call].notion.variables().all(|var| it.known.contains(&var));
            let commits = analysis.heads(it.call).iter().any(|&rule| analysis.commits(rule, true));
            is_known && !modes.tries_first(it.call) || it.direction == Direction::Read && !commits
        })
}

/// `#![commit]` spares the rules that can reach a terminal, and specialising may show that one cannot.
fn commits_alike(written: &Analysis, fitted: &Analysis) -> bool {
    fitted.grammar.rules.iter().all(|(id, rule)| match (rule.commit, rule.origin) {
        (Commit::File, Origin::Copy(origin)) => written.commits(origin, true) == fitted.commits(id, true),
        _ => true,
    })
}

fn finish(outcome: &Outcome) -> Option<Rewritten> {
    let grammar = rebuild::rebuild(outcome);
    let source = outcome.versions.survey.grammar;
    let written_rule = |version| match outcome.versions.records[version].version.subject {
        Subject::Rule(rule) => match source.rules[rule].origin {
            Origin::Copy(written) => Some(written),
            _ => Some(rule),
        },
        Subject::Entry(_) | Subject::Ahead(_) => None,
    };
    let changed = outcome.changed().into_iter().filter_map(written_rule).collect();
    // A member with gaps is lined up afresh, so what the engines rely on is checked, and not assumed.
    let is_determined =
        Modes::new(&outcome.versions.survey.analysis.of_rewritten(&grammar)).undetermined.is_empty();
    is_determined.then_some(Rewritten { grammar, changed })
}
