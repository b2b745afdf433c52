//! The members of an alternative, from left to right.

use super::{Body, Lowered, Lowerer};
use crate::analysis::SYMBOL;
use crate::grammar::{CallId, Item, Member, MetaId, VarId, VarSet};
use crate::hash::Map;
use crate::ir::messages::Alley;
use crate::ir::ops::{Action, Class, Kind, Op, has_loop};
use crate::ir::procedure::{Blame, Call, Manner, Step};
use crate::matching::{Atom, SlotId};
use crate::modes::{Direction, Use};

impl Lowerer<'_> {
    /// Says whether the end can be reached.
    pub(super) fn members(&mut self, members: &[Member], body: &mut Body) -> bool {
        members.iter().all(|member| self.member(member, body))
    }

    fn member(&mut self, member: &Member, body: &mut Body) -> bool {
        match member {
            Member::Call(call) => self.call(*call, body),
            Member::Terminal(terminal, _) => self.terminal(terminal, body),
            Member::Not(members, _) => {
                let shared = self.analysis.shared_unknowns(body.owner, member, &self.known(body));
                self.try_values(&shared, body);
                let barrier = self.matcher.local("choices", Kind::Barrier);
                let steps = self.aside(members, body.direction, body);
                let blame = self.blame_not(members, body);
                body.steps.push(Step::Not { barrier, steps, blame });
            }
            Member::Error { members, at, .. } => {
                self.try_values(at.as_slice(), body);
                let place = at.map(|at| self.value(at, body));
                let mut steps = self.aside(members, Direction::Write, body);
                steps.extend(place.map(Step::Locate));
                body.steps.push(Step::Error(steps));
                return false;
            }
            Member::Rust(call) => return self.rust(*call, body),
            Member::Commit(_) => unreachable!("a clause is divided at its `!`"),
            Member::Read { member, text } => return self.read(member, *text, body),
        }
        true
    }

    /// Members whose bindings are forgotten afterwards.
    fn aside(&mut self, members: &[Member], direction: Direction, body: &mut Body) -> Vec<Step> {
        self.flush(body);
        let scope = self.matcher.scope.clone();
        let mut inner = Body { owner: body.owner, slots: body.slots.clone(), direction, steps: Vec::new() };
        self.members(members, &mut inner);
        self.flush(&mut inner);
        self.matcher.scope = scope;
        inner.steps
    }

    pub(super) fn terminal(&mut self, terminal: &str, body: &mut Body) {
        if terminal.is_empty() {
            return;
        }
        let terminal = terminal.to_owned();
        if body.direction == Direction::Write {
            self.add(Step::Write(terminal), body);
        } else {
            let expectation = self.messages.expectation(vec![format!("{terminal:?}")]);
            self.add(Step::Read { terminal, expectation, seen: false }, body);
            body.steps.extend((body.direction == Direction::Read).then_some(Step::Skip));
        }
    }

    fn read(&mut self, member: &Member, text: usize, body: &mut Body) -> bool {
        let given: Vec<VarId> = self.known(body).into_iter().collect();
        let mut found = None;
        let procedure =
            self.enclose("a whole text".to_owned(), body.owner, Direction::Read, &given, |lowerer, inner| {
                found = lowerer
                    .member(member, inner)
                    .then(|| lowerer.known(inner).into_iter().filter(|it| !given.contains(it)).collect());
                found.clone()
            });
        let arguments = given.iter().map(|&var| self.value(var, body)).collect();
        let results = found.iter().flatten().map(|&var| self.receive(var, body)).collect();
        self.add(
            Step::Call(Call { procedure, arguments, results, asker: None, manner: Manner::Text(text) }),
            body,
        );
        if found.is_none() {
            body.steps.push(Step::Fail);
        }
        found.is_some()
    }

    /// Tries value by value those that are unknown.
    pub(super) fn try_values(&mut self, variables: &[VarId], body: &mut Body) {
        for &var in variables {
            let slot = self.slot(var, body);
            self.try_each(slot, self.analysis.grammar.meta_of(var));
        }
    }

    pub(super) fn try_each(&mut self, slot: SlotId, meta: MetaId) {
        if !self.matcher.is_bound(slot) {
            let (form, values) =
                (self.matcher.forms.of_metanotion(meta), self.analysis.values(meta).unwrap_or_default());
            let values = values
                .iter()
                .filter_map(|marks| self.matcher.forms.constant(form, &String::from_iter(marks)));
            let local = self.matcher.define(Kind::Value(form), Action::Values(values.collect()));
            self.matcher.bind(slot, vec![Atom::Known(local)]);
        }
    }

    fn call(&mut self, call: CallId, body: &mut Body) {
        let notion = &self.analysis.grammar.calls[call].notion;
        self.try_values(&self.modes.tried_first(call, &self.known(body)), body);
        let known: VarSet = self.known(body).intersection(&notion.variables().collect()).copied().collect();
        let asked = Use { call, known, direction: body.direction };
        let mut lowered = Lowered { asked, procedure: None, as_text: None, leaves_choice: false };
        let outer_text = self.matcher.scope.as_text.take();
        let marks: Option<String> = notion
            .items
            .iter()
            .map(|it| if let Item::Mark(mark) = it { Some(*mark) } else { None })
            .collect();
        let is_symbol = self.analysis.heads(call).is_empty() && self.analysis.may_be_terminal(call);
        if let Some(terminal) =
            marks.as_ref().and_then(|marks| marks.strip_suffix(SYMBOL)).filter(|_| is_symbol)
        {
            self.terminal(terminal, body);
        } else if !self.inline_fact(&mut lowered, body) {
            lowered.procedure = Some(self.ask(&lowered.asked, body));
        }
        lowered.as_text = std::mem::replace(&mut self.matcher.scope.as_text, outer_text);
        self.notes.uses.push(lowered);
    }

    /// A member that only one fact can match is matched right here, on the asker's own values.
    fn inline_fact(&mut self, lowered: &mut Lowered, body: &mut Body) -> bool {
        let (grammar, Use { call, known, .. }) = (self.analysis.grammar, &lowered.asked);
        let [id] = self.analysis.heads(*call)[..] else { return false };
        let (rule, notion) = (&grammar.rules[id], &grammar.calls[*call].notion);
        let [ref line_up] = self.analysis.line_ups(*call, id, known)[..] else { return false };
        let is_plain =
            !rule.memo && !self.analysis.commits(id, false) && !self.analysis.may_be_terminal(*call);
        if !(self.options.inline_facts && is_plain && rule.is_fact()) {
            return false;
        }
        self.flush(body);
        let member = self.atoms(&notion.items, body);
        let mut values = Vec::new();
        let alley = Alley { blanks: self.shown(*call, &mut values, body), misfit: false };
        let blame = Blame { alley: self.messages.alley(alley), asker: self.asker(*call), values };
        let scope = self.matcher.scope.clone();
        let mut fact =
            Body { owner: body.owner, slots: Map::default(), direction: body.direction, steps: Vec::new() };
        if !(self.match_head(id, line_up, &member, true, &mut fact)
            && self.match_unknowns(id, line_up, &member, &mut fact))
        {
            self.matcher.scope = scope;
            return false;
        }
        let mut ops = self.matcher.take_ops();
        if notion.variables().all(|var| known.contains(&var)) && has_loop(&ops) {
            ops = vec![Op::test(Action::Exists { ops, negated: false })];
            let as_text = self.matcher.scope.as_text.take();
            self.matcher.scope = scope;
            self.matcher.scope.as_text = as_text;
        }
        lowered.leaves_choice = has_loop(&ops);
        let blame = ops.iter().any(|op| op.class() != Class::Definition).then_some(blame);
        body.steps.extend((!ops.is_empty()).then_some(Step::Match { ops, blame }));
        true
    }
}
