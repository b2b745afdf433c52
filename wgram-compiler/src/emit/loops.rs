//! Ops that try several values, and searches by key, as Rust.

use super::forms;
use super::ops::nth;
use super::statements::scope;
use super::writer::{Writer, put};
use crate::blocks::{Body, Cursor, ScopeId};
use crate::ir::ops::{Action, Key, Local, Op};

impl Writer<'_> {
    pub fn each(&mut self, id: ScopeId, op: &Op, cursor: Option<Cursor>, body: &Body) {
        let label = scope(id);
        let output = self.name(op.outputs[0]);
        let round = cursor.map_or("turn".to_owned(), |cursor| self.name(cursor.round));
        let start = cursor.map_or("0".to_owned(), |cursor| {
            format!("::core::mem::replace(&mut {}, Value::ZERO).number()", self.name(cursor.start))
        });
        let count_round = self.checked("m.round()");
        put!(self, "{{");
        match &op.action {
            &Action::Places { list, from, to, ref key } => {
                let mut from = self.offset(list, from);
                if cursor.is_some() {
                    from = format!("usize::max({from}, {start} as usize)");
                }
                let end = self.offset(list, to.plus(1));
                if let Some(key) = key {
                    put!(self, "let search = {}; let mut last = None;", self.keyed_search(list, key));
                    put!(
                        self,
                        "{label}: while let Some(({output}, {})) = match last {{",
                        self.name(op.outputs[1])
                    );
                    put!(self, "None => search.first(&mut m.heap, {from}..{end}),");
                    put!(self, "Some(last) => {{ {count_round}; search.next(&mut m.heap, last, {end}) }}");
                    put!(self, "}} {{ last = Some({output});");
                } else {
                    put!(self, "{label}: for {output} in {from}..{end} {{ {count_round};");
                }
            }
            Action::Counts { ratio, slack, most } => {
                let slack = slack.map_or(u128::MAX, u128::from);
                let bounds = format!("{}, {slack}, {}", ratio.divisor, most.unwrap_or(u64::MAX));
                put!(self, "let (first, more) = rt::counts({}, {bounds});", self.dividend(ratio));
                put!(self, "{label}: for {round} in {start} as u128..more {{ {count_round};");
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
                put!(self, "let first = {start}; {label}: for {round} in 0u64.. {{");
                put!(
                    self,
                    "let Some({output}) = ends.next(&mut m.heap, {}) else {{ break }};",
                    self.name(text)
                );
                put!(self, "{count_round}; if {round} < first {{ continue; }}");
            }
            Action::Values(values) => {
                put!(self, "{label}: for {round} in {start} as usize..{} {{ {count_round};", values.len());
                put!(self, "let {output} = {};", nth(values, &round));
            }
            _ => unreachable!("only a loop is of that class"),
        }
        self.body(body);
        put!(self, "}} }}");
    }

    pub fn only(&mut self, op: &Op, if_several: &Body, otherwise: &Body) {
        let Action::OnlyPlace { list, from, to, ref key } = op.action else {
            unreachable!("no other op has this test")
        };
        let within = format!("{}..{}", self.offset(list, from), self.offset(list, to.plus(1)));
        let search = format!("({}).only(&mut m.heap, {within})", self.keyed_search(list, key));
        self.let_else("Ok(found)", &search, if_several);
        let pattern = format!("Some(({}))", self.list(&op.outputs));
        self.let_else(&pattern, "found", otherwise);
    }

    fn keyed_search(&mut self, list: Local, key: &Key) -> String {
        let mut steps = String::new();
        for &(variant, field) in &key.path {
            if let Some(variant) = variant {
                steps += &format!("if {} != {variant} {{ return None; }} ", self.variant_of("key", variant));
            }
            steps += &format!("let key = heap.field(key, {field}); ");
        }
        let key_of = format!("|heap: &rt::Heap, key: Value| {{ {steps} Some(key) }}");
        format!(
            "rt::Search {{ slot: {}, list: {}, key: {}, key_of: {key_of} }}",
            key.slot.0,
            self.name(list),
            self.name(key.sought)
        )
    }
}
