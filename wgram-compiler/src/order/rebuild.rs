//! From the plans to a grammar that runs from left to right, with a rule for each version.

use std::cell::OnceCell;

use super::draft::{Draft, Phrase, hypernotion, phrase, variables_in};
use super::follow::Follow;
use super::gaps;
use super::search::Outcome;
use super::table::Versions;
use super::version::{Ask, Fidelity, Gaps, Step, Subject, VersionId, all_steps};
use crate::grammar::{
    Call, CallId, Commit, Grammar, Item, Member, Origin, Owner, Rule, RuleId, VarId, VarSet,
};
use crate::graph::Components;
use crate::hash::{Map, Set};
use crate::index::Id;
use crate::modes::Direction;

struct Builder<'s, 'g> {
    versions: &'s Versions<'g>,
    source: &'g Grammar,
    draft: Draft,
    /// It stands for a gap, and parts the variables in a rule of the compiler's own.
    gap: char,
    rules: Map<VersionId, RuleId>,
    /// The facts that compare two values, or try each.
    facts: Map<Phrase, RuleId>,
    /// The rules that keep a sketch's answers, by what they ask.
    tables: Map<(Vec<VersionId>, Phrase), RuleId>,
    /// The sets of versions that recurse through their first members, and through their last.
    ends: [Components; 2],
    follow: OnceCell<Follow<'g>>,
}

pub fn rebuild(outcome: &Outcome) -> Grammar {
    let versions = &outcome.versions;
    let source = versions.survey.grammar;
    let reached = versions.reached_from(&outcome.roots);
    let mut builder = Builder {
        versions,
        source,
        draft: Draft::new(source),
        gap: gaps::mark(source),
        rules: Map::default(),
        facts: Map::default(),
        tables: Map::default(),
        follow: OnceCell::new(),
        ends: [recursion_at_end(versions, &reached, true), recursion_at_end(versions, &reached, false)],
    };
    for &id in &reached {
        builder.declare(id, outcome.tabled.contains(&id));
    }
    for &id in &reached {
        builder.define(id);
    }
    Grammar { gap: Some(builder.gap), ..builder.draft.grammar }
}

/// Each version's component, in the graph of the first or the last members that read.
fn recursion_at_end(versions: &Versions, reached: &[VersionId], is_first: bool) -> Components {
    let mut graph = vec![Vec::new(); versions.records.len()];
    for &id in reached {
        for steps in &versions.records[id].plan.alternatives {
            let mut readers = steps.iter().filter(|step| step.takes_text(versions.survey.analysis));
            if let Some(Step::Ask(ask)) = if is_first { readers.next() } else { readers.next_back() } {
                graph[id.index()].extend(ask.route.iter().map(|to| to.index()));
            }
        }
    }
    Components::new(&graph)
}

impl<'g> Builder<'_, 'g> {
    fn follow(&self) -> &Follow<'g> {
        self.follow.get_or_init(|| Follow::new(self.versions.survey))
    }

    fn declare(&mut self, id: VersionId, is_tabled: bool) {
        let version = &self.versions.records[id].version;
        let rule = match version.subject {
            Subject::Entry(_) => return,
            Subject::Ahead(skim) => {
                let skim = &self.versions.skims[skim];
                let steps = self.versions.records[id].plan.alternatives.iter().flatten();
                let used: VarSet = steps.flat_map(|step| self.variables(step)).collect();
                let head = self.list(&(&version.given & &used) | &skim.sought);
                Rule { memo: true, ..own_rule(&head, &self.source.calls[skim.waiting], Origin::Ahead) }
            }
            Subject::Rule(rule) => {
                let written = &self.source.rules[rule];
                let head =
                    hypernotion(&self.with_gaps(&phrase(&written.head), &version.gaps), written.head.span);
                let origin = match (&version.fidelity, written.origin) {
                    (Fidelity::Sketch, _) => Origin::Sketch,
                    (Fidelity::Exact { .. }, Origin::Written) => Origin::Copy(rule),
                    (Fidelity::Exact { .. }, origin) => origin,
                };
                let commits =
                    self.versions.survey.analysis.commits(rule, version.direction != Direction::Write);
                let commit = if commits && origin != Origin::Sketch { Commit::Rule } else { Commit::No };
                let memo = written.memo || is_tabled;
                Rule { head, alternatives: Vec::new(), commit, memo, origin, ..written.clone() }
            }
        };
        self.rules.insert(id, self.draft.grammar.rules.push(rule));
    }

    fn define(&mut self, id: VersionId) {
        let record = &self.versions.records[id];
        if let Subject::Entry(entry) = record.version.subject {
            let members = self.members(&record.plan.alternatives[0], Owner::Entry(entry), id);
            self.draft.grammar.entries[entry].members = members;
            return;
        }
        let rule = self.rules[&id];
        for (index, steps) in record.plan.alternatives.iter().enumerate() {
            let mut members = self.members(steps, Owner::Alternative(rule, index), id);
            members.extend(self.end_of_skim(id, Owner::Alternative(rule, index)));
            let made = &mut self.draft.grammar.rules[rule];
            if made.commit == Commit::Rule {
                leave_commit_to_rule(&mut members, made);
            }
            made.alternatives.push(members);
        }
        if record.plan.alternatives.is_empty() {
            let Rule { head, place, .. } = self.draft.grammar.rules[rule].clone();
            let owner = Owner::Alternative(rule, 0);
            let nothing =
                self.draft.call(&Call::new(head, false, owner, place), &self.list([]), owner, Vec::new());
            let made = &mut self.draft.grammar.rules[rule];
            made.commit = Commit::No;
            made.alternatives.push(vec![Member::Call(nothing)]);
        }
    }

    /// For a skim that may end in a list: a test that what comes next can follow.
    fn end_of_skim(&mut self, id: VersionId, owner: Owner) -> Option<Member> {
        let versions = self.versions;
        let version = &versions.records[id].version;
        let Subject::Ahead(skim) = version.subject else { return None };
        let skim = &versions.skims[skim];
        if !skim.is_all || version.direction != Direction::Read || !self.may_end_in_list(id) {
            return None;
        }
        let excluded = self.follow().excluded(skim.waiting);
        let like = &self.source.calls[skim.waiting];
        let span = like.notion.span;
        let alternatives: Vec<_> =
            excluded.iter().map(|it| vec![Member::Terminal(it.to_string(), span)]).collect();
        if alternatives.is_empty() {
            return None;
        }
        let rule = self
            .draft
            .grammar
            .rules
            .push(Rule { alternatives, ..own_rule(&self.list([]), like, Origin::Sketch) });
        Some(Member::Not(vec![self.own_call(rule, skim.waiting, owner)], span))
    }

    /// Whether the last thing that a version reads may recurse at either end. A token has only one end.
    fn may_end_in_list(&self, id: VersionId) -> bool {
        let mut pending = vec![id];
        let mut seen: Set<VersionId> = Set::default();
        while let Some(id) = pending.pop() {
            let record = &self.versions.records[id];
            if record.version.direction == Direction::Token || !seen.insert(id) {
                continue;
            }
            if self.ends.iter().any(|end| end.cyclic[id.index()]) {
                return true;
            }
            for steps in &record.plan.alternatives {
                let analysis = self.versions.survey.analysis;
                for step in steps.iter().rev().filter(|step| step.takes_text(analysis)) {
                    let Step::Ask(ask) = step else { break };
                    pending.extend(&ask.route);
                    if !self.follow().is_nullable(ask.question.call) {
                        break;
                    }
                }
            }
        }
        false
    }

    fn members(&mut self, steps: &[Step], owner: Owner, version: VersionId) -> Vec<Member> {
        let mut members = Vec::new();
        for step in steps {
            let member = match step {
                Step::Ask(ask) => {
                    members.extend(self.ask(ask, owner, version));
                    continue;
                }
                Step::Plain(Member::Rust(call)) => self.draft.rust_call(self.source, *call, owner),
                Step::Plain(member) => (*member).clone(),
                Step::Commit(span) => Member::Commit(*span),
                Step::Try(var, like) => self.fact(&[*var], &[*var], *like, owner),
                Step::Ahead(ahead, like) => self.own_call(self.rules[ahead], *like, owner),
                Step::Not(steps, span) => Member::Not(self.members(steps, owner, version), *span),
                Step::Error { steps, at, span } => {
                    Member::Error { members: self.members(steps, owner, version), at: *at, span: *span }
                }
                Step::Read { steps, text } => {
                    Member::Read { member: Box::new(self.as_one(steps, owner, version)), text: *text }
                }
            };
            members.push(member);
        }
        members
    }

    /// One member for some steps, since only one can read a text.
    fn as_one(&mut self, steps: &[Step], owner: Owner, version: VersionId) -> Member {
        let ask = match steps {
            [.., _, Step::Ask(ask)] => ask,
            [Step::Ask(ask)] if !ask.loosened.is_empty() => ask,
            _ => return self.members(steps, owner, version).remove(0),
        };
        let head = self.list(steps.iter().flat_map(|step| self.variables(step)).collect::<VarSet>());
        let like = ask.question.call;
        let rule = self.draft.grammar.rules.push(own_rule(&head, &self.source.calls[like], Origin::Helper));
        let members = self.members(steps, Owner::Alternative(rule, 0), version);
        self.draft.grammar.rules[rule].alternatives.push(members);
        self.own_call(rule, like, owner)
    }

    fn ask(&mut self, ask: &Ask, owner: Owner, asker: VersionId) -> Vec<Member> {
        let like = ask.question.call;
        let mut notion = self.with_gaps(&phrase(&self.source.calls[like].notion), &ask.question.gaps);
        if self.needs_table(ask, asker) {
            let table = self.table(ask, notion);
            return vec![self.own_call(table, like, owner)];
        }
        let mut comparisons = Vec::new();
        for &var in &ask.loosened {
            let found = self.draft.variable_like(var);
            notion.iter_mut().filter(|it| it.0 == Item::Var(var)).for_each(|it| it.0 = Item::Var(found));
            comparisons.push(self.fact(&[var, var], &[var, found], like, owner));
        }
        [vec![self.call(ask, &notion, owner)], comparisons].concat()
    }

    fn call(&mut self, ask: &Ask, notion: &Phrase, owner: Owner) -> Member {
        let route = ask.route.iter().map(|version| self.rules[version]).collect();
        let call = self.draft.call(&self.source.calls[ask.question.call], notion, owner, route);
        let may_be_terminal = self.versions.survey.analysis.may_be_terminal(ask.question.call);
        self.draft.grammar.calls[call].symbolic = may_be_terminal && !ask.only_represented;
        Member::Call(call)
    }

    /// A sketch cannot tell apart readings that its gaps would, so a table makes them one again. A list's
    /// own recursion is spared that, or each of its tails would have an answer for each later item.
    fn needs_table(&self, ask: &Ask, asker: VersionId) -> bool {
        let question = &ask.question;
        let is_read = question.direction == Direction::Read
            && self.versions.survey.analysis.reaches_terminal(question.call);
        let ways: usize = ask.route.iter().map(|&id| self.versions.records[id].plan.alternatives.len()).sum();
        let is_list = self
            .ends
            .iter()
            .any(|end| ask.route.iter().any(|to| end.group_of[to.index()] == end.group_of[asker.index()]));
        question.fidelity == Fidelity::Sketch && is_read && ways > 1 && !is_list
    }

    fn table(&mut self, ask: &Ask, notion: Phrase) -> RuleId {
        let key = (ask.route.clone(), notion);
        if let Some(&rule) = self.tables.get(&key) {
            return rule;
        }
        let head = self.list(variables_in(&key.1).collect::<VarSet>());
        let made =
            Rule { memo: true, ..own_rule(&head, &self.source.calls[ask.question.call], Origin::Sketch) };
        let rule = self.draft.grammar.rules.push(made);
        let member = self.call(ask, &key.1, Owner::Alternative(rule, 0));
        self.draft.grammar.rules[rule].alternatives.push(vec![member]);
        self.tables.insert(key, rule);
        rule
    }

    /// A member that lists some variables, for a fact that lists others.
    fn fact(&mut self, head: &[VarId], member: &[VarId], like: CallId, owner: Owner) -> Member {
        let head = self.list(head.iter().copied());
        let like = &self.source.calls[like];
        let fact = Rule { alternatives: vec![Vec::new()], ..own_rule(&head, like, Origin::Helper) };
        let rule = *self.facts.entry(head).or_insert_with(|| self.draft.grammar.rules.push(fact));
        let like = &Call { symbolic: false, ..like.clone() };
        Member::Call(self.draft.call(like, &self.list(member.iter().copied()), owner, vec![rule]))
    }

    /// A member that is spelt as the head of a rule of the compiler's own.
    fn own_call(&mut self, rule: RuleId, like: CallId, owner: Owner) -> Member {
        let like = &Call { symbolic: false, ..self.source.calls[like].clone() };
        let notion = phrase(&self.draft.grammar.rules[rule].head);
        Member::Call(self.draft.call(like, &notion, owner, vec![rule]))
    }

    fn list(&self, variables: impl IntoIterator<Item = VarId>) -> Phrase {
        let gap = (Item::Mark(self.gap), true);
        std::iter::once(gap)
            .chain(variables.into_iter().flat_map(|var| [(Item::Var(var), true), gap]))
            .collect()
    }

    fn with_gaps(&self, whole: &Phrase, gaps: &Gaps) -> Phrase {
        let mut result = whole.clone();
        for gap in gaps.iter().rev() {
            if let Some(next) = result.get_mut(gap.end) {
                next.1 = true;
            }
            result.splice(gap.clone(), [(Item::Mark(self.gap), true)]);
        }
        result
    }

    /// The variables that a step has, outside its gaps.
    fn variables(&self, step: &Step) -> VarSet {
        let mut found = VarSet::new();
        for step in all_steps(std::slice::from_ref(step)) {
            match step {
                Step::Ask(Ask { question, .. }) => {
                    let notion = phrase(&self.source.calls[question.call].notion);
                    found.extend(variables_in(&self.with_gaps(&notion, &question.gaps)));
                }
                Step::Plain(member) => found.extend(self.versions.survey.variables(member)),
                Step::Error { at, .. } => found.extend(at),
                Step::Commit(_) | Step::Try(..) | Step::Ahead(..) | Step::Not(..) | Step::Read { .. } => {}
            }
        }
        found
    }
}

/// A rule of the compiler's own, still without alternatives, that stands where a member does.
fn own_rule(head: &Phrase, like: &Call, origin: Origin) -> Rule {
    Rule {
        head: hypernotion(head, like.notion.span),
        alternatives: Vec::new(),
        commit: Commit::No,
        token: false,
        memo: false,
        total: false,
        docs: Vec::new(),
        place: like.place.clone(),
        origin,
    }
}

/// Drops a `!` that stands where the rule commits anyway. An `error` before it has left it out, and last
/// is the place where it can do no harm.
fn leave_commit_to_rule(members: &mut Vec<Member>, rule: &Rule) {
    match members.iter().position(|member| matches!(member, Member::Commit(_))) {
        Some(place) if place + 2 == members.len() || members.len() == 1 => _ = members.remove(place),
        Some(_) => {}
        None => members.push(Member::Commit(rule.head.span)),
    }
}
