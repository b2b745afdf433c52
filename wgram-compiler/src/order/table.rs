//! The versions that have been asked for, and what is known of each so far.
//!
//! A version is taken to be sound until its own plan shows otherwise. Whoever has relied on it is then
//! planned again. Health only gets worse, so this ends, and a recursion that nothing spoils stays sound.

use super::gaps;
use super::survey::Survey;
use super::version::{
    Fault, Fidelity, Health, Licence, Obstacle, Plan, Question, Skim, SkimId, Step, Subject, Version,
    VersionId, all_steps,
};
use crate::analysis::LineUp;
use crate::grammar::{CallId, Item, Member, Outcome, RuleId, VarId, VarSet, variables};
use crate::hash::{Map, Set};
use crate::index::Table;
use crate::modes::{self, Direction, MOST_USES};

/// The search is given up once it has weighed this many questions.
const MOST_EFFORT: usize = 1_000_000;

pub struct Record<'g> {
    pub version: Version,
    pub health: Health,
    pub plan: Plan<'g>,
    pub fault: Option<Fault>,
    /// The versions whose plans have consulted its health.
    dependents: Vec<VersionId>,
    is_queued: bool,
}

/// Why a recursive member must not be asked in some way.
#[derive(Clone, Debug)]
pub enum Ban {
    /// It builds ever larger answers.
    Generates,
    /// It asks for ever larger notions, round these variables.
    Grows(VarSet),
}

pub struct Versions<'g> {
    pub survey: &'g Survey<'g>,
    pub licence: Licence,
    pub records: Table<VersionId, Record<'g>>,
    pub skims: Table<SkimId, Skim<'g>>,
    /// How many questions have been weighed.
    effort: usize,
    ids: Map<Version, VersionId>,
    skim_ids: Map<(Vec<*const Member>, VarSet), SkimId>,
    routes: Map<Question, Vec<VersionId>>,
    bans: Map<(VersionId, Question), Ban>,
    queue: Vec<VersionId>,
}

impl<'g> Versions<'g> {
    pub fn new(survey: &'g Survey<'g>, licence: Licence) -> Self {
        Versions {
            survey,
            licence,
            records: Table::default(),
            skims: Table::default(),
            effort: 0,
            ids: Map::default(),
            skim_ids: Map::default(),
            routes: Map::default(),
            bans: Map::default(),
            queue: Vec::new(),
        }
    }

    pub fn intern(&mut self, version: Version) -> VersionId {
        if let Some(&id) = self.ids.get(&version) {
            return id;
        }
        let id = self.records.push(Record {
            version: version.clone(),
            health: Health::Sound,
            plan: Plan::default(),
            fault: None,
            dependents: Vec::new(),
            is_queued: false,
        });
        self.ids.insert(version, id);
        self.enqueue(id);
        id
    }

    pub fn intern_skim(&mut self, skim: Skim<'g>) -> SkimId {
        let key =
            (skim.members.iter().map(|&member| std::ptr::from_ref(member)).collect(), skim.sought.clone());
        *self.skim_ids.entry(key).or_insert_with(|| self.skims.push(skim))
    }

    fn enqueue(&mut self, id: VersionId) {
        if !std::mem::replace(&mut self.records[id].is_queued, true) {
            self.queue.push(id);
        }
    }

    /// The next version to plan. The latest goes first, so that a bad way is soon seen to be bad.
    pub fn next(&mut self) -> Option<VersionId> {
        let id = self.queue.pop().filter(|_| !self.is_spent())?;
        self.records[id].is_queued = false;
        Some(id)
    }

    pub fn is_spent(&self) -> bool {
        self.effort > MOST_EFFORT || self.records.len() > MOST_USES
    }

    pub fn worsen(&mut self, id: VersionId, health: Health) {
        if health > self.records[id].health {
            self.records[id].health = health;
            for dependent in self.records[id].dependents.clone() {
                self.enqueue(dependent);
            }
        }
    }

    /// The health of `id`, on which the plan of `asker` now depends.
    fn consult(&mut self, asker: VersionId, id: VersionId) -> Health {
        let record = &mut self.records[id];
        if !record.dependents.contains(&asker) {
            record.dependents.push(asker);
        }
        record.health
    }

    pub fn is_sound(&mut self, asker: VersionId, id: VersionId) -> bool {
        self.consult(asker, id) == Health::Sound
    }

    pub fn ban(&mut self, asker: VersionId, question: Question, ban: Ban) {
        self.bans.insert((asker, question), ban);
        self.enqueue(asker);
    }

    pub fn ban_on(&self, asker: VersionId, question: &Question) -> Option<&Ban> {
        if self.bans.is_empty() { None } else { self.bans.get(&(asker, question.clone())) }
    }

    /// The versions that answer a question, in order.
    pub fn route(&mut self, question: &Question) -> Vec<VersionId> {
        self.effort += 1;
        if let Some(route) = self.routes.get(question) {
            return route.clone();
        }
        let analysis = self.survey.analysis;
        let mut route = Vec::new();
        for rule in self.heads(question) {
            let line_ups = analysis.line_ups(question.call, rule, &question.known);
            let mut versions: Vec<Version> = Vec::new();
            for version in line_ups.iter().map(|line_up| self.version(question, rule, line_up)) {
                // One rule serves all the line-ups of one head, so it counts only on what all of them give.
                match versions
                    .iter_mut()
                    .find(|it| it.gaps == version.gaps && it.fidelity == version.fidelity)
                {
                    Some(other) => other.given = &other.given & &version.given,
                    None => versions.push(version),
                }
            }
            route.extend(versions.into_iter().map(|version| self.intern(version)));
        }
        self.routes.insert(question.clone(), route.clone());
        route
    }

    /// A head that surely fails still keeps a symbol from standing for itself.
    fn heads(&self, question: &Question) -> Vec<RuleId> {
        let analysis = self.survey.analysis;
        let keeps_dead = self.licence == Licence::KeepOrder || analysis.may_be_terminal(question.call);
        analysis
            .heads(question.call)
            .iter()
            .copied()
            .filter(|&it| keeps_dead || self.survey.is_live(it))
            .collect()
    }

    /// Each way in which a question meets a head that may answer it.
    pub fn ways(&self, question: &Question) -> Vec<(RuleId, LineUp)> {
        let heads = self.heads(question);
        let mut ways = gaps::ways(self.survey.analysis, question.call, &question.known);
        ways.retain(|(rule, _)| heads.contains(rule));
        ways
    }

    fn version(&self, question: &Question, id: RuleId, line_up: &LineUp) -> Version {
        let grammar = self.survey.grammar;
        let rule = &grammar.rules[id];
        let member = &grammar.calls[question.call].notion.items;
        let head_gaps = question.gaps.iter().map(|gap| gaps::facing(line_up, gap)).collect();
        let matched = line_up.stretches.iter().filter(|stretch| stretch.known);
        let matched = matched.flat_map(|it| it.head.clone()).filter(|&place| !gaps::holds(&head_gaps, place));
        let given = matched.flat_map(|place| variables(&rule.head.items[place..=place])).collect();
        let fidelity = match &question.fidelity {
            Fidelity::Sketch => Fidelity::Sketch,
            Fidelity::Exact { holes } => {
                let is_hole = |var: VarId| holes.contains(&var);
                let open =
                    line_up.stretches.iter().filter(|it| variables(&member[it.member.clone()]).any(is_hole));
                Fidelity::Exact {
                    holes: open.flat_map(|it| variables(&rule.head.items[it.head.clone()])).collect(),
                }
            }
        };
        let direction = match question.direction {
            Direction::Read if rule.token => Direction::Token,
            direction => direction,
        };
        Version { subject: Subject::Rule(id), given, direction, gaps: head_gaps, fidelity }
    }

    /// The route of a question, if `asker` can count on it to end with every variable known.
    pub fn sound_route(&mut self, asker: VersionId, question: &Question) -> Result<Vec<VersionId>, Obstacle> {
        let route = self.route(question);
        let mut generates = matches!(self.ban_on(asker, question), Some(Ban::Generates));
        for &id in &route {
            match self.consult(asker, id) {
                Health::Stuck => return Err(Obstacle::Stuck(question.call, id)),
                Health::Endless => generates = true,
                Health::Sound => {}
            }
        }
        match self.large_unknown(question) {
            Some(var) if generates => Err(Obstacle::Endless(question.call, var)),
            _ => Ok(route),
        }
    }

    /// An unknown that the question asks for, with too many values to try.
    pub fn large_unknown(&self, question: &Question) -> Option<VarId> {
        let items = &self.survey.grammar.calls[question.call].notion.items;
        let unknowns = &gaps::variables_outside(items, &question.gaps) - &question.known;
        unknowns.into_iter().find(|&var| !self.survey.is_few(var))
    }

    /// An unknown that keeps a symbol from standing for its own marks.
    pub fn unspelt(&self, question: &Question) -> Option<VarId> {
        modes::unspelt(self.survey.analysis, question.call, &question.known, question.direction)
            .first()
            .copied()
    }

    /// Empty unless it is a version of a rule.
    pub fn head(&self, version: &Version) -> &'g [Item] {
        match version.subject {
            Subject::Rule(rule) => &self.survey.grammar.rules[rule].head.items,
            Subject::Entry(_) | Subject::Ahead(_) => &[],
        }
    }

    /// The versions that the plans lead to from some others, those included, each once.
    pub fn reached_from(&self, roots: &[VersionId]) -> Vec<VersionId> {
        let mut reached = roots.to_vec();
        let mut seen: Set<VersionId> = roots.iter().copied().collect();
        let mut done = 0;
        while let Some(&id) = reached.get(done) {
            for step in self.records[id].plan.alternatives.iter().flat_map(|steps| all_steps(steps)) {
                let next = match step {
                    Step::Ask(ask) => &ask.route[..],
                    Step::Ahead(version, _) => std::slice::from_ref(version),
                    _ => &[],
                };
                reached.extend(next.iter().filter(|&&next| seen.insert(next)));
            }
            done += 1;
        }
        reached
    }

    /// What a version must have determined by its end.
    pub fn results(&self, version: &Version) -> VarSet {
        let grammar = self.survey.grammar;
        let all = match version.subject {
            Subject::Rule(rule) => gaps::variables_outside(&grammar.rules[rule].head.items, &version.gaps),
            Subject::Ahead(skim) => self.skims[skim].sought.clone(),
            Subject::Entry(entry) => match &grammar.entries[entry].result {
                Outcome::Notions(results) => results.iter().copied().collect(),
                Outcome::Text => VarSet::new(),
            },
        };
        &all - &version.given
    }

    /// A member that has no use for the text is asked in one way, whatever its asker is doing.
    pub fn question(&self, call: CallId, known: &VarSet, direction: Direction) -> Question {
        let survey = self.survey;
        let minds = survey.analysis.looks_at_text(call) || survey.reaches_error(call);
        Question {
            call,
            known: survey.grammar.calls[call].notion.variables().filter(|var| known.contains(var)).collect(),
            direction: if minds { direction } else { Direction::Write },
            gaps: Vec::new(),
            fidelity: Fidelity::exact(),
        }
    }
}
