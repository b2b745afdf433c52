//! The static data that the runtime needs: how values are spelt, automata, and the words of messages.

use super::forms::{automaton, automaton_name, form};
use super::names;
use super::writer::{Writer, put, slice};
use crate::grammar::Skip;
use crate::ir::messages::{Alley, Asker, Blank};
use crate::ir::reading::{Bone, Idle, Reading};

impl Writer<'_> {
    /// Comes after the code, which says which automata it needs.
    pub fn data(&mut self) {
        let program = self.program;
        let messages = &program.messages;
        put!(self, "use self::data::*; mod data {{ use super::*;");
        put!(self, "pub(super) static DEFINITION: rt::Definition = rt::Definition {{");
        put!(self, "registers: {},", self.blocks.registers);
        put!(self, "forms: {},", slice(program.forms.ids().map(|id| form(program, id, &mut self.automata))));
        put!(self, "skip: {},", self.grammar.skip.as_ref().map_or("None".to_owned(), skip));
        put!(self, "alleys: {},", slice(messages.alleys.all.values().map(alley)));
        put!(self, "askers: {},", slice(messages.askers.all.values().map(asker)));
        put!(
            self,
            "expectations: {},",
            slice(messages.expectations.all.values().map(|items| format!("&{items:?}")))
        );
        put!(self, "}};");
        self.reading();
        for language in std::mem::take(&mut self.automata) {
            let states = automaton(&program.automata[language]);
            put!(self, "pub(super) static {}: rt::Automaton = {states};", automaton_name(language));
        }
        put!(self, "}}");
    }

    fn reading(&mut self) {
        let Reading { idle, skeleton } = &self.program.reading;
        let idle = idle.iter().filter_map(|&Idle { procedure, parameters, results }| {
            let label = names::number(*self.blocks.starts.get(&procedure)?);
            Some(format!("rt::Idle {{ procedure: {label}, parameters: {parameters}, results: {results} }}"))
        });
        put!(self, "pub(super) static READING: rt::Reading = rt::Reading {{");
        put!(self, "skip_rule: {:?},", self.blocks.skip_rule.map(names::number));
        put!(self, "keeps_returns: {},", self.grammar.mentions_return());
        put!(self, "idle: {}, skeleton: {} }};", slice(idle), slice(skeleton.iter().map(bone)));
    }
}

fn asker(Asker { rule, place }: &Asker) -> String {
    format!(
        "rt::Asker {{ rule: {rule:?}, file: {:?}, line: {}, column: {} }}",
        place.file, place.line, place.column
    )
}

fn alley(Alley { blanks, misfit }: &Alley) -> String {
    let blanks = blanks.iter().map(|blank| match blank {
        Blank::Words(words) => format!("rt::Blank::Words({words:?})"),
        Blank::Value(index, form) => format!("rt::Blank::Value({index}, {})", form.0),
        Blank::Node { start, end, tag, form } => {
            format!("rt::Blank::Node {{ start: {start}, end: {end}, tag: {tag}, form: {} }}", form.0)
        }
    });
    format!("rt::Alley {{ notion: {}, misfit: {misfit} }}", slice(blanks))
}

fn skip(Skip { classes, starts, next, matching }: &Skip) -> String {
    let next = slice(next.iter().map(|row| format!("&{row:?}")));
    format!(
        "Some(&rt::Skip {{ classes: &{classes:?}, starts: &{starts:?}, next: {next}, matching: &{matching:?} }})"
    )
}

fn bone(bone: &Bone) -> String {
    match bone {
        Bone::Class(chars) => format!("rt::Bone::Class(&{chars:?})"),
        _ => format!("rt::Bone::{bone:?}"),
    }
}
