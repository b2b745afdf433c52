//! Statements that do not leave their block: scopes, loops, searches, definitions and commands.

use wgram_compiler::blocks::{BlockId, Body, Command, Cursor, Role, ScopeId, Scrutinee, Statement};
use wgram_compiler::ir::ops::{Action, Op};
use wgram_runtime as rt;

use super::{Assembler, Mark, span};
use crate::instruction::{Instruction, LoopId, Relink, Slot, label};
use crate::ops::constant;
use crate::profile::matches_as_text;

impl<'a> Assembler<'a> {
    pub(super) fn body(&mut self, body: &'a Body) {
        body.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &'a Statement) {
        match statement {
            Statement::Define(op) => self.define(op),
            Statement::Relink { site, inputs, body, list } => {
                let (site, inputs, list, end) = (site.0, self.slots(inputs), self.slot(*list), self.mark());
                let relink = || Box::new(Relink { site, inputs: inputs.clone(), list });
                self.add(Instruction::IfRelinked { relink: relink(), then: self.address(end) });
                self.body(body);
                self.add(Instruction::KeepLinked(relink()));
                self.place(end);
            }
            Statement::Bind { parameters, arguments } => {
                let (from, to, next) = (self.slots(arguments), self.slots(parameters), self.mark());
                let moves = self.moves(&from, &to);
                self.add(Instruction::Jump { moves, to: self.address(next) });
                self.place(next);
            }
            Statement::Do(command) => self.command(command),
            Statement::Test { test, otherwise } => {
                let otherwise = self.aside(otherwise);
                self.test(test, otherwise);
            }
            Statement::When { condition, then } => {
                let end = self.mark();
                self.condition(condition, self.address(end));
                self.body(then);
                self.place(end);
            }
            Statement::Scope { id, source, body } => {
                let outer = self.origin;
                self.origin.source = source.or(outer.source);
                self.scope(*id, |assembler| assembler.body(body));
                self.origin = outer;
            }
            Statement::Switch { on, arms } => self.switch(*on, arms),
            Statement::Loop { id, op, cursor, body } => self.each_round(*id, op, *cursor, body),
            Statement::Search { id, body, outputs, if_only, if_none } => {
                let found = self.constant(rt::Value::ZERO);
                let kept = self.target(outputs.len()).slots;
                self.unit.kept = (found, kept.clone());
                self.set(found, 0);
                self.scope(*id, |assembler| {
                    assembler.body(body);
                    assembler.if_found(found, if_only);
                });
                let otherwise = self.aside(if_none);
                self.add(Instruction::UnlessAbove { slot: found, number: 0, otherwise });
                let outputs = self.slots(outputs);
                self.keep(&kept, &outputs);
            }
            Statement::Found { outputs, if_second } => {
                let (found, kept) = self.unit.kept.clone();
                self.if_found(found, if_second);
                self.set(found, 1);
                let outputs = self.slots(outputs);
                self.keep(&outputs, &kept);
            }
            Statement::Exit(exit) => self.exit(exit),
        }
    }

    fn scope(&mut self, id: ScopeId, inside: impl FnOnce(&mut Self)) {
        let end = self.mark();
        self.unit.scopes.insert(id, end);
        inside(self);
        self.place(end);
    }

    fn each_round(&mut self, id: ScopeId, op: &Op, cursor: Option<Cursor>, body: &'a Body) {
        let state = LoopId(self.listing.loops as u32);
        self.listing.loops += 1;
        let [inside, next, end] = [self.mark(), self.mark(), self.mark()];
        self.unit.scopes.insert(id, next);
        let otherwise = self.address(end);
        let start = cursor.map(|cursor| self.slot(cursor.start));
        let round = cursor.map(|cursor| self.slot(cursor.round));
        let next_round = Instruction::NextRound { op: self.prepare(op), state, round, otherwise };
        let op = self.prepare(op);
        // A search by key seldom has a second round, so that is put out of the way.
        if cursor.is_none() && matches!(op.op.action, Action::Places { key: Some(_), .. }) {
            self.add(Instruction::FirstPlace { op, state, otherwise });
            self.place(inside);
            self.body(body);
            self.place(next);
            self.add(next_round);
            self.add(Instruction::Goto(self.address(inside)));
        } else {
            self.add(Instruction::BeginLoop { op, state, start });
            self.place(next);
            self.add(next_round);
            self.body(body);
            self.add(Instruction::Goto(self.address(next)));
        }
        self.place(end);
    }

    fn set(&mut self, to: Slot, number: u64) {
        let from = self.constant(rt::Value::small(number));
        self.add(Instruction::Keep { from, to });
    }

    fn keep(&mut self, from: &[Slot], to: &[Slot]) {
        from.iter().zip(to).for_each(|(&from, &to)| self.add(Instruction::Keep { from, to }));
    }

    fn if_found(&mut self, found: Slot, then: &'a Body) {
        let end = self.mark();
        self.add(Instruction::UnlessAbove { slot: found, number: 0, otherwise: self.address(end) });
        self.body(then);
        self.place(end);
    }

    fn switch(&mut self, on: Scrutinee, arms: &'a [(u16, Body)]) {
        let end = self.mark();
        let marks: Vec<Mark> = arms.iter().map(|_| self.mark()).collect();
        let mut table =
            Vec::from_iter(arms.iter().zip(&marks).map(|(arm, &mark)| (arm.0, self.address(mark))));
        table.sort_by_key(|arm| arm.0);
        let on = match on {
            Scrutinee::Variant(node) => Scrutinee::Variant(self.slot(node)),
            Scrutinee::Number(value) => Scrutinee::Number(self.slot(value)),
        };
        self.add(Instruction::Switch { on, arms: table.into(), otherwise: self.address(end) });
        for ((_, body), mark) in arms.iter().zip(marks) {
            self.place(mark);
            self.body(body);
            self.add(Instruction::Goto(self.address(end)));
        }
        self.place(end);
    }

    fn define(&mut self, op: &Op) {
        let is_new = op.outputs.iter().all(|output| !self.unit.slots.contains_key(output));
        let instruction = match op.action {
            Action::Constant(value) if is_new => {
                let slot = self.constant(constant(value));
                self.unit.slots.insert(op.outputs[0], slot);
                return;
            }
            Action::Cast(value) if is_new => {
                let slot = self.slot(value);
                self.unit.slots.insert(op.outputs[0], slot);
                return;
            }
            Action::Node { variant, ref fields } => {
                Instruction::Node { variant, fields: self.slots(fields), node: self.slot(op.outputs[0]) }
            }
            Action::Count(ref sum) => match sum.addends().as_deref() {
                Some(&[one, other]) => Instruction::Plus {
                    one: self.addend(one),
                    other: self.addend(other),
                    sum: self.slot(op.outputs[0]),
                },
                _ => Instruction::Define(self.prepare(op)),
            },
            Action::Fields(node) => {
                let outputs = self.slots(&op.outputs);
                match are_neighbours(&outputs) {
                    true => Instruction::Fields { node: self.slot(node), fields: span(&outputs) },
                    false => Instruction::Define(self.prepare(op)),
                }
            }
            _ => Instruction::Define(self.prepare(op)),
        };
        self.add(instruction);
    }

    pub(super) fn command(&mut self, command: &Command) {
        let instruction = match *command {
            // No call is ever pending on the native stack here, so no choice is afloat.
            Command::Pin(_) => return,
            Command::Use(..) if !self.counts_uses => return,
            Command::Use(rule, alternative) => {
                let procedure = &self.plan.program.procedures[self.origin.procedure];
                Instruction::Use { as_text: matches_as_text(procedure, (rule, alternative)) }
            }
            Command::Ask(asker) => Instruction::Ask(asker.0),
            Command::Step => Instruction::Step,
            Command::Checkpoint { block, ref arguments } => {
                let slots = self.slots(arguments);
                assert!(are_neighbours(&slots), "they are all that the block in hand was given");
                Instruction::Checkpoint { label: label(block), arguments: span(&slots) }
            }
            _ => {
                let mut command = command.clone();
                if let Command::Push { then, .. } | Command::Negate { then, .. } = command {
                    self.goes_on_in(then);
                }
                if let (
                    Command::BlindAlley(note) | Command::Refute(note) | Command::Suspect(note),
                    Some(site),
                ) = (&mut command, &self.unit.site)
                {
                    note.asker.get_or_insert(site.asker);
                }
                command.each_local(&mut |local| *local = self.slot(*local));
                Instruction::Do(Box::new(command))
            }
        };
        self.add(instruction);
    }

    pub(super) fn goes_on_in(&mut self, block: BlockId) {
        if self.plan.blocks.blocks[block].role != Role::Start {
            self.sources.extend(self.origin.source.map(|source| (block, source)));
        }
    }
}

fn are_neighbours(slots: &[Slot]) -> bool {
    slots.windows(2).all(|pair| pair[0].0 + 1 == pair[1].0)
}
