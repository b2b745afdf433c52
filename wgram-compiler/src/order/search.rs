//! The search for an order: plans each version that the entries lead to, until no plan changes.

use std::cell::Cell;

use super::cycles::Cycles;
use super::gaps;
use super::schedule::{Progress, Scheduler, Task};
use super::sketch::{Sketched, sketch};
use super::survey::Survey;
use super::table::Versions;
use super::version::{Fault, Fidelity, Health, Licence, Obstacle, Plan, Step, Subject, Version, VersionId};
use super::written::Written;
use crate::grammar::{Member, Owner, Parameter, Role, VarSet};
use crate::hash::Set;
use crate::modes::{Direction, Modes};
use crate::source::Span;

pub struct Outcome<'g> {
    pub versions: Versions<'g>,
    /// The version of each entry.
    pub roots: Vec<VersionId>,
    pub tabled: Set<VersionId>,
}

struct Search<'s, 'g> {
    versions: Versions<'g>,
    written: Written<'g>,
    allows: &'s dyn Fn(Span) -> bool,
}

/// `modes` are those of the written order, if that is to be kept. `None` if the search is too large.
pub fn search<'g>(
    survey: &'g Survey<'g>,
    licence: Licence,
    modes: Option<&'g Modes>,
    allows: &dyn Fn(Span) -> bool,
) -> Option<Outcome<'g>> {
    let mut search =
        Search { versions: Versions::new(survey, licence), written: Written::new(survey, modes), allows };
    let roots: Vec<VersionId> = (0..survey.grammar.entries.len()).map(|entry| search.root(entry)).collect();
    loop {
        while let Some(id) = search.versions.next() {
            search.revise(id);
        }
        if search.versions.is_spent() {
            return None;
        }
        let cycles = Cycles::new(&search.versions, &roots);
        let bans = cycles.bans(&search.written);
        if bans.is_empty() {
            let mut tabled = cycles.tabled();
            tabled.retain(|&id| allows(search.span(&search.versions.records[id].version)));
            return Some(Outcome { versions: search.versions, roots, tabled });
        }
        bans.into_iter().for_each(|(id, question, ban)| search.versions.ban(id, question, ban));
    }
}

impl Outcome<'_> {
    pub fn is_stuck(&self) -> bool {
        self.roots.iter().any(|&root| self.versions.records[root].health == Health::Stuck)
    }

    /// The versions that do something that their written rules would not.
    pub fn changed(&self) -> Vec<VersionId> {
        let mut reached = self.versions.reached_from(&self.roots);
        reached.retain(|id| self.versions.records[*id].plan.departs || self.tabled.contains(id));
        reached
    }
}

impl<'g> Search<'_, 'g> {
    fn root(&mut self, index: usize) -> VersionId {
        let entry = &self.versions.survey.grammar.entries[index];
        let given = entry.parameters.iter().filter_map(|parameter| match parameter {
            Parameter::Notion(var) => Some(*var),
            Parameter::Text(_) => None,
        });
        self.versions.intern(Version {
            subject: Subject::Entry(index),
            given: given.collect(),
            direction: if entry.role == Role::Skip { Direction::Token } else { Direction::Write },
            gaps: Vec::new(),
            fidelity: Fidelity::exact(),
        })
    }

    fn span(&self, version: &Version) -> Span {
        let survey = self.versions.survey;
        match version.subject {
            Subject::Rule(rule) => survey.grammar.rules[rule].head.span,
            Subject::Entry(entry) => survey.grammar.entries[entry].span,
            Subject::Ahead(skim) => survey.span(self.versions.skims[skim].members[0]),
        }
    }

    fn alternatives(&self, version: &Version) -> Vec<Owner> {
        let survey = self.versions.survey;
        match version.subject {
            Subject::Rule(rule) => {
                let is_kept =
                    |&at: &usize| self.versions.licence == Licence::KeepOrder || !survey.is_dead(rule, at);
                let all = 0..survey.grammar.rules[rule].alternatives.len();
                all.filter(is_kept).map(|at| Owner::Alternative(rule, at)).collect()
            }
            Subject::Entry(entry) => vec![Owner::Entry(entry)],
            Subject::Ahead(skim) => vec![survey.grammar.calls[self.versions.skims[skim].waiting].owner],
        }
    }

    fn revise(&mut self, id: VersionId) {
        if self.versions.records[id].health == Health::Stuck {
            return;
        }
        let version = self.versions.records[id].version.clone();
        let planned = match &version.fidelity {
            Fidelity::Sketch => self.plan_sketch(id, &version).map(|plan| (plan, Health::Sound)).ok_or(None),
            Fidelity::Exact { holes } => self.plan_exact(id, &version, holes).map_err(Some),
        };
        let record = &mut self.versions.records[id];
        let health;
        ((record.plan, health), record.fault) = match planned {
            Ok(planned) => (planned, None),
            Err(fault) => ((Plan::default(), Health::Stuck), fault),
        };
        self.versions.worsen(id, health);
    }

    fn plan_sketch(&mut self, id: VersionId, version: &Version) -> Option<Plan<'g>> {
        let mut plan = Plan::default();
        for owner in self.alternatives(version) {
            let members: Vec<&Member> = match version.subject {
                Subject::Ahead(skim) => self.versions.skims[skim].members.clone(),
                _ => self.versions.survey.grammar.members_of(owner).iter().collect(),
            };
            match sketch(&mut self.versions, id, owner, &members) {
                Sketched::Steps(steps) => plan.alternatives.push(steps),
                Sketched::Dropped => {}
                Sketched::Stuck => return None,
            }
        }
        Some(plan)
    }

    fn plan_exact(
        &mut self,
        id: VersionId,
        version: &Version,
        holes: &VarSet,
    ) -> Result<(Plan<'g>, Health), Fault> {
        let mut plan = Plan::default();
        let mut health = Health::Sound;
        let results = self.versions.results(version);
        for owner in self.alternatives(version) {
            let mut task = Task {
                version: id,
                owner,
                shared: &results | &gaps::variables_outside(self.versions.head(version), &version.gaps),
                holes: holes.clone(),
                may_depart: (self.allows)(self.span(version)),
                may_generate: false,
                may_leave_holes: true,
                has_met_generator: Cell::new(false),
                has_left_hole: Cell::new(false),
            };
            let (steps, departs) = match self.schedule_somehow(&mut task, version, &results) {
                Ok(scheduled) => scheduled,
                Err(fault) if !task.has_met_generator.get() => return Err(fault),
                Err(_) => {
                    task.may_generate = true;
                    if results.iter().any(|&var| !self.versions.survey.is_few(var)) {
                        health = Health::Endless;
                    }
                    self.schedule_somehow(&mut task, version, &results)?
                }
            };
            plan.alternatives.push(steps);
            plan.departs |= departs;
        }
        Ok((plan, health))
    }

    /// Of all departures only a hole can hinder a later member, so it is the only one to be taken back.
    fn schedule_somehow(
        &mut self,
        task: &mut Task,
        version: &Version,
        results: &VarSet,
    ) -> Result<(Vec<Step<'g>>, bool), Fault> {
        task.may_leave_holes = true;
        self.schedule(task, version, results).or_else(|fault| {
            if !task.has_left_hole.get() {
                return Err(fault);
            }
            task.may_leave_holes = false;
            self.schedule(task, version, results)
        })
    }

    /// An alternative's steps, and whether they depart from what is written.
    fn schedule(
        &mut self,
        task: &Task,
        version: &Version,
        results: &VarSet,
    ) -> Result<(Vec<Step<'g>>, bool), Fault> {
        let survey = self.versions.survey;
        let span = self.span(version);
        let members = survey.members(task.owner, version.direction);
        let mut progress = Progress { known: version.given.clone(), ..Progress::default() };
        let mut scheduler = Scheduler { versions: &mut self.versions, written: &self.written, task };
        let steps = scheduler.sequence(members, &mut progress, version.direction)?;
        let is_missing =
            |var: &&_| !progress.has_ended && !progress.known.contains(var) && !survey.is_few(**var);
        match results.iter().find(is_missing) {
            Some(&var) => {
                Err(Fault { owner: task.owner, obstacle: Obstacle::Unknown(var, span), waiting: Vec::new() })
            }
            None => Ok((steps, progress.departs)),
        }
    }
}
