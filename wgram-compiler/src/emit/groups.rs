//! A group of blocks as one Rust function.
//!
//! Each block follows a scope that holds those before it, so a jump forward is a `break`, and a jump back goes round
//! a loop. The function is told which block to start at only if several can be called.

use std::ops::Range;

use super::items::{ALWAYS_INLINE, MACHINE, registers};
use super::names;
use super::writer::{Writer, put};
use crate::blocks::{Block, BlockId, Command, Statement};

impl<'w> Writer<'w> {
    fn group_of(&self, block: BlockId) -> &'w [BlockId] {
        &self.blocks.groups[self.blocks.blocks[block].group]
    }

    /// Those of a block's group that can be called.
    fn entrances(&self, block: BlockId) -> impl Iterator<Item = &'w Block> {
        self.group_of(block).iter().map(|&id| &self.blocks.blocks[id]).filter(|block| !block.is_inside)
    }

    pub fn takes_label(&self, block: BlockId) -> bool {
        self.entrances(block).count() > 1
    }

    /// How many values the function that has a block is passed.
    fn passed(&self, block: BlockId) -> usize {
        self.entrances(block).map(Block::values).max().unwrap_or(0)
    }

    /// The register of a block's first value. A machine's state mostly comes last, so this way it stays in its place.
    pub fn first_register(&self, id: BlockId) -> usize {
        let block = &self.blocks.blocks[id];
        if block.is_inside { 0 } else { self.passed(id) - block.values() }
    }

    /// A block's arguments, after zeros for the other parameters of its function.
    pub fn padded(&self, block: BlockId, arguments: Vec<String>) -> Vec<String> {
        [vec!["Value::ZERO".to_owned(); self.passed(block) - arguments.len()], arguments].concat()
    }

    pub fn group_name(&self, block: BlockId) -> String {
        names::block(self.group_of(block)[0], self.blocks, self.program)
    }

    /// A call of the function that has a block.
    pub fn call(&self, block: BlockId, arguments: Vec<String>) -> String {
        let label =
            if self.takes_label(block) { format!("{}, ", names::number(block)) } else { String::new() };
        format!("{}(m, {label}{})", self.group_name(block), self.padded(block, arguments).join(", "))
    }

    pub fn group(&mut self, group: &[BlockId]) {
        let first = &self.blocks.blocks[group[0]];
        self.begin(first.procedure, None);
        if first.is_small {
            put!(self, "{ALWAYS_INLINE}");
        }
        if group.len() > 1 || first.loops {
            self.shared_function(group);
            return self.reenter(group);
        }
        let name = self.group_name(group[0]);
        let locals = [&first.saved[..], &first.parameters].concat();
        if self.is_resumed_only(first) {
            put!(self, "pub(super) fn {name}({MACHINE}, label: Label) -> Flow {{");
            self.take_from_machine(first);
        } else {
            put!(self, "pub(super) fn {name}({MACHINE}, {}) -> Flow {{", self.parameters(&locals));
        }
        self.open(&locals);
        self.body(&first.body);
        put!(self, "}}");
    }

    fn shared_function(&mut self, group: &[BlockId]) {
        let (first, later) = (group[0], &group[1..]);
        let passed = self.passed(first);
        let label = if self.takes_label(first) { "mut label: Label, " } else { "" };
        put!(
            self,
            "pub(super) fn {}({MACHINE}, {label}{}) -> Flow {{",
            self.group_name(first),
            registers(passed)
        );
        let most = group.iter().map(|&id| self.blocks.blocks[id].values()).max().unwrap_or(0);
        (passed..most).for_each(|index| put!(self, "let mut r{index};"));
        if !later.is_empty() {
            put!(self, "'run: loop {{");
            later.iter().rev().for_each(|&id| put!(self, "'before_{}: {{", names::number(id)));
            if self.takes_label(first) {
                // Every jump back comes through here, most of them to the first block.
                let entrances = self.ways_in(group, false);
                let reentry = self.reentry(group, "m.reentry()");
                let others = format!("match label {{ {entrances} _ => {reentry} }}");
                put!(self, "if rt::seldom(label != {}) {{ {others} }}", names::number(first));
            } else if !self.reenters_at_checkpoint(group) {
                put!(self, "if m.is_reentering() {{ {} }}", self.reentry(group, "m.reentry()"));
            }
        }
        for &id in group {
            let block = &self.blocks.blocks[id];
            if id != first && !block.is_inside {
                self.comment(|writer| writer.program.procedures[block.procedure].title.clone());
            }
            put!(self, "{} {{", if block.loops { "'again: loop" } else { "" });
            let locals = [&block.saved[..], &block.parameters].concat();
            self.receive(&locals, self.first_register(id));
            self.open(&locals);
            match &block.body[..] {
                [Statement::Do(Command::Checkpoint { block, arguments }), rest @ ..]
                    if id == first && self.reenters_at_checkpoint(group) =>
                {
                    put!(self, "if m.tick() {{ {}", self.reentry(group, "m.reentry_by_clock()"));
                    self.interrupt_if("m.look_around()", *block, arguments);
                    put!(self, "}}");
                    self.body(rest);
                }
                body => self.body(body),
            }
            put!(self, "}} }}");
        }
        if !later.is_empty() {
            put!(self, "}}");
        }
    }

    /// A function that looks at the clock first need not look for anything else: the machine rings it to come back in.
    fn reenters_at_checkpoint(&self, group: &[BlockId]) -> bool {
        group.len() > 1 && !self.takes_label(group[0]) && self.blocks.blocks[group[0]].has_checkpoint()
    }

    /// Goes to the block inside the group that has the label, if one has.
    fn reentry(&self, group: &[BlockId], label: &str) -> String {
        format!("match {label} {{ {} _ => {{}} }}", self.ways_in(group, true))
    }

    fn ways_in(&self, group: &[BlockId], is_inside: bool) -> String {
        let blocks = group[1..].iter().filter(|&&id| self.blocks.blocks[id].is_inside == is_inside);
        blocks.map(|&id| self.way_in(id)).collect()
    }

    /// The arm by which a function goes to a block other than its first.
    fn way_in(&self, id: BlockId) -> String {
        let block = &self.blocks.blocks[id];
        let label = names::number(id);
        if !block.is_inside {
            return format!("{label} => break 'before_{label}, ");
        }
        let pattern = |range: Range<usize>| String::from_iter(range.map(|index| format!("r{index}, ")));
        let [saved, results] = [0..block.saved.len(), block.saved.len()..block.values()].map(pattern);
        format!("{label} => {{ ([{saved}], [{results}]) = m.reenter(); break 'before_{label}; }} ")
    }

    /// The function by which the machine goes to the blocks inside a group.
    fn reenter(&mut self, group: &[BlockId]) {
        if !group.iter().any(|&id| self.blocks.blocks[id].is_inside) {
            return;
        }
        let name = self.group_name(group[0]);
        let zeros = self.padded(group[0], Vec::new()).join(", ");
        let label = if self.takes_label(group[0]) { "label, " } else { "" };
        put!(self, "pub(super) fn {name}_reenter({MACHINE}, label: Label) -> Flow {{");
        if self.reenters_at_checkpoint(group) {
            put!(self, "m.look_soon();");
        }
        put!(self, "m.set_reentry(label); {name}(m, {label}{zeros}) }}");
    }
}
