//! Ops that try several values, and searches by key, as Rust.

use super::forms;
use super::ops::nth;
use super::statements::scope;
use super::writer::{Writer, put};
use crate::blocks::{Body, Cursor, ScopeId};
use crate::ir::ops::{Action, Key, Local, Method, Offset, Op};

impl Writer<'_> {
    pub fn each(&mut self, id: ScopeId, op: &Op, cursor: Option<Cursor>, body: &Body) {
        if self.glance(id, op, body) {
            return;
        }
        let output = self.name(op.outputs[0]);
        let round = cursor.map_or("turn".to_owned(), |cursor| self.name(cursor.round));
        let start = cursor.map_or("0".to_owned(), |cursor| {
            format!("::core::mem::replace(&mut {}, Value::ZERO).number()", self.name(cursor.start))
        });
        let count_round = self.checked("m.round()");
        let mut between_rounds = String::new();
        put!(self, "{{");
        match &op.action {
            &Action::Places { list, from, to, ref key } => {
                let mut from = self.offset(list, from);
                if cursor.is_some() {
                    from = format!("usize::max({from}, {start} as usize)");
                }
                if let Some(key) = key {
                    let end = self.end_of_search(list, to);
                    let first = self.keyed_search("first", list, key, &format!("{from}..{end}"));
                    let next = self.keyed_search("next", list, key, &format!("{output} + 1..{end}"));
                    put!(
                        self,
                        "let mut next = {first}; while let Some(({})) = next {{",
                        self.list(&op.outputs)
                    );
                    between_rounds = format!("{count_round}; next = {next};");
                } else {
                    put!(self, "for {output} in {from}..{} {{ {count_round};", self.offset(list, to.plus(1)));
                }
            }
            Action::Counts { ratio, slack, most } => {
                let slack = slack.map_or(u128::MAX, u128::from);
                let bounds = format!("{}, {slack}, {}", ratio.divisor, most.unwrap_or(u64::MAX));
                put!(self, "let (first, more) = rt::counts({}, {bounds});", self.dividend(ratio));
                put!(self, "for {round} in {start} as u128..more {{ {count_round};");
                put!(self, "let {output} = {};", self.checked(&format!("m.heap.tally(first + {round})")));
            }
            &Action::Ends { text, at, language, ref room } => {
                let automaton = self.automaton(language);
                put!(
                    self,
                    "let mut ends = rt::Ends::new({automaton}, {}, {});",
                    forms::room(room),
                    self.name(at)
                );
                put!(self, "let first = {start}; for {round} in 0u64.. {{");
                put!(
                    self,
                    "let Some({output}) = ends.next(&mut m.heap, {}) else {{ break }};",
                    self.name(text)
                );
                put!(self, "{count_round}; if {round} < first {{ continue; }}");
            }
            Action::Values(values) => {
                put!(self, "for {round} in {start} as usize..{} {{ {count_round};", values.len());
                put!(self, "let {output} = {};", nth(values, &round));
            }
            _ => unreachable!("only a loop is of that class"),
        }
        self.braced(&format!("{}:", scope(id)), body, "");
        put!(self, "{between_rounds} }} }}");
    }

    pub fn only(&mut self, op: &Op, if_several: &Body, otherwise: &Body) {
        let Action::OnlyPlace { list, from, to, ref key } = op.action else {
            unreachable!("no other op has this test")
        };
        let within = self.places_to_search(list, from, to);
        let search = self.keyed_search("only", list, key, &within);
        self.let_else("Ok(found)", &search, if_several);
        let pattern = format!("Some(({}))", self.list(&op.outputs));
        self.let_else(&pattern, "found", otherwise);
    }

    pub fn places_to_search(&mut self, list: Local, first: Offset, last: Offset) -> String {
        format!("{}..{}", self.offset(list, first), self.end_of_search(list, last))
    }

    /// A search stops at the end of its list by itself.
    fn end_of_search(&mut self, list: Local, last: Offset) -> String {
        if last == Offset::LAST { "usize::MAX".to_owned() } else { self.offset(list, last.plus(1)) }
    }

    pub fn keyed_search(&mut self, which: &str, list: Local, key: &Key, within: &str) -> String {
        let Key { slot, sought, ref path, method, item } = *key;
        let fields =
            format!("slot: {}, path: &{path:?}, method: rt::Method::{method:?}, item: {item:?}", slot.0);
        let search = format!("&rt::Search {{ {fields} }}");
        let search =
            if method == Method::Label { format!("rt::Jump({search})") } else { format!("({search})") };
        format!("{search}.{which}(&mut m.heap, {}, {within})", self.list(&[list, sought]))
    }
}
