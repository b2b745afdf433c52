//! Choosing the order of an alternative's members.
//!
//! The first member that is left goes next if it can. If it cannot, these are tried in turn: giving its
//! finite unknowns each value, letting a later member pass, leaving holes, and looking ahead.

use std::cell::Cell;

use super::survey::{Survey, is_open, with_inner};
use super::table::{Ban, Versions};
use super::version::{Ask, Fault, Licence, Obstacle, Question, Skim, Step, VersionId};
use super::written::Written;
use super::{ahead, gaps, holes};
use crate::grammar::{CallId, Member, Owner, VarId, VarSet};
use crate::modes::{Direction, Waiting};

/// What is asked of an alternative.
pub struct Task {
    pub version: VersionId,
    pub owner: Owner,
    /// The variables that it shares with its asker.
    pub shared: VarSet,
    /// The variables that it must leave to its asker.
    pub holes: VarSet,
    /// Whether its file allows another order than the written one.
    pub may_depart: bool,
    /// Whether a member may go through infinitely many values, if all before it is as written.
    pub may_generate: bool,
    /// Whether a member may leave a hole for a later one to fill.
    pub may_leave_holes: bool,
    /// Whether those two have made any difference, so that a second attempt could.
    pub has_met_generator: Cell<bool>,
    pub has_left_hole: Cell<bool>,
}

/// How far an alternative has got.
#[derive(Clone, Default)]
pub struct Progress {
    pub known: VarSet,
    pub departs: bool,
    /// Whether an `error` has come, after which nothing does.
    pub has_ended: bool,
}

/// A member's steps, and where they lead.
struct Turn<'g> {
    steps: Vec<Step<'g>>,
    after: Progress,
}

pub struct Scheduler<'s, 'g> {
    pub versions: &'s mut Versions<'g>,
    pub written: &'s Written<'g>,
    pub task: &'s Task,
}

impl<'g> Scheduler<'_, 'g> {
    fn survey(&self) -> &'g Survey<'g> {
        self.versions.survey
    }

    pub fn sequence(
        &mut self,
        members: impl IntoIterator<Item = &'g Member>,
        progress: &mut Progress,
        direction: Direction,
    ) -> Result<Vec<Step<'g>>, Fault> {
        let mut pending: Vec<&Member> = members.into_iter().collect();
        let mut steps = Vec::new();
        while !pending.is_empty() && !progress.has_ended {
            let (place, turn) = match self.plainly(pending[0], progress, direction) {
                Ok(turn) => (Some(0), turn),
                Err(fault) => match self.depart(&pending, progress, direction, &fault.obstacle) {
                    Some((place, mut turn)) => {
                        turn.after.departs = true;
                        (place, turn)
                    }
                    None => return Err(self.explain(&pending, progress, direction, fault)),
                },
            };
            if let Some(place) = place {
                pending.remove(place);
            }
            steps.extend(turn.steps);
            *progress = turn.after;
        }
        Ok(steps)
    }

    /// A way on when the first member cannot go: the place of the member that does, if any, and its turn.
    fn depart(
        &mut self,
        pending: &[&'g Member],
        progress: &Progress,
        direction: Direction,
        obstacle: &Obstacle,
    ) -> Option<(Option<usize>, Turn<'g>)> {
        if let Some(turn) = self.by_values(pending[0], progress, direction) {
            return Some((Some(0), turn));
        }
        if !self.task.may_depart || self.versions.is_spent() {
            return None;
        }
        let window = self.window(pending, &progress.known, direction);
        let departed = &Progress { departs: true, ..progress.clone() };
        if self.written.gives_answers(pending[0], &progress.known, obstacle) {
            let mut later = window[1..].to_vec();
            later.retain(|&place| self.written.may_pass(pending[place], pending[0], &progress.known));
            return self.first(pending, &later, |it, member| it.plainly(member, departed, direction).ok());
        }
        self.first(pending, &window[1..], |it, member| it.plainly(member, departed, direction).ok())
            .or_else(|| self.first(pending, &window, |it, member| it.with_holes(member, departed, direction)))
            .or_else(|| {
                self.first(pending, &window[1..], |it, member| it.by_values(member, departed, direction))
            })
            .or_else(|| Some((None, self.look_ahead(pending, &window, departed, direction)?)))
            .or_else(|| {
                self.first(pending, &window, |it, member| it.represented(member, departed, direction))
            })
    }

    fn first(
        &mut self,
        pending: &[&'g Member],
        places: &[usize],
        mut attempt: impl FnMut(&mut Self, &'g Member) -> Option<Turn<'g>>,
    ) -> Option<(Option<usize>, Turn<'g>)> {
        places.iter().find_map(|&place| Some((Some(place), attempt(self, pending[place])?)))
    }

    /// The members that may pass each other: those before the first fence, or else that fence.
    fn segment<'p>(&self, pending: &'p [&'g Member], direction: Direction) -> &'p [&'g Member] {
        let length = pending.iter().take_while(|member| !self.survey().is_fence(member, direction)).count();
        &pending[..length.max(1)]
    }

    /// The places of the members that may go next. A predicate passes only if that can help.
    fn window(&self, pending: &[&'g Member], known: &VarSet, direction: Direction) -> Vec<usize> {
        let survey = self.survey();
        let segment = self.segment(pending, direction);
        let next_text = segment.iter().position(|member| survey.has_text(member, direction));
        let mut needed = survey.unknowns(segment[0], known);
        needed.extend(next_text.iter().flat_map(|&place| survey.unknowns(segment[place], known)));
        let predicates = segment.iter().copied().filter(|member| !survey.has_text(member, direction));
        let needed = survey.connected(predicates, needed, known);
        let helps = |&place: &usize| {
            let member = segment[place];
            !survey.has_text(member, direction) && !survey.variables(member).is_disjoint(&needed)
        };
        (0..segment.len()).filter(|place| *place == 0 || Some(*place) == next_text || helps(place)).collect()
    }

    fn fault(&self, obstacle: Obstacle) -> Fault {
        Fault { owner: self.task.owner, obstacle, waiting: Vec::new() }
    }

    /// Fails on the first of `needed` that is unknown, and cannot be tried value by value.
    fn need(&self, needed: &[VarId], member: &Member, known: &VarSet) -> Result<(), Fault> {
        let survey = self.survey();
        match needed.iter().find(|var| !known.contains(var) && !survey.is_few(**var)) {
            Some(&var) => Err(self.fault(Obstacle::Unknown(var, survey.span(member)))),
            None => Ok(()),
        }
    }

    /// The member as it is written.
    fn plainly(
        &mut self,
        member: &'g Member,
        progress: &Progress,
        direction: Direction,
    ) -> Result<Turn<'g>, Fault> {
        let survey = self.survey();
        let mut after = progress.clone();
        let can_leave_holes = matches!(member, Member::Call(_) | Member::Read { .. });
        if let Some(&hole) = self.task.holes.intersection(&survey.variables(member)).next()
            && !can_leave_holes
        {
            return Err(self.fault(Obstacle::Unknown(hole, survey.span(member))));
        }
        let step = match member {
            Member::Call(call) => {
                let tried = self.written.tried_first(*call, &progress.known);
                let turn = self.call(*call, &tried, &VarSet::new(), progress, direction);
                return turn.map_err(|obstacle| self.fault(obstacle));
            }
            Member::Terminal(..) => Step::Plain(member),
            Member::Commit(span) => Step::Commit(*span),
            Member::Rust(call) => {
                self.need(&survey.grammar.rust_calls[*call].arguments, member, &after.known)?;
                after.known.extend(survey.variables(member));
                Step::Plain(member)
            }
            Member::Not(inner, span) => {
                let shared = survey.analysis.shared_unknowns(self.task.owner, member, &after.known);
                self.need(&shared, member, &after.known)?;
                after.known.extend(shared);
                let mut inside = after.clone();
                let steps = self.sequence(inner, &mut inside, direction)?;
                after.departs = inside.departs;
                Step::Not(steps, *span)
            }
            Member::Error { members, at, span } => {
                self.need(at.as_slice(), member, &after.known)?;
                let steps = self.sequence(members, &mut after, Direction::Write)?;
                after.has_ended = true;
                Step::Error { steps, at: *at, span: *span }
            }
            Member::Read { member, text } => {
                let steps = self.sequence([&**member], &mut after, Direction::Read)?;
                Step::Read { steps, text: *text }
            }
        };
        Ok(Turn { steps: vec![step], after })
    }

    /// Asks a member, after trying each value of some variables, and without some others.
    fn call(
        &mut self,
        call: CallId,
        tried: &[VarId],
        left_out: &VarSet,
        progress: &Progress,
        direction: Direction,
    ) -> Result<Turn<'g>, Obstacle> {
        let survey = self.survey();
        let notion = &survey.grammar.calls[call].notion;
        let mut after = progress.clone();
        after.known.extend(tried);
        let mut question = self.versions.question(call, &after.known, direction);
        let left_out: VarSet = notion
            .variables()
            .filter(|var| left_out.contains(var) || self.task.holes.contains(var))
            .collect();
        if let Some(&first) = left_out.first() {
            let local = left_out.iter().copied().filter(|&var| self.is_local(var, call)).collect();
            question = holes::leave_out(self.versions, question, &left_out, &local)
                .ok_or(Obstacle::Unknown(first, notion.span))?;
        }
        if survey.analysis.may_be_terminal(call)
            && let Some(var) = self.versions.unspelt(&question)
        {
            return Err(Obstacle::Unknown(var, notion.span));
        }
        let ask = match self.loosen(&question) {
            Some(ask) => ask,
            None => self.ask(question, progress)?,
        };
        after.departs |= !ask.loosened.is_empty();
        after.known.extend(gaps::variables_outside(&notion.items, &ask.question.gaps));
        let tries = tried.iter().map(|&var| Step::Try(var, call));
        Ok(Turn { steps: tries.chain([Step::Ask(ask)]).collect(), after })
    }

    fn ask(&mut self, question: Question, progress: &Progress) -> Result<Ask, Obstacle> {
        let route = match self.versions.sound_route(self.task.version, &question) {
            Err(Obstacle::Endless(..)) if self.task.may_generate && !progress.departs => {
                self.versions.route(&question)
            }
            Err(obstacle @ Obstacle::Endless(..)) => {
                self.task.has_met_generator.set(true);
                return Err(obstacle);
            }
            route => route?,
        };
        Ok(Ask::new(question, route))
    }

    /// A member that would ask for ever larger notions is asked with the growing part unknown.
    fn loosen(&mut self, question: &Question) -> Option<Ask> {
        let Ban::Grows(grown) = self.versions.ban_on(self.task.version, question)?.clone() else {
            return None;
        };
        if !self.task.may_depart || !question.gaps.is_empty() {
            return None;
        }
        let question = Question { known: &question.known - &grown, ..question.clone() };
        let route = self.versions.sound_route(self.task.version, &question).ok()?;
        Some(Ask { loosened: grown, ..Ask::new(question, route) })
    }

    /// Whether nothing but this member has the variable, so that nobody needs its value.
    fn is_local(&self, var: VarId, call: CallId) -> bool {
        let survey = self.survey();
        let members = survey.grammar.members_of(self.task.owner).iter().flat_map(with_inner);
        let mut others = members.filter(|member| match member {
            Member::Call(other) => *other != call,
            Member::Not(..) | Member::Read { .. } => false,
            _ => true,
        });
        let is_the_askers = self.task.shared.contains(&var) || self.task.holes.contains(&var);
        !is_the_askers && !others.any(|member| survey.variables(member).contains(&var))
    }

    fn unknowns_of(&self, call: CallId, known: &VarSet) -> Vec<VarId> {
        let mut seen = known | &self.task.holes;
        self.survey().grammar.calls[call].notion.variables().filter(|&var| seen.insert(var)).collect()
    }

    /// The member once for each value of one of its finite unknowns, or of all.
    fn by_values(
        &mut self,
        member: &'g Member,
        progress: &Progress,
        direction: Direction,
    ) -> Option<Turn<'g>> {
        let &Member::Call(call) = member else { return None };
        if self.written.is_asked(call, &progress.known) {
            return None;
        }
        let mut finite = self.unknowns_of(call, &progress.known);
        finite.retain(|&var| self.survey().is_few(var));
        let all = (finite.len() > 1).then_some(&finite[..]);
        let mut choices = finite.chunks(1).chain(all);
        choices.find_map(|tried| self.call(call, tried, &VarSet::new(), progress, direction).ok())
    }

    /// The member without some unknowns, which are left to later members or to nobody.
    fn with_holes(
        &mut self,
        member: &'g Member,
        progress: &Progress,
        direction: Direction,
    ) -> Option<Turn<'g>> {
        let &Member::Call(call) = member else { return None };
        let question = self.versions.question(call, &progress.known, direction);
        let mut unknowns = self.unknowns_of(call, &progress.known);
        unknowns.retain(|&var| !self.survey().is_few(var));
        let local: VarSet = unknowns.iter().copied().filter(|&var| self.is_local(var, call)).collect();
        unknowns.retain(|var| self.task.may_leave_holes || local.contains(var));
        let choices = holes::choices(self.versions, &question, &unknowns, &local);
        let turn =
            choices.iter().find_map(|left_out| self.call(call, &[], left_out, progress, direction).ok())?;
        self.task.has_left_hole.set(true);
        Some(turn)
    }

    /// A symbol with too many values, as only those that have heads.
    fn represented(
        &mut self,
        member: &'g Member,
        progress: &Progress,
        direction: Direction,
    ) -> Option<Turn<'g>> {
        let &Member::Call(call) = member else { return None };
        let survey = self.survey();
        let variables = survey.variables(member);
        let is_text = variables.iter().any(|&var| {
            !progress.known.contains(&var) && is_open(survey.analysis, survey.grammar.meta_of(var))
        });
        if self.versions.licence != Licence::OnlyRepresented
            || is_text
            || !variables.is_disjoint(&self.task.holes)
        {
            return None;
        }
        let question = self.versions.question(call, &progress.known, direction);
        let route =
            self.versions.sound_route(self.task.version, &question).ok().filter(|it| !it.is_empty())?;
        let mut after = progress.clone();
        after.known.extend(variables);
        let ask = Ask { only_represented: true, ..Ask::new(question, route) };
        Some(Turn { steps: vec![Step::Ask(ask)], after })
    }

    /// Finds what a waiting member needs, from a sketch of the members that are left.
    fn look_ahead(
        &mut self,
        pending: &[&'g Member],
        window: &[usize],
        progress: &Progress,
        direction: Direction,
    ) -> Option<Turn<'g>> {
        if self.versions.licence == Licence::AnyOrder {
            return None;
        }
        let mut waiting: Vec<&Member> = window.iter().map(|&place| pending[place]).collect();
        if self.versions.licence == Licence::LookAheadInText {
            waiting
                .retain(|member| direction != Direction::Write && self.survey().has_text(member, direction));
        }
        waiting.sort_by_key(|member| !self.survey().has_text(member, direction));
        for member in waiting {
            let &Member::Call(call) = member else { continue };
            let unknowns = self.unknowns_of(call, &progress.known);
            let can_go = |found: &VarSet| {
                let progress = Progress { known: &progress.known | found, ..progress.clone() };
                self.plainly(member, &progress, direction).is_ok()
                    || self.with_holes(member, &progress, direction).is_some()
            };
            for sought in ahead::choices(&unknowns, can_go) {
                let members = self.segment(pending, direction).to_vec();
                let is_all = members.len() == pending.len();
                let skim = Skim { waiting: call, members, sought: sought.clone(), is_all };
                let version = ahead::version(self.versions, skim, &progress.known, direction);
                if self.versions.is_sound(self.task.version, version) {
                    let after = Progress { known: &progress.known | &sought, ..progress.clone() };
                    return Some(Turn { steps: vec![Step::Ahead(version, call)], after });
                }
            }
        }
        None
    }

    /// The fault to report: one that no values would cure, or else the members that wait for each other.
    fn explain(
        &mut self,
        pending: &[&'g Member],
        progress: &Progress,
        direction: Direction,
        first: Fault,
    ) -> Fault {
        let survey = self.survey();
        let wanted = survey.unknowns(pending[0], &progress.known);
        let known = &(&progress.known | &wanted) - &self.task.holes;
        let can_wait = !matches!(pending[0], Member::Read { .. } | Member::Error { .. });
        if !can_wait || !first.waiting.is_empty() {
            return first;
        }
        if let Err(fault) = self.plainly(pending[0], &Progress { known, ..progress.clone() }, direction) {
            return fault;
        }
        let segment = self.segment(pending, direction);
        let needed = survey.connected(pending.iter().copied(), wanted, &progress.known);
        let fence = pending.get(segment.len()).filter(|_| !survey.is_fence(pending[0], direction));
        let fence = survey.span(fence.unwrap_or(&pending[0]));
        let waits = |(place, member): (usize, &&Member)| {
            let mut unknown: Vec<VarId> = survey.variables(member).intersection(&needed).copied().collect();
            unknown.retain(|&var| !survey.is_few(var));
            let behind = (place >= segment.len()).then_some(fence);
            let has_text = |member: &&Member| survey.has_text(member, direction);
            let keeps_place = has_text(member) && pending[..place].iter().any(has_text);
            (!unknown.is_empty()).then(|| Waiting { span: survey.span(member), unknown, behind, keeps_place })
        };
        let waiting: Vec<Waiting> = pending.iter().enumerate().filter_map(waits).collect();
        Fault { waiting: if waiting.len() > 1 { waiting } else { Vec::new() }, ..first }
    }
}
