//! `unreachable_rules`: a rule that earlier ones always take the place of, by committing first.

use std::collections::BTreeSet;

use super::search::{Candidate, Case, Outcome};
use super::term::Term;
use super::{Allowance, known_runs};
use crate::analysis::LineUp;
use crate::check::Context;
use crate::diagnostic::{Check, Diagnostic};
use crate::grammar::{Commit, Member, RuleId};
use crate::index::Table;
use crate::modes::{Direction, Use};
use crate::source::FileId;

const ALLOWANCE: Allowance = Allowance { each: 2_000, left: 50_000 };

/// The rules that take another's place.
type Rivals = BTreeSet<RuleId>;

pub fn check(context: &Context, found: &mut Vec<Diagnostic>) {
    let Context { grammar, analysis, .. } = context;
    if context.gaps.heads || context.gaps.members || !context.remarks.unknown.is_empty() {
        return;
    }
    let mut askers: Table<RuleId, Vec<&Use>> = grammar.rules.ids().map(|_| Vec::new()).collect();
    for asked in &context.modes.uses {
        analysis.heads(asked.call).iter().for_each(|&rule| askers[rule].push(asked));
    }
    let has_slips = found.iter().any(|fault| matches!(fault.check, Check::BlindAlleys | Check::DeadEnds));
    let mut checker = Checker { context, allowance: ALLOWANCE, has_slips };
    for (id, rule) in grammar.rules.iter() {
        let span = rule.head.span;
        if context.allows(Check::UnreachableRules, span) || context.is_in_library(span) {
            continue;
        }
        // An included file may have other askers, and `order` lets members know more than their uses say.
        let knows_askers = span.file == FileId::FIRST && !context.modes.is_rewritten;
        let rivals = match &askers[id][..] {
            [] if !grammar.entries.is_empty() => None,
            [_, ..] if knows_askers => checker.rivals_for_askers(id, &askers[id]),
            _ => checker.rivals_for_all(id, &askers[id]),
        };
        found.extend(rivals.map(|rivals| describe(context, id, &rivals)));
    }
}

struct Checker<'a> {
    context: &'a Context<'a>,
    allowance: Allowance,
    /// Whether a misspelt member may keep a rule from its terminals, so that it only seems to commit in reading.
    has_slips: bool,
}

impl Checker<'_> {
    fn rivals_for_askers(&mut self, rule: RuleId, askers: &[&Use]) -> Option<Rivals> {
        let mut rivals = Rivals::new();
        for asked in askers {
            for line_up in self.context.analysis.line_ups(asked.call, rule, &asked.known).iter() {
                rivals.extend(self.rivals_in(rule, asked, line_up)?);
            }
        }
        Some(rivals).filter(|rivals| !rivals.is_empty())
    }

    /// A rule commits when what is known has matched, whatever its head has for the unknowns.
    fn rivals_in(&mut self, rule: RuleId, asked: &Use, line_up: &LineUp) -> Option<Rivals> {
        let analysis = self.context.analysis;
        let runs = known_runs(line_up);
        let mut candidates = Vec::new();
        for &earlier in analysis.heads(asked.call).iter().take_while(|&&earlier| earlier < rule) {
            if !self.commits_at_once(earlier, asked.direction != Direction::Write) {
                continue;
            }
            for theirs in analysis.line_ups(asked.call, earlier, &asked.known).iter() {
                let matched = known_runs(theirs).into_iter().map(|(member, head)| {
                    let segment = runs.iter().position(|(ours, _)| *ours == member)?;
                    Some((segment..segment + 1, head))
                });
                let matched: Option<Vec<_>> = matched.collect();
                candidates.extend(matched.map(|matched| Candidate {
                    rule: earlier,
                    matched,
                    mixed: Vec::new(),
                }));
            }
        }
        let head = &self.context.grammar.rules[rule].head;
        let case = runs.into_iter().map(|(_, items)| items.map(|place| Term::at(head, place)).collect());
        self.rivals(case.collect(), &candidates)
    }

    /// The earlier rules that match all that the head does, however it is asked.
    fn rivals_for_all(&mut self, rule: RuleId, askers: &[&Use]) -> Option<Rivals> {
        let Context { grammar, analysis, .. } = self.context;
        let head = &grammar.rules[rule].head;
        // What commits while reading commits while writing too.
        let may_read = askers.is_empty() || askers.iter().any(|asked| asked.direction != Direction::Write);
        let is_rival = |earlier: &RuleId| self.commits_at_once(*earlier, may_read);
        if !grammar.rules.ids().take_while(|&earlier| earlier < rule).any(|earlier| is_rival(&earlier)) {
            return None;
        }
        let overlapping = analysis.heads_of(analysis.pieces(&head.items));
        let earlier = overlapping.iter().copied().take_while(|&earlier| earlier < rule).filter(is_rival);
        let candidate = |rule: RuleId| {
            let whole = (0..1, 0..grammar.rules[rule].head.items.len());
            Candidate { rule, matched: vec![whole], mixed: Vec::new() }
        };
        let candidates: Vec<Candidate> = earlier.map(candidate).collect();
        self.rivals(vec![(0..head.items.len()).map(|place| Term::at(head, place)).collect()], &candidates)
    }

    fn rivals(&mut self, case: Case, candidates: &[Candidate]) -> Option<Rivals> {
        if candidates.is_empty() {
            return None;
        }
        match self.allowance.search(self.context.analysis, case, &[], candidates) {
            Outcome::Covered(rivals) => Some(rivals),
            Outcome::Missing(_) | Outcome::Undecided => None,
        }
    }

    /// Whether some alternative commits before any of its members can fail.
    fn commits_at_once(&self, rule: RuleId, reading: bool) -> bool {
        let written = &self.context.grammar.rules[rule];
        let is_in_doubt = self.has_slips && reading && written.commit == Commit::File;
        written.alternatives.iter().any(|members| {
            match members.iter().position(|member| matches!(member, Member::Commit(_))) {
                Some(guards) => guards == 0,
                None => members.len() <= 1 && !is_in_doubt && self.context.analysis.commits(rule, reading),
            }
        })
    }
}

fn describe(context: &Context, rule: RuleId, rivals: &Rivals) -> Diagnostic {
    let head = &context.grammar.rules[rule].head;
    let mut fault = Diagnostic::new(
        Check::UnreachableRules,
        head.span,
        format!("{} is never tried", context.quote(head)),
    );
    let label = if rivals.len() == 1 {
        "this rule always matches first, and commits"
    } else {
        "this rule commits first"
    };
    for &rival in rivals {
        fault = fault.related(context.grammar.rules[rival].head.span, label);
    }
    fault.help("put the more particular rule first, or remove it")
}
