//! From blocks to instructions.
//!
//! It goes over the blocks twice. The first time only finds the address of each mark, for the second to jump to.

use std::collections::HashMap;

use wgram_compiler::blocks::{
    Block, BlockId, Body, Command, Condition, Exit, FunctionId, Operand, Role, ScopeId, Scrutinee, Statement,
    Test,
};
use wgram_compiler::grammar::{Grammar, RuleId};
use wgram_compiler::index::Table;
use wgram_compiler::ir::ops::{Action, Local, Op, ProcId};
use wgram_compiler::plan::Plan;
use wgram_runtime as rt;

use crate::instruction::{
    self as code, Address, Instruction, Listing, LoopId, Moves, Origin, Slot, Slots, label,
};
use crate::ops::{Tables, constant};
use crate::profile::matches_as_text;

/// A place in the instructions, which may not have been reached yet.
#[derive(Clone, Copy)]
struct Mark(usize);

/// A block or a function, as those who go to it see it.
#[derive(Clone)]
struct Target {
    start: Mark,
    /// They are neighbours.
    slots: Vec<Slot>,
}

struct Assembler<'a> {
    grammar: &'a Grammar,
    plan: &'a Plan,
    counts_uses: bool,
    tables: &'a mut Tables,
    listing: Listing,
    /// The address of each mark, from this time round or the last.
    addresses: Vec<Address>,
    marks: usize,
    blocks: Table<BlockId, Target>,
    functions: Table<FunctionId, Target>,
    /// The alternative that each later block goes on with.
    sources: HashMap<BlockId, (RuleId, usize)>,

    // These are of the block or function in hand.
    origin: Origin,
    function: Option<FunctionId>,
    slots: HashMap<Local, Slot>,
    /// Where to go on after each scope, or with the next round of each loop.
    scopes: HashMap<ScopeId, Mark>,
    /// For the search in hand: whether it has found a match, and the outputs of that.
    kept: (Slot, Vec<Slot>),
    /// What to do when tests fail, which is put out of the way at the end.
    asides: Vec<(Mark, Origin, &'a Body)>,
}

pub fn assemble(grammar: &Grammar, plan: &Plan, counts_uses: bool) -> Listing {
    let mut tables = Tables::default();
    let (_, addresses) = Assembler::new(grammar, plan, counts_uses, &mut tables, Vec::new()).all();
    Assembler::new(grammar, plan, counts_uses, &mut tables, addresses).all().0
}

impl<'a> Assembler<'a> {
    fn new(
        grammar: &'a Grammar,
        plan: &'a Plan,
        counts_uses: bool,
        tables: &'a mut Tables,
        addresses: Vec<Address>,
    ) -> Self {
        Assembler {
            grammar,
            plan,
            counts_uses,
            tables,
            listing: Listing::default(),
            addresses,
            marks: 0,
            blocks: Table::default(),
            functions: Table::default(),
            sources: HashMap::new(),
            origin: Origin { procedure: ProcId(0), source: None },
            function: None,
            slots: HashMap::new(),
            scopes: HashMap::new(),
            kept: (Local(0), Vec::new()),
            asides: Vec::new(),
        }
    }

    fn all(mut self) -> (Listing, Vec<Address>) {
        let blocks = &self.plan.blocks;
        self.blocks =
            blocks.blocks.values().map(|it| self.target(it.saved.len() + it.parameters.len())).collect();
        self.functions = blocks.functions.values().map(|it| self.target(it.parameters.len())).collect();
        for (id, block) in blocks.blocks.iter() {
            self.origin = Origin { procedure: block.procedure, source: self.sources.get(&id).copied() };
            self.resume(block, id);
            self.unit(self.blocks[id].clone(), &[&block.saved[..], &block.parameters].concat(), &block.body);
        }
        for (id, function) in blocks.functions.iter() {
            self.origin = Origin { procedure: function.procedure, source: None };
            self.function = Some(id);
            self.unit(self.functions[id].clone(), &function.parameters, &function.body);
        }
        (self.listing, self.addresses)
    }

    fn target(&mut self, slots: usize) -> Target {
        Target { start: self.mark(), slots: (0..slots).map(|_| self.constant(rt::Value::ZERO)).collect() }
    }

    /// What the machine does to come back into a block.
    fn resume(&mut self, block: &Block, id: BlockId) {
        self.listing.resumes.push(self.here());
        let (saved, parameters) = self.blocks[id].slots.split_at(block.saved.len());
        let ((first, count), parameters) = (span(saved), span(parameters));
        match block.role {
            Role::AfterCall => self.add(Instruction::Pop { first, count }),
            Role::AfterChoice => self.add(Instruction::Restore { first, count }),
            Role::Start | Role::Search | Role::Rest => {}
        }
        if let (first, count @ 1..) = parameters {
            self.add(Instruction::Receive { first, count });
        }
    }

    fn unit(&mut self, target: Target, locals: &[Local], body: &'a Body) {
        self.slots = locals.iter().copied().zip(target.slots).collect();
        self.place(target.start);
        self.body(body);
        while let Some((mark, origin, body)) = self.asides.pop() {
            self.origin = origin;
            self.place(mark);
            self.body(body);
        }
    }

    fn here(&self) -> Address {
        Address(self.listing.instructions.len() as u32)
    }

    fn add(&mut self, instruction: Instruction) {
        self.listing.instructions.push(instruction);
        self.listing.origins.push(self.origin);
    }

    fn mark(&mut self) -> Mark {
        self.marks += 1;
        self.addresses.resize(self.marks.max(self.addresses.len()), Address::default());
        Mark(self.marks - 1)
    }

    fn place(&mut self, mark: Mark) {
        self.addresses[mark.0] = self.here();
    }

    fn address(&self, mark: Mark) -> Address {
        self.addresses[mark.0]
    }

    /// Where to go to do a body that ends in an exit.
    fn aside(&mut self, body: &'a Body) -> Address {
        if let [Statement::Exit(Exit::Break(scope) | Exit::Continue(scope))] = &body[..] {
            return self.address(self.scopes[scope]);
        }
        let mark = self.mark();
        self.asides.push((mark, self.origin, body));
        self.address(mark)
    }

    fn constant(&mut self, value: rt::Value) -> Slot {
        self.listing.slots.push(value);
        Local(self.listing.slots.len() as u32 - 1)
    }

    fn slot(&mut self, local: Local) -> Slot {
        if let Some(&slot) = self.slots.get(&local) {
            return slot;
        }
        let slot = self.constant(rt::Value::ZERO);
        self.slots.insert(local, slot);
        slot
    }

    fn slots(&mut self, locals: &[Local]) -> Slots {
        locals.iter().map(|&local| self.slot(local)).collect()
    }

    fn operands(&mut self, operands: &[Operand]) -> Slots {
        let slot = |operand: &Operand| match *operand {
            Operand::Local(local) => self.slot(local),
            Operand::Number(number) => self.constant(rt::Value::small(number.into())),
        };
        operands.iter().map(slot).collect()
    }

    /// If a slot is both read and written, all go by way of new slots.
    fn moves(&mut self, from: &[Slot], to: &[Slot]) -> Moves {
        let moves =
            Vec::from_iter(from.iter().copied().zip(to.iter().copied()).filter(|(from, to)| from != to));
        let overwrites = moves.iter().any(|(_, to)| moves.iter().any(|(from, _)| from == to));
        if !overwrites {
            return moves.into();
        }
        let between = self.target(moves.len()).slots;
        let out = moves.iter().zip(&between).map(|(&(from, _), &between)| (from, between));
        out.chain(moves.iter().zip(&between).map(|(&(_, to), &between)| (between, to))).collect()
    }

    fn prepare(&mut self, op: &Op) -> Box<code::Prepared> {
        let mut op = op.clone();
        op.each_local(&mut |local| *local = self.slot(*local));
        Box::new(self.tables.prepare(op, &self.plan.program))
    }

    fn body(&mut self, body: &'a Body) {
        body.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &'a Statement) {
        match statement {
            Statement::Define(op) => self.define(op),
            Statement::Do(command) => self.command(command),
            Statement::Test { test, otherwise } => {
                let otherwise = self.aside(otherwise);
                let instruction = self.test(test, otherwise);
                self.add(instruction);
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
            Statement::Loop { id, op, cursor, body } => {
                let state = LoopId(self.listing.loops as u32);
                self.listing.loops += 1;
                let start = cursor.map(|cursor| self.slot(cursor.start));
                let round = cursor.map(|cursor| self.slot(cursor.round));
                let begin = Instruction::BeginLoop { op: self.prepare(op), state, start };
                self.add(begin);
                let [next, end] = [self.mark(), self.mark()];
                self.scopes.insert(*id, next);
                self.place(next);
                let round = Instruction::NextRound {
                    op: self.prepare(op),
                    state,
                    round,
                    otherwise: self.address(end),
                };
                self.add(round);
                self.body(body);
                self.add(Instruction::Goto(self.address(next)));
                self.place(end);
            }
            Statement::Search { id, body, outputs, if_only, if_none } => {
                let found = self.constant(rt::Value::ZERO);
                let kept = self.target(outputs.len()).slots;
                self.kept = (found, kept.clone());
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
                let (found, kept) = self.kept.clone();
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
        self.scopes.insert(id, end);
        inside(self);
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
        let is_new = op.outputs.iter().all(|output| !self.slots.contains_key(output));
        let instruction = match op.action {
            Action::Constant(value) if is_new => {
                let slot = self.constant(constant(value));
                self.slots.insert(op.outputs[0], slot);
                return;
            }
            Action::Fields(node) => {
                let outputs = self.slots(&op.outputs);
                let (first, count) = span(&outputs);
                match outputs.windows(2).all(|pair| pair[0].0 + 1 == pair[1].0) {
                    true => Instruction::Fields { node: self.slot(node), first, count },
                    false => Instruction::Define(self.prepare(op)),
                }
            }
            _ => Instruction::Define(self.prepare(op)),
        };
        self.add(instruction);
    }

    fn command(&mut self, command: &Command) {
        let instruction = match *command {
            Command::Use(..) if !self.counts_uses => return,
            Command::Use(rule, alternative) => {
                let procedure = &self.plan.program.procedures[self.origin.procedure];
                Instruction::Use { as_text: matches_as_text(procedure, (rule, alternative)) }
            }
            Command::Ask(asker) => Instruction::Ask(asker.0),
            Command::Checkpoint { block, ref arguments } => {
                // They are all that the block in hand was given, so they are neighbours.
                let (first, count) = span(&self.slots(arguments));
                Instruction::Checkpoint { label: label(block), first, count }
            }
            _ => {
                let mut command = command.clone();
                if let Command::Push { then, .. } | Command::Negate { then, .. } = command {
                    self.goes_on_in(then);
                }
                command.each_local(&mut |local| *local = self.slot(*local));
                Instruction::Do(Box::new(command))
            }
        };
        self.add(instruction);
    }

    fn goes_on_in(&mut self, block: BlockId) {
        if self.plan.blocks.blocks[block].role != Role::Start {
            self.sources.extend(self.origin.source.map(|source| (block, source)));
        }
    }

    fn call(
        &mut self,
        function: FunctionId,
        arguments: &[Slot],
        results: Slots,
        otherwise: Address,
    ) -> code::Call {
        let Target { start, slots } = self.functions[function].clone();
        let looks_ahead = self.plan.blocks.functions[function].looks_ahead;
        code::Call {
            start: self.address(start),
            asker: 0,
            arguments: self.moves(arguments, &slots),
            results,
            otherwise,
            looks_ahead,
        }
    }

    fn test(&mut self, test: &'a Test, otherwise: Address) -> Instruction {
        match test {
            Test::Op(op) => match op.action {
                Action::IsVariant { node, variant } => {
                    Instruction::IsVariant { node: self.slot(node), variant, otherwise }
                }
                Action::Equal(one, other) => {
                    Instruction::Equal { one: self.slot(one), other: self.slot(other), otherwise }
                }
                _ => Instruction::Test { op: self.prepare(op), otherwise },
            },
            Test::Only { op, if_several } => {
                Instruction::Only { op: self.prepare(op), if_several: self.aside(if_several), otherwise }
            }
            Test::Function { function, asker, arguments, results } => {
                let [arguments, results] = [arguments, results].map(|locals| self.slots(locals));
                let call = self.call(*function, &arguments, results, otherwise);
                Instruction::Call(Box::new(code::Call { asker: asker.map_or(0, |asker| asker.0), ..call }))
            }
            Test::Rust { call, arguments, results } => {
                let call = &self.grammar.rust_calls[*call];
                let primitive = rt::library::find(&call.path).filter(|_| call.in_library).ok_or_else(|| {
                    format!(
                        "the command cannot call `{}`, at {}: it is Rust, which only the macro compiles",
                        call.path, call.place
                    )
                });
                let call =
                    code::Rust { primitive, arguments: self.slots(arguments), results: self.slots(results) };
                Instruction::Rust { call: Box::new(call), otherwise }
            }
            Test::Take(terminal) => Instruction::Take { terminal: terminal.as_str().into(), otherwise },
            Test::TakeMarks(text) => Instruction::TakeMarks { text: self.slot(*text), otherwise },
            Test::TakeClass { chars, mark } => {
                Instruction::TakeClass { chars: chars.clone(), mark: self.slot(*mark), otherwise }
            }
            Test::Claim => Instruction::Claim(otherwise),
        }
    }

    fn condition(&mut self, condition: &Condition, otherwise: Address) {
        let instruction = match *condition {
            // Nothing is ever pending on the native stack here, so there is no need to unwind.
            Condition::IsNew(_) => Instruction::Goto(otherwise),
            Condition::IsPast { cursor, clause } => {
                Instruction::UnlessAbove { slot: self.slot(cursor), number: clause + 1, otherwise }
            }
            Condition::HasRival { function, ref arguments } => {
                let arguments = self.operands(arguments);
                Instruction::Call(Box::new(self.call(function, &arguments, Slots::default(), otherwise)))
            }
            Condition::UsesTables => Instruction::UnlessUsesTables(otherwise),
            Condition::HasFailed { start, ref arguments } => Instruction::UnlessHasFailed {
                label: label(start),
                arguments: self.slots(arguments),
                otherwise,
            },
            Condition::HasSettledText => Instruction::UnlessHasSettledText(otherwise),
        };
        self.add(instruction);
    }

    fn jump(&mut self, Target { start, slots }: Target, arguments: &[Slot]) -> Instruction {
        Instruction::Jump { moves: self.moves(arguments, &slots), to: self.address(start) }
    }

    fn exit(&mut self, exit: &Exit) {
        let instruction = match (exit, self.function) {
            (Exit::Break(scope) | Exit::Continue(scope), _) => {
                Instruction::Goto(self.address(self.scopes[scope]))
            }
            (Exit::Return(results), Some(_)) => Instruction::Give(self.slots(results)),
            (Exit::Return(results), None) => Instruction::Return(self.slots(results)),
            (Exit::Fail, Some(_)) => Instruction::Decline,
            (Exit::Fail, None) => Instruction::Backtrack,
            (Exit::Repeat(arguments), function) => {
                let arguments = self.slots(arguments);
                self.jump(self.functions[function.expect("only a function repeats")].clone(), &arguments)
            }
            (Exit::Jump { block, arguments, .. }, _) => {
                self.goes_on_in(*block);
                let arguments = self.operands(arguments);
                self.jump(self.blocks[*block].clone(), &arguments)
            }
            (&Exit::Call { callee, ref arguments, shortcut, then, ref saved }, _) => {
                let arguments = self.slots(arguments);
                if let Some(shortcut) = shortcut {
                    self.shortcut(shortcut, &arguments, then, saved);
                }
                self.command(&Command::Push { then, saved: saved.clone() });
                self.jump(self.blocks[callee].clone(), &arguments)
            }
            (Exit::Pause { block, arguments }, _) => {
                Instruction::Pause { label: label(*block), arguments: self.slots(arguments) }
            }
            (&Exit::Read { parameter, start, ref arguments, results }, _) => Instruction::Read {
                parameter: parameter as u32,
                label: label(start),
                arguments: self.slots(arguments),
                results: results as u32,
            },
        };
        self.add(instruction);
    }

    /// Tries the callee's base cases, and goes straight on if one applies.
    fn shortcut(&mut self, shortcut: FunctionId, arguments: &[Slot], then: BlockId, saved: &[Local]) {
        let end = self.mark();
        let target = self.blocks[then].clone();
        let call = self.call(shortcut, arguments, target.slots[saved.len()..].into(), self.address(end));
        self.add(Instruction::Call(Box::new(call)));
        let saved = self.slots(saved);
        let jump = self.jump(target, &saved);
        self.add(jump);
        self.place(end);
    }
}

/// The first of some neighbouring slots, and how many there are.
fn span(slots: &[Slot]) -> (Slot, u32) {
    (slots.first().copied().unwrap_or(Local(0)), slots.len() as u32)
}
