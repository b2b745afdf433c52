//! The text of the rules' code, as it is written.
//!
//! It is text, and is parsed once, because a macro asks rustc for each token that it makes, and is itself built
//! without optimisation: making tokens one by one would be most of a user's build.

use std::collections::BTreeSet;

use super::names::Names;
use crate::analysis::LanguageId;
use crate::blocks::{Blocks, Operand};
use crate::grammar::Grammar;
use crate::ir::Program;
use crate::ir::ops::{Kind, Local};

/// Adds a line, given as to `format!`.
macro_rules! put {
    ($writer:expr, $($format:tt)*) => {{
        let line = format!($($format)*);
        $writer.text.push_str(&line);
        $writer.text.push('\n');
    }};
}
pub(super) use put;

pub fn slice(items: impl Iterator<Item = String>) -> String {
    format!("&[{}]", Vec::from_iter(items).join(", "))
}

pub struct Writer<'w> {
    pub grammar: &'w Grammar,
    pub program: &'w Program,
    pub blocks: &'w Blocks,
    /// Whether to say which rule each piece came from.
    pub commented: bool,
    pub text: String,
    /// Those that the code so far needs.
    pub automata: BTreeSet<LanguageId>,
    pub names: Names,
    /// Whether the code in hand is a function's, and not a block's.
    pub in_function: bool,
    /// Whether that function may give up.
    pub may_give_up: bool,
}

impl Writer<'_> {
    pub fn name(&mut self, local: Local) -> String {
        self.names.local(local, self.blocks, self.program).to_owned()
    }

    /// With commas between.
    pub fn list(&mut self, locals: &[Local]) -> String {
        Vec::from_iter(locals.iter().map(|&local| self.name(local))).join(", ")
    }

    /// As a `Value`, which is how anything passes from one block to another.
    pub fn value(&mut self, operand: Operand) -> String {
        match operand {
            Operand::Number(number) => format!("Value::small({number})"),
            Operand::Local(local) if self.blocks.locals[local].kind == Kind::Place => {
                format!("Value::small({} as u64)", self.name(local))
            }
            Operand::Local(local) => self.name(local),
        }
    }

    pub fn operands(&mut self, operands: &[Operand]) -> Vec<String> {
        operands.iter().map(|&operand| self.value(operand)).collect()
    }

    pub fn values(&mut self, locals: &[Local]) -> Vec<String> {
        locals.iter().map(|&local| self.value(Operand::Local(local))).collect()
    }

    /// The values as a slice.
    pub fn slice(&mut self, locals: &[Local]) -> String {
        format!("&[{}]", self.values(locals).join(", "))
    }

    /// The value of an expression that may give a `Stop` instead.
    pub fn checked(&self, expression: &str) -> String {
        if self.in_function { format!("{expression}?") } else { format!("or_stop!(m, {expression})") }
    }

    pub fn comment(&mut self, comment: impl FnOnce(&Self) -> String) {
        if self.commented {
            put!(self, "#[doc = {:?}]", format!(" {}", comment(self)));
        }
    }
}
