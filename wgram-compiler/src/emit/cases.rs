//! Telling which variant a value is, as Rust.

use super::glances::GIVE_UP;
use super::writer::{Writer, put};
use crate::blocks::{Body, Scrutinee};
use crate::forms::{Storage, is_bare, is_mixed, may_be_rust_mark, storage};
use crate::ir::ops::{Kind, Local};

/// A jump through a table takes as long as testing for about this many variants in turn.
const MOST_TESTS: usize = 6;

/// How to tell that a value is of one variant.
struct Tests {
    any: String,
    /// One that is quicker, but false of a large number or text, which is stored in another way.
    usual: Option<String>,
}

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
        match self.tests(value, variant) {
            Tests { usual: Some(usual), any } if self.may_give_up => {
                format!("({usual} || {any} && {GIVE_UP})")
            }
            Tests { any, .. } => any,
        }
    }

    fn tests(&mut self, value: Local, variant: u16) -> Tests {
        let name = self.name(value);
        let (any, kind) = match self.storage(value, variant) {
            Some(Storage::Node { fields }) => (format!("{name}.is_node_of({variant}, {fields})"), None),
            Some(Storage::Small) => (format!("{name}.is_small()"), None),
            Some(Storage::Tally) => (format!("{name}.is_tally()"), Some("Real")),
            Some(Storage::Name) => (format!("{name}.is_name()"), Some("Text")),
            Some(Storage::Mark(kind)) => {
                let has_large_values = matches!(kind, "Real" | "Integer" | "Text");
                (format!("{name}.is_mark(rt::MarkKind::{kind})"), has_large_values.then_some(kind))
            }
            None => (format!("({} == {variant})", self.variant_of(value, variant)), None),
        };
        Tests { any, usual: kind.map(|kind| format!("{name}.is_usual(rt::MarkKind::{kind})")) }
    }

    /// Does the arm for the value's variant or number, if there is one.
    pub fn switch(&mut self, on: Scrutinee, arms: &[(u16, Body)]) {
        let mut arms = Vec::from_iter(arms);
        if arms.len() > MOST_TESTS {
            // The tests for bare variants then come after the jump for the others.
            arms.sort_by_key(|arm| is_bare(arm.0));
        }
        let (scrutinee, patterns) = self.cases(on, &Vec::from_iter(arms.iter().map(|arm| arm.0)));
        put!(self, "match {scrutinee} {{");
        for (pattern, (_, body)) in patterns.iter().zip(arms) {
            put!(self, "{pattern} => {{");
            self.body(body);
            // Without the semicolon, the formatter drops the braces and the comment inside them.
            put!(self, "; }}");
        }
        put!(self, "_ => {{}} }}");
    }

    /// What a switch matches, and the pattern of each arm.
    fn cases(&mut self, on: Scrutinee, cases: &[u16]) -> (String, Vec<String>) {
        let numbers = cases.iter().map(u16::to_string).collect();
        match on {
            Scrutinee::Number(value) => (format!("{}.number()", self.name(value)), numbers),
            Scrutinee::Variant(node) if cases.len() <= MOST_TESTS => {
                (self.place_among(node, cases), (0..cases.len()).map(|place| place.to_string()).collect())
            }
            Scrutinee::Variant(node) if is_mixed(cases[0]) => {
                let scrutinee = format!("{}.node_variant()", self.name(node));
                let pattern = |&case: &u16| match is_bare(case) {
                    true => format!("_ if {}", self.is_variant(node, case)),
                    false => case.to_string(),
                };
                (scrutinee, cases.iter().map(pattern).collect())
            }
            Scrutinee::Variant(node) => (self.variant_of(node, cases[0]), numbers),
        }
    }

    /// The place of a value's variant among these, or else their number. Large values are rare, so come last.
    fn place_among(&mut self, value: Local, variants: &[u16]) -> String {
        let (mut first, mut last) = (String::new(), String::new());
        for (place, &variant) in variants.iter().enumerate() {
            let Tests { any, usual } = self.tests(value, variant);
            first += &format!("if {} {{ {place} }} else ", usual.as_ref().unwrap_or(&any));
            if usual.is_some() {
                let outcome = if self.may_give_up { GIVE_UP.to_owned() } else { place.to_string() };
                last += &format!("if {any} {{ {outcome} }} else ");
            }
        }
        format!("{first}{last}{{ {} }}", variants.len())
    }
}
