//! Recursions that get no nearer to an end, since they read nothing and take nothing apart.
//!
//! One that asks for ever larger notions is turned to work from the bottom up. One that builds ever larger
//! answers must wait until they are known. Any other has finitely many answers, and a table ends it.

use super::gaps;
use super::survey::Survey;
use super::table::{Ban, Versions};
use super::version::{Ask, Fidelity, Health, Licence, Question, Step, Subject, VersionId, all_steps};
use super::written::Written;
use crate::analysis::LineUp;
use crate::grammar::{Item, Member, RuleId, VarId, VarSet, variables};
use crate::graph::Components;
use crate::hash::Set;
use crate::index::Id;
use crate::modes::Direction;

/// A use of one version by another that makes no progress.
struct Edge {
    from: VersionId,
    to: VersionId,
    question: Question,
    shape: Shape,
    /// Whether earlier members have chosen some finite value for it.
    is_chosen: bool,
    /// Whether a later member reads, which bounds the answers by the text.
    is_followed_by_text: bool,
}

/// How a member differs from a head, in the metanotions that have too many values to try.
#[derive(Default)]
struct Shape {
    /// The known variables that are part of something that the head takes as a whole.
    grown: VarSet,
    /// Whether an answer is made larger on its way back.
    builds: bool,
    /// Whether an answer is made smaller.
    peels: bool,
}

pub struct Cycles<'s, 'g> {
    versions: &'s Versions<'g>,
    reached: Vec<VersionId>,
    edges: Vec<Edge>,
}

impl<'s, 'g> Cycles<'s, 'g> {
    pub fn new(versions: &'s Versions<'g>, roots: &[VersionId]) -> Self {
        let mut cycles = Cycles { versions, reached: versions.reached_from(roots), edges: Vec::new() };
        for from in cycles.reached.clone() {
            for steps in &versions.records[from].plan.alternatives {
                for (place, step) in steps.iter().enumerate() {
                    match step {
                        Step::Ask(ask) if versions.survey.recurses(ask.question.call) => {
                            cycles.add_edges(from, ask, &steps[..place], &steps[place + 1..]);
                        }
                        _ => {}
                    }
                }
            }
        }
        cycles
    }

    fn add_edges(&mut self, from: VersionId, ask: &Ask, before: &[Step], after: &[Step]) {
        let survey = self.versions.survey;
        let version = &self.versions.records[from].version;
        let question = &ask.question;
        let items = &survey.grammar.calls[question.call].notion.items;
        let kept = gaps::variables_outside(items, &question.gaps);
        let known = &question.known & &kept;
        let large: VarSet = known.iter().copied().filter(|&var| !survey.is_few(var)).collect();
        let reads = |step: &Step| version.direction != Direction::Write && step.takes_text(survey.analysis);
        if !large.is_subset(&version.given)
            || before.iter().any(|it| reads(it) || may_bound(survey, it, &large))
        {
            return;
        }
        // A result that does not come from this member may be made of it by a later one.
        let results = self.versions.results(version);
        let computes = results.iter().any(|&var| !survey.is_few(var) && !kept.contains(&var));
        for &to in &ask.route {
            let Subject::Rule(rule) = self.versions.records[to].version.subject else { continue };
            // A recursion with no way out has no answers to find, so a grammar that runs still reaches its limit.
            if self.versions.licence == Licence::KeepOrder && !survey.is_live(rule) {
                continue;
            }
            let line_ups = survey.analysis.line_ups(question.call, rule, &question.known);
            let Some(mut shape) = line_ups.iter().find_map(|it| self.shape(question, rule, it, to)) else {
                continue;
            };
            shape.builds |= computes;
            self.edges.push(Edge {
                from,
                to,
                question: question.clone(),
                shape,
                is_chosen: !known.is_subset(&version.given),
                is_followed_by_text: after.iter().any(reads),
            });
        }
    }

    /// `None` if the head takes something apart.
    fn shape(&self, question: &Question, rule: RuleId, line_up: &LineUp, to: VersionId) -> Option<Shape> {
        let survey = self.versions.survey;
        let given = &self.versions.records[to].version.given;
        let large = |items: &[Item]| variables(items).filter(|&var| !survey.is_few(var)).collect::<VarSet>();
        let mut shape = Shape::default();
        for stretch in line_up.stretches.iter().filter(|it| !gaps::holds(&question.gaps, it.member.start)) {
            let ours = &survey.grammar.calls[question.call].notion.items[stretch.member.clone()];
            let theirs = &survey.grammar.rules[rule].head.items[stretch.head.clone()];
            match (stretch.known, theirs) {
                _ if are_alike(ours, theirs) => {}
                (true, _) if large(ours).is_empty() => {}
                (true, [Item::Var(_)]) => shape.grown.extend(large(ours)),
                (true, _) => return None,
                (false, _) if large(theirs).is_subset(given) => {}
                (false, [Item::Var(_)]) => shape.peels |= !large(ours).is_subset(&question.known),
                (false, _) => shape.builds = true,
            }
        }
        Some(shape)
    }

    /// Of the edges that pass a test, the sets that lie on cycles together.
    fn groups(&self, test: impl Fn(&Edge) -> bool) -> Vec<Vec<&Edge>> {
        let edges: Vec<&Edge> = self.edges.iter().filter(|edge| test(edge)).collect();
        let mut graph = vec![Vec::new(); self.versions.records.len()];
        edges.iter().for_each(|edge| graph[edge.from.index()].push(edge.to.index()));
        let group_of = Components::new(&graph).group_of;
        let group = |edge: &&Edge| group_of[edge.from.index()];
        let mut cyclic: Vec<&Edge> =
            edges.into_iter().filter(|it| group(it) == group_of[it.to.index()]).collect();
        cyclic.sort_by_key(group);
        cyclic.chunk_by(|one, next| group(one) == group(next)).map(<[_]>::to_vec).collect()
    }

    /// The ways of asking that would never end, and are not yet banned. Those that grow come first, alone,
    /// since from the bottom up they may have few answers.
    pub fn bans(&self, written: &Written) -> Vec<(VersionId, Question, Ban)> {
        let ban_on = |edge: &Edge| self.versions.ban_on(edge.from, &edge.question);
        let mut growing = self.groups(|edge| !edge.is_chosen).concat();
        growing.retain(|edge| {
            !edge.shape.grown.is_empty() && ban_on(edge).is_none() && self.may_loosen(edge, written)
        });
        if !growing.is_empty() {
            return growing
                .iter()
                .map(|it| (it.from, it.question.clone(), Ban::Grows(it.shape.grown.clone())))
                .collect();
        }
        let is_unbounded = |edge: &Edge| {
            !(edge.is_chosen || edge.shape.peels || edge.is_followed_by_text || self.is_memo(edge.to))
        };
        let mut building = self.groups(is_unbounded);
        building.retain(|group| group.iter().any(|edge| edge.shape.builds));
        let is_new = |edge: &&Edge| !matches!(ban_on(edge), Some(Ban::Generates));
        let seeks = |edge: &&Edge| self.versions.large_unknown(&edge.question).is_some();
        let generating = building.into_iter().flatten().filter(is_new).filter(seeks);
        generating.map(|edge| (edge.from, edge.question.clone(), Ban::Generates)).collect()
    }

    fn rule(&self, id: VersionId) -> Option<RuleId> {
        if let Subject::Rule(rule) = self.versions.records[id].version.subject { Some(rule) } else { None }
    }

    fn is_memo(&self, id: VersionId) -> bool {
        self.rule(id).is_some_and(|rule| self.versions.survey.grammar.rules[rule].memo)
    }

    fn is_read(&self, edge: &Edge) -> bool {
        let analysis = self.versions.survey.analysis;
        edge.question.direction != Direction::Write && analysis.reaches_terminal(edge.question.call)
    }

    /// Whether a table could stand for the member, with no change in what it means.
    fn may_table(&self, edge: &Edge) -> bool {
        let survey = self.versions.survey;
        let call = edge.question.call;
        edge.question.fidelity == Fidelity::Sketch || survey.is_pure(call) && !survey.reaches_commit(call)
    }

    fn may_loosen(&self, edge: &Edge, written: &Written) -> bool {
        let Survey { analysis, grammar, .. } = self.versions.survey;
        let Question { call, known, .. } = &edge.question;
        if self.is_read(edge) {
            let commits = self.rule(edge.from).is_some_and(|rule| analysis.commits(rule, true));
            return edge.question.fidelity == Fidelity::Sketch || !commits;
        }
        // A search that counts upwards may be near its goal, however far that is from zero.
        let is_tally = |&var: &VarId| analysis.automaton(grammar.meta_of(var)).tally().is_some();
        let counts_up = edge.shape.grown.iter().any(is_tally);
        self.may_table(edge)
            && !(counts_up && written.is_asked(*call, known) && !written.descends(*call, known))
    }

    /// The versions that need a table in order to end. Reading brings its own.
    pub fn tabled(&self) -> Set<VersionId> {
        let records = &self.versions.records;
        let steps =
            self.reached.iter().flat_map(|&id| &records[id].plan.alternatives).flat_map(|it| all_steps(it));
        let loosened = steps.filter_map(|step| if let Step::Ask(ask) = step { Some(ask) } else { None });
        let loosened: Set<VersionId> =
            loosened.filter(|ask| !ask.loosened.is_empty()).flat_map(|ask| ask.route.clone()).collect();
        let can_table = |edge: &Edge| {
            let is_sound = records[edge.from].health == Health::Sound && !self.is_memo(edge.from);
            is_sound && edge.shape.grown.is_empty() && !self.is_read(edge) && self.may_table(edge)
        };
        let is_finite = |group: &Vec<&Edge>| {
            let is_bottom_up = group.iter().any(|edge| loosened.contains(&edge.to));
            is_bottom_up || !group.iter().any(|edge| edge.shape.builds)
        };
        let members = |group: Vec<&Edge>| group.iter().map(|edge| edge.from).collect::<Vec<_>>();
        let repeating = self.groups(|edge| can_table(edge) && !edge.is_chosen);
        let mut tabled: Set<VersionId> = repeating.into_iter().filter(is_finite).flat_map(members).collect();
        // A walk along finite values ends by itself unless they form a ring, so one that runs is left alone.
        let rules: Set<Option<RuleId>> = tabled.iter().map(|&id| self.rule(id)).collect();
        let may_change = |group: &Vec<&Edge>| {
            self.versions.licence != Licence::KeepOrder
                || group.iter().any(|it| rules.contains(&self.rule(it.from)))
        };
        tabled.extend(
            self.groups(can_table).into_iter().filter(is_finite).filter(may_change).flat_map(members),
        );
        tabled
    }
}

fn are_alike(one: &[Item], other: &[Item]) -> bool {
    let is_alike = |pair| matches!(pair, (&Item::Var(_), &Item::Var(_))) || pair.0 == pair.1;
    one.len() == other.len() && one.iter().zip(other).all(is_alike)
}

/// Whether the step may end a recursion after it, by testing these variables or through the store.
fn may_bound(survey: &Survey, step: &Step, large: &VarSet) -> bool {
    match step {
        Step::Ask(Ask { question, .. }) => {
            survey.analysis.reaches_state(question.call) || !question.known.is_disjoint(large)
        }
        Step::Plain(member) => matches!(member, Member::Rust(_)),
        Step::Commit(_) | Step::Try(..) | Step::Ahead(..) => false,
        Step::Not(..) | Step::Error { .. } | Step::Read { .. } => true,
    }
}
