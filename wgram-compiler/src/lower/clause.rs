//! The clauses of a procedure: each rule, then each alternative, then each way of lining up.

use super::{Asked, Body, Lowerer, Part};
use crate::analysis::LineUp;
use crate::grammar::{CallId, Item, Member, Origin, Owner, RuleId, VarId, variables};
use crate::hash::Map;
use crate::ir::messages::{Alley, Asker, Blank};
use crate::ir::ops::{Class, Kind, Local};
use crate::ir::procedure::{Blame, Call, Clause, Manner, ProcId, Procedure, Step};
use crate::matching::{Atom, Scope, SlotId};
use crate::modes::Direction;

impl Lowerer<'_> {
    pub(super) fn clauses(&mut self, id: ProcId, asked: &Asked, call: CallId) -> Vec<Clause> {
        let mut clauses = Vec::new();
        for ways in asked.ways.chunk_by(|one, next| one.0 == next.0) {
            let rule = &self.analysis.grammar.rules[ways[0].0];
            let is_token = rule.token && asked.direction == Direction::Read;
            if (is_token || rule.memo) && !asked.gathered {
                clauses.push(self.gathering(
                    id,
                    Asked { ways: ways.to_vec(), ..asked.clone() },
                    is_token,
                    call,
                ));
                continue;
            }
            for alternative in 0..rule.alternatives.len() {
                clauses.extend(ways.iter().filter_map(|way| self.clause(id, asked, way, alternative)));
            }
        }
        clauses.extend(self.symbol_clauses(id, asked, call));
        clauses
    }

    /// Starts a clause, and gives the member's atoms and the slots of its unknowns.
    pub(super) fn begin(&mut self, id: ProcId, asked: &Asked) -> (Vec<Atom>, Vec<SlotId>) {
        self.matcher.scope = Scope::default();
        let slot = |&form| self.matcher.slot(&self.matcher.forms.all[form].name.clone(), form, false);
        let unknowns: Vec<SlotId> = asked.results.iter().map(slot).collect();
        let member = asked.parts.iter().map(|&part| match part {
            Part::Mark(mark) => Atom::Mark(mark),
            Part::Parameter(index) => Atom::Known(self.procedures[id].parameters[index]),
            Part::Result(index) => Atom::Slot(unknowns[index]),
        });
        (member.collect(), unknowns)
    }

    pub(super) fn results(&mut self, asked: &Asked, unknowns: &[SlotId]) -> Vec<Local> {
        unknowns
            .iter()
            .zip(&asked.results)
            .map(|(&slot, &form)| self.matcher.build(&[Atom::Slot(slot)], form))
            .collect()
    }

    fn clause(
        &mut self,
        id: ProcId,
        asked: &Asked,
        way: &(RuleId, LineUp),
        alternative: usize,
    ) -> Option<Clause> {
        let (rule, line_up) = (way.0, &way.1);
        let (member, unknowns) = self.begin(id, asked);
        let (owner, direction) = (Owner::Alternative(rule, alternative), asked.direction);
        let mut body = Body { owner, slots: Map::default(), direction, steps: Vec::new() };
        let members = &self.analysis.grammar.rules[rule].alternatives[alternative];
        let written_commit = members.iter().position(|member| matches!(member, Member::Commit(_)));
        let commits = written_commit.is_some() || self.analysis.commits(rule, direction != Direction::Write);
        if !self.match_head(rule, line_up, &member, members.is_empty() && !commits, &mut body) {
            return None;
        }
        let guard = self.matcher.take_ops();
        let (before, after) = match written_commit {
            Some(place) => (&members[..place], &members[place + 1..]),
            None => members.split_at(members.len().saturating_sub(1)),
        };
        let reaches_commit = self.members(before, &mut body);
        if commits && reaches_commit {
            self.add(Step::Commit, &mut body);
            body.steps.push(Step::Claim);
        }
        let mut results = Vec::new();
        if reaches_commit && self.members(after, &mut body) {
            self.flush(&mut body);
            if self.match_unknowns(rule, line_up, &member, &mut body) {
                results = self.results(asked, &unknowns);
                let ops = self.matcher.take_ops();
                let can_fail =
                    direction == Direction::Write && ops.iter().any(|op| op.class() != Class::Definition);
                let blame = can_fail.then(|| self.misfit(id, rule));
                body.steps.extend((!ops.is_empty()).then_some(Step::Match { ops, blame }));
                // A token is asked for all its matches before its asker can cut, so a predicate has to stop itself.
                let is_token_predicate =
                    asked.once && asked.gathered && !self.analysis.grammar.rules[rule].memo;
                body.steps.extend(is_token_predicate.then_some(Step::Commit));
            } else {
                body.steps.push(Step::Fail);
            }
        }
        if let Some(reason) = self.matcher.scope.as_text.take() {
            self.notes.as_text.entry((id, rule)).or_insert(reason);
        }
        Some(Clause {
            source: Some((rule, alternative)),
            guard,
            body: body.steps,
            results,
            ..Clause::default()
        })
    }

    /// Matches the known stretches. `at_once` says that the unknown ones come straight after.
    pub(super) fn match_head(
        &mut self,
        rule: RuleId,
        line_up: &LineUp,
        member: &[Atom],
        at_once: bool,
        body: &mut Body,
    ) -> bool {
        let grammar = self.analysis.grammar;
        let (items, is_fact) = (&grammar.rules[rule].head.items, grammar.rules[rule].is_fact());
        for var in variables(items) {
            let idle = is_fact && variables(items).filter(|&other| other == var).count() == 1;
            let (name, form) = (&grammar.variables[var].name, self.matcher.forms.of_variable(var));
            body.slots.entry(var).or_insert_with(|| self.matcher.slot(name, form, idle));
        }
        let (known, unknown): (Vec<_>, Vec<_>) = line_up.stretches.iter().partition(|stretch| stretch.known);
        if let ([only], true) = (&unknown[..], at_once)
            && let [item @ Item::Var(var)] = items[only.head.clone()]
            && known.iter().any(|it| it.head.len() > 1 && items[it.head.clone()].contains(&item))
            && known.iter().all(|it| items[it.head.clone()] != [item])
        {
            self.matcher.anticipate(body.slots[&var], &member[only.member.clone()]);
        }
        let faces = known
            .iter()
            .map(|it| (member[it.member.clone()].to_vec(), self.atoms(&items[it.head.clone()], body)));
        let faces = faces.collect();
        self.matcher.solve(faces)
    }

    /// Matches the stretches that hold unknowns, now that the rule has determined what it can.
    pub(super) fn match_unknowns(
        &mut self,
        rule: RuleId,
        line_up: &LineUp,
        member: &[Atom],
        body: &mut Body,
    ) -> bool {
        let head = &self.analysis.grammar.rules[rule].head;
        self.try_values(&head.variables().collect::<Vec<VarId>>(), body);
        let unknown = line_up.stretches.iter().filter(|stretch| !stretch.known);
        let faces = unknown
            .map(|it| (self.atoms(&head.items[it.head.clone()], body), member[it.member.clone()].to_vec()));
        let faces = faces.collect();
        self.matcher.solve(faces)
    }

    fn misfit(&mut self, id: ProcId, rule: RuleId) -> Blame {
        let rule = &self.analysis.grammar.rules[rule];
        let alley = self
            .messages
            .alley(Alley { blanks: vec![Blank::Words(self.procedures[id].title.clone())], misfit: true });
        let asker = self
            .messages
            .asker(Asker { rule: self.analysis.grammar.show(&rule.head), place: rule.place.clone() });
        Blame { alley, asker, values: Vec::new() }
    }

    /// A clause that gathers all the answers of one rule, through a procedure of its own.
    fn gathering(&mut self, id: ProcId, mut asked: Asked, is_token: bool, call: CallId) -> Clause {
        let rule = asked.ways[0].0;
        let manner = if is_token { Manner::Token(self.token_expectation(id)) } else { Manner::Memo };
        (asked.gathered, asked.symbol) = (true, None);
        asked.direction = if is_token { Direction::Token } else { asked.direction };
        let ahead =
            self.analysis.grammar.rules[rule].origin == Origin::Ahead && asked.direction != Direction::Write;
        let outer = self.procedures[id].clone();
        let results: Vec<Local> =
            outer.results.iter().map(|&form| self.matcher.local("", Kind::Value(form))).collect();
        let arguments = outer.parameters.clone();
        let procedure = self.known.get(&asked).copied().unwrap_or_else(|| {
            self.enqueue(
                Procedure { direction: asked.direction, gathered: true, ahead, once: false, ..outer },
                asked,
                call,
            )
        });
        let call = Step::Call(Call { procedure, arguments, results: results.clone(), asker: None, manner });
        let body = std::iter::once(call).chain(is_token.then_some(Step::Skip)).collect();
        Clause { source: Some((rule, 0)), body, results, ..Clause::default() }
    }
}
