//! Telling which variant a value is, as Rust.

use super::writer::Writer;
use crate::blocks::Scrutinee;
use crate::forms::{Storage, is_mixed, may_be_rust_mark, storage};
use crate::ir::ops::{Kind, Local};

/// A jump through a table takes as long as testing for about this many variants in turn.
const MOST_TESTS: usize = 6;

impl Writer<'_> {
    /// Which variant a value is, in a tree that has `variant`.
    fn variant_of(&mut self, value: Local, variant: u16) -> String {
        let may_be_mark = match self.blocks.locals[value].kind {
            Kind::Value(form) => may_be_rust_mark(&self.program.forms, form),
            _ => true,
        };
        let method = match is_mixed(variant) {
            false => "variant",
            true if may_be_mark => "case",
            true => "plain_case",
        };
        format!("{}.{method}()", self.name(value))
    }

    /// The same as a `u64`, but it may be any larger number if the value is of none of these variants.
    pub fn variant_among(&mut self, value: Local, variants: &[u16]) -> String {
        let is_leaf =
            |&variant: &u16| matches!(self.storage(value, variant), Some(Storage::Node { fields: 0 }));
        match variants.iter().all(is_leaf) {
            true => format!("{}.leaf_variant()", self.name(value)),
            false => format!("{} as u64", self.variant_of(value, variants[0])),
        }
    }

    fn storage(&self, value: Local, variant: u16) -> Option<Storage> {
        let Kind::Value(form) = self.blocks.locals[value].kind else { return None };
        storage(&self.program.forms, form, variant)
    }

    /// That a value is of a variant. Knowing how that is stored makes it one or two comparisons.
    pub fn is_variant(&mut self, value: Local, variant: u16) -> String {
        let test = match self.storage(value, variant) {
            Some(Storage::Node { fields }) => format!("is_node_of({variant}, {fields})"),
            Some(Storage::Small) => "is_small()".to_owned(),
            Some(Storage::Tally) => "is_tally()".to_owned(),
            Some(Storage::Mark(kind)) => format!("is_mark(rt::MarkKind::{kind})"),
            None => return format!("({} == {variant})", self.variant_of(value, variant)),
        };
        format!("{}.{test}", self.name(value))
    }

    /// What a switch matches, and the pattern of each arm.
    pub fn cases(&mut self, on: Scrutinee, cases: &[u16]) -> (String, Vec<String>) {
        let numbers = cases.iter().map(u16::to_string).collect();
        match on {
            Scrutinee::Number(value) => (format!("{}.number()", self.name(value)), numbers),
            Scrutinee::Variant(node) if cases.len() <= MOST_TESTS => {
                let tests = cases.iter().map(|&case| format!("_ if {}", self.is_variant(node, case)));
                ("()".to_owned(), tests.collect())
            }
            Scrutinee::Variant(node) => (self.variant_of(node, cases[0]), numbers),
        }
    }
}
