//! The modules of generated code, its functions, and the table by which the machine comes back into its blocks.

use std::collections::BTreeMap;

use super::names::{self, Names};
use super::writer::{Writer, put};
use crate::blocks::{Block, BlockId, Function, FunctionId, Role};
use crate::ir::ops::{Kind, Local, ProcId};

/// After an edit, rustc generates code again for each module that has changed, so no module is large.
const PROCEDURES_IN_A_MODULE: u32 = 24;

pub const MACHINE: &str = "m: &mut Machine<'_>";
pub const ALWAYS_INLINE: &str = "#[cfg_attr(not(debug_assertions), inline(always))]";

/// What was made of one procedure.
#[derive(Default)]
struct Made {
    functions: Vec<FunctionId>,
    blocks: Vec<BlockId>,
}

impl Writer<'_> {
    /// Whether only the machine calls a block's function, so that it can take its values from there by itself.
    pub fn is_resumed_only(&self, block: &Block) -> bool {
        let is_alone = self.blocks.groups[block.group].len() == 1;
        is_alone && block.grounded && matches!(block.role, Role::AfterCall | Role::AfterChoice)
    }

    pub fn items(&mut self) {
        let mut modules: BTreeMap<u32, BTreeMap<ProcId, Made>> = BTreeMap::new();
        let functions =
            self.blocks.functions.iter().map(|(id, function)| (function.procedure, Some(id), None));
        let blocks = self.blocks.blocks.iter().map(|(id, block)| (block.procedure, None, Some(id)));
        for (procedure, function, block) in functions.chain(blocks) {
            let made = modules
                .entry(procedure.0 / PROCEDURES_IN_A_MODULE)
                .or_default()
                .entry(procedure)
                .or_default();
            made.functions.extend(function);
            made.blocks.extend(block);
        }
        put!(self, "macro_rules! or_stop {{ ($m:ident, $result:expr) => {{");
        put!(self, "match $result {{ Ok(value) => value, Err(stop) => return $m.stop(stop) }} }} }}");
        self.run();
        for (index, procedures) in modules {
            put!(self, "use self::part_{index}::*; mod part_{index} {{ use super::*;");
            for (id, made) in procedures {
                self.procedure(id, &made);
            }
            put!(self, "}}");
        }
    }

    fn run(&mut self) {
        let resumes = self.blocks.blocks.iter().map(|(id, block)| match self.is_resumed_only(block) {
            _ if !block.labelled => "Machine::unlabelled".to_owned(),
            _ if block.is_inside => self.group_name(id) + "_reenter",
            true => names::block(id, self.blocks, self.program),
            false => names::procedure(block.procedure, self.program) + "_resume",
        });
        put!(self, "static BLOCKS: &[rt::Resume] = &[{}];", Vec::from_iter(resumes).join(", "));
        put!(
            self,
            "pub(super) fn run({MACHINE}, label: Label) -> Result<Label, Stop> {{ m.run_blocks(BLOCKS, label) }}"
        );
        put!(self, "const _: () = ::core::assert!(rt::label::FIRST == {});", names::FIRST_LABEL);
        for entry in &self.program.entries {
            let label = names::number(self.blocks.starts[&entry.procedure]);
            put!(self, "const {}: Label = {label};", names::label(entry.procedure, self.program));
        }
    }

    fn procedure(&mut self, id: ProcId, made: &Made) {
        made.functions.iter().for_each(|&function| self.function(function));
        for &block in &made.blocks {
            let group = &self.blocks.groups[self.blocks.blocks[block].group];
            if group[0] == block {
                self.group(group);
            }
        }
        let called = made.blocks.iter().copied().filter(|&block| {
            let block = &self.blocks.blocks[block];
            block.labelled && !block.is_inside && !self.is_resumed_only(block)
        });
        self.resume(id, &Vec::from_iter(called));
    }

    pub fn begin(&mut self, procedure: ProcId, function: Option<&Function>) {
        self.names = Names::default();
        self.in_function = function.is_some();
        self.may_give_up = function.is_some_and(|it| it.may_give_up);
        self.comment(|writer| writer.program.procedures[procedure].title.clone());
    }

    fn function(&mut self, id: FunctionId) {
        let function = &self.blocks.functions[id];
        self.begin(function.procedure, Some(function));
        let name = names::function(id, self.blocks, self.program);
        let inline = if function.is_small { ALWAYS_INLINE } else { "#[inline]" };
        let parameters = match function.repeats {
            true => registers(function.parameters.len()),
            false => self.parameters(&function.parameters),
        };
        let results = function.results;
        put!(
            self,
            "{inline} pub(super) fn {name}({MACHINE}, asker: u32, {parameters}) -> Result<Option<[Value; {results}]>, Stop> {{"
        );
        if function.repeats {
            put!(self, "'run: loop {{");
            self.receive(&function.parameters, 0);
        }
        self.body(&function.body);
        put!(self, "{}", if function.repeats { "} }" } else { "}" });
    }

    pub fn parameters(&mut self, locals: &[Local]) -> String {
        locals.iter().map(|&local| format!("{}: Value, ", self.name(local))).collect()
    }

    /// Takes the locals from the registers.
    pub fn receive(&mut self, locals: &[Local], first: usize) {
        for (index, &local) in (first..).zip(locals) {
            put!(self, "let {} = r{index};", self.name(local));
        }
    }

    /// Gives their own types to locals that have come as values.
    pub fn open(&mut self, locals: &[Local]) {
        for &local in locals {
            match self.blocks.locals[local].kind {
                Kind::Place => put!(self, "let {0} = {0}.number() as usize;", self.name(local)),
                Kind::Cursor => put!(self, "let mut {0} = {0};", self.name(local)),
                Kind::Value(_) | Kind::Barrier | Kind::Position => {}
            }
        }
    }

    pub fn take_from_machine(&mut self, block: &Block) {
        if block.role == Role::AfterCall {
            put!(self, "let [{}] = m.pop();", self.list(&block.saved));
        } else if !block.saved.is_empty() {
            put!(self, "let [{}] = m.restore();", self.list(&block.saved));
        }
        if !block.parameters.is_empty() {
            put!(self, "let [{}] = m.registers();", self.list(&block.parameters));
        }
    }

    /// The function by which the machine goes to blocks that are otherwise called.
    fn resume(&mut self, procedure: ProcId, blocks: &[BlockId]) {
        let Some((&last, others)) = blocks.split_last() else { return };
        self.names = Names::default();
        // A block that makes native calls is resumed only after they have unwound.
        let cold = if self.blocks.blocks[blocks[0]].grounded { "" } else { "#[cold]" };
        let name = names::procedure(procedure, self.program);
        put!(self, "{cold} pub(super) fn {name}_resume({MACHINE}, label: Label) -> Flow {{");
        for &id in others {
            put!(self, "if label == {} {{", names::number(id));
            self.resume_block(id);
            put!(self, "}}");
        }
        self.resume_block(last);
        put!(self, "}}");
    }

    fn resume_block(&mut self, id: BlockId) {
        let block = &self.blocks.blocks[id];
        self.take_from_machine(block);
        let arguments = block.saved.iter().chain(&block.parameters).map(|&local| self.name(local)).collect();
        put!(self, "return {};", self.call(id, arguments));
    }
}

pub fn registers(count: usize) -> String {
    (0..count).map(|index| format!("mut r{index}: Value, ")).collect()
}
