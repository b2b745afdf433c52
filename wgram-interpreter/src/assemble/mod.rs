//! From blocks to instructions.
//!
//! It goes over the blocks twice. The first time only finds the address of each mark, for the second to jump to.

mod inline;
mod jumps;
mod statements;

use std::collections::HashMap;

use wgram_compiler::blocks::{Block, BlockId, Body, Exit, FunctionId, Operand, Role, ScopeId, Statement};
use wgram_compiler::grammar::{Grammar, RuleId};
use wgram_compiler::index::Table;
use wgram_compiler::ir::ops::{Addend, Local, Op, ProcId};
use wgram_compiler::plan::Plan;
use wgram_runtime as rt;

use crate::instruction::{self as code, Address, Instruction, Listing, Moves, Origin, Slot, Slots, Span};
use crate::ops::Tables;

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
    /// Whether each function is laid out again where it is called.
    in_place: Table<FunctionId, bool>,

    // These are of the block or function in hand.
    origin: Origin,
    unit: Unit<'a>,
}

/// What is known of the block or function in hand.
struct Unit<'a> {
    /// It is this function, with a call of its own.
    function: Option<FunctionId>,
    /// It is a function in the place of this call.
    site: Option<inline::Site>,
    slots: HashMap<Local, Slot>,
    /// Where to go on after each scope, or with the next round of each loop.
    scopes: HashMap<ScopeId, Mark>,
    /// For the search in hand: whether it has found a match, and the outputs of that.
    kept: (Slot, Vec<Slot>),
    /// What to do when tests fail, which is put out of the way at the end.
    asides: Vec<(Mark, Origin, &'a Body)>,
}

impl Unit<'_> {
    fn new(slots: HashMap<Local, Slot>) -> Self {
        Unit {
            function: None,
            site: None,
            slots,
            scopes: HashMap::new(),
            kept: (Local(0), Vec::new()),
            asides: Vec::new(),
        }
    }
}

pub fn assemble(grammar: &Grammar, plan: &Plan, counts_uses: bool) -> Listing {
    let mut tables = Tables::default();
    let (_, addresses) = Assembler::new(grammar, plan, counts_uses, &mut tables, Vec::new()).all();
    let (mut listing, _) = Assembler::new(grammar, plan, counts_uses, &mut tables, addresses).all();
    skip_gotos(&mut listing.instructions);
    listing
}

/// Sends whatever goes to a `Goto` where that goes.
fn skip_gotos(instructions: &mut [Instruction]) {
    let mut ends = Vec::from_iter((0..=instructions.len() as u32).map(Address));
    // Most go forward, so from the last to the first a whole chain is followed.
    for (address, instruction) in instructions.iter().enumerate().rev() {
        if let Instruction::Goto(to) = instruction {
            ends[address] = ends[to.0 as usize];
        }
    }
    for instruction in instructions {
        instruction.each_address(|address| *address = ends[address.0 as usize]);
    }
}

impl<'a> Assembler<'a> {
    fn new(
        grammar: &'a Grammar,
        plan: &'a Plan,
        counts_uses: bool,
        tables: &'a mut Tables,
        addresses: Vec<Address>,
    ) -> Self {
        // A profile counts by calls.
        let inlines = plan.options.in_place && !counts_uses;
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
            in_place: plan.blocks.functions.values().map(|it| inlines && inline::is_small(it)).collect(),
            origin: Origin { procedure: ProcId(0), source: None },
            unit: Unit::new(HashMap::new()),
        }
    }

    fn all(mut self) -> (Listing, Vec<Address>) {
        let blocks = &self.plan.blocks;
        self.blocks = blocks.blocks.values().map(|it| self.target(it.values())).collect();
        self.functions = blocks.functions.values().map(|it| self.target(it.parameters.len())).collect();
        for (id, block) in blocks.blocks.iter() {
            self.origin = Origin { procedure: block.procedure, source: self.sources.get(&id).copied() };
            self.resume(block, id);
            let locals = [&block.saved[..], &block.parameters].concat();
            self.unit(None, self.blocks[id].clone(), &locals, &block.body);
        }
        for (id, function) in blocks.functions.iter() {
            self.origin = Origin { procedure: function.procedure, source: None };
            self.unit(Some(id), self.functions[id].clone(), &function.parameters, &function.body);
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
        let (saved, parameters) = (span(saved), span(parameters));
        match block.role {
            Role::AfterCall => return self.add(Instruction::Pop { saved, results: parameters }),
            Role::AfterChoice => self.add(Instruction::Restore(saved)),
            Role::Start | Role::Search | Role::Rest => {}
        }
        if parameters.count > 0 {
            self.add(Instruction::Receive(parameters));
        }
    }

    fn unit(&mut self, function: Option<FunctionId>, target: Target, locals: &[Local], body: &'a Body) {
        self.unit = Unit { function, ..Unit::new(locals.iter().copied().zip(target.slots).collect()) };
        self.place(target.start);
        self.body_and_asides(body);
    }

    fn body_and_asides(&mut self, body: &'a Body) {
        self.body(body);
        while let Some((mark, origin, body)) = self.unit.asides.pop() {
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
        if let [Statement::Exit(Exit::Break(scope))] = &body[..] {
            return self.address(self.unit.scopes[scope]);
        }
        let mark = self.mark();
        self.unit.asides.push((mark, self.origin, body));
        self.address(mark)
    }

    fn constant(&mut self, value: rt::Value) -> Slot {
        self.listing.slots.push(value);
        Local(self.listing.slots.len() as u32 - 1)
    }

    fn slot(&mut self, local: Local) -> Slot {
        if let Some(&slot) = self.unit.slots.get(&local) {
            return slot;
        }
        let slot = self.constant(rt::Value::ZERO);
        self.unit.slots.insert(local, slot);
        slot
    }

    fn slots(&mut self, locals: &[Local]) -> Slots {
        locals.iter().map(|&local| self.slot(local)).collect()
    }

    fn addend(&mut self, addend: Addend) -> Slot {
        match addend {
            Addend::Tally(tally) => self.slot(tally),
            Addend::Number(number) => self.constant(rt::Value::small(number)),
        }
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
}

/// The slots must be neighbours.
fn span(slots: &[Slot]) -> Span {
    Span { first: slots.first().copied().unwrap_or(Local(0)), count: slots.len() as u32 }
}
