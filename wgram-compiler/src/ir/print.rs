//! The intermediate form as text, for people and for tests. `docs/architecture.md` says how to read it.

use std::fmt::Write;

use super::Program;
use super::ops::{Action, Base, Bytes, Key, Kind, Local, Method, Offset, Op, ProcId, Ratio, Spelt, Sum};
use super::procedure::{Call, Clause, Manner, Procedure, Step, Tabling};
use crate::forms::Constant;
use crate::grammar::Grammar;
use crate::hash::Map;
use crate::modes::Direction;

/// A table with more rows than this is shown by its size.
const MOST_ROWS: usize = 6;

pub fn print(grammar: &Grammar, program: &Program) -> String {
    let procedures = program.procedures.ids().map(|id| print_procedure(grammar, program, id));
    Vec::from_iter(procedures).join("\n")
}

pub fn print_procedure(grammar: &Grammar, program: &Program, id: ProcId) -> String {
    let mut printer = Printer { grammar, program, names: Map::default(), text: String::new() };
    printer.procedure(id);
    printer.text
}

struct Printer<'a> {
    grammar: &'a Grammar,
    program: &'a Program,
    /// Locals are numbered afresh in each procedure, so that a change to one does not show in the others.
    names: Map<Local, String>,
    text: String,
}

fn flags(procedure: &Procedure) -> Vec<String> {
    let control = &procedure.control;
    let flags = [
        (procedure.direction == Direction::Read, "reads"),
        (procedure.direction == Direction::Token, "in a token"),
        (procedure.once, "once"),
        (procedure.gathered, "gathered"),
        (procedure.ahead, "ahead"),
        (procedure.stateful, "stateful"),
        (control.function, "function"),
        (control.pure, "pure"),
        (control.leaves_choice, "leaves a choice"),
        (control.sole_asker.is_some(), "one asker"),
        (control.tabling == Tabling::Always, "tabled"),
        (control.tabling == Tabling::IfSlow, "tabled if slow"),
        (control.remembers, "remembers failures"),
    ];
    let general = control.general.map(|general| format!("else p{}", general.0));
    flags.iter().filter(|flag| flag.0).map(|flag| flag.1.to_owned()).chain(general).collect()
}

impl Printer<'_> {
    fn line(&mut self, depth: usize, line: &str) {
        // Writing to a string cannot fail.
        _ = writeln!(self.text, "{:1$}{line}", "", 2 * depth);
    }

    fn name(&mut self, local: Local) -> String {
        let number = self.names.len();
        let info = &self.program.locals[local];
        let name = self.names.entry(local).or_insert_with(|| match info.kind {
            Kind::Value(_) if info.name.is_empty() => format!("v.{number}"),
            Kind::Value(_) => format!("{}.{number}", info.name),
            Kind::Place => format!("place.{number}"),
            Kind::Position => format!("at.{number}"),
            Kind::Barrier => format!("choices.{number}"),
            Kind::Cursor => format!("number.{number}"),
        });
        name.clone()
    }

    fn list(&mut self, locals: &[Local]) -> String {
        Vec::from_iter(locals.iter().map(|&local| self.name(local))).join(", ")
    }

    /// `outputs = `, unless there are none.
    fn assign(&mut self, outputs: &[Local]) -> String {
        if outputs.is_empty() { String::new() } else { self.list(outputs) + " = " }
    }

    fn procedure(&mut self, id: ProcId) {
        let procedure = &self.program.procedures[id];
        let mut line = format!("p{} `{}` ({})", id.0, procedure.title, self.list(&procedure.parameters));
        if !procedure.results.is_empty() {
            let forms = procedure.results.iter().map(|&form| self.program.forms[form].name.as_str());
            line += &format!(" -> {}", Vec::from_iter(forms).join(", "));
        }
        if let flags @ [_, ..] = &flags(procedure)[..] {
            line += &format!(" [{}]", flags.join(", "));
        }
        self.line(0, &line);
        procedure.clauses.iter().enumerate().for_each(|(index, clause)| self.clause(index, clause));
    }

    fn clause(&mut self, index: usize, clause: &Clause) {
        let mut line = format!("clause {index}");
        if let Some((rule, alternative)) = clause.source {
            let rule = &self.grammar.rules[rule];
            line += &format!(" `{}`", self.grammar.show(&rule.head));
            if rule.alternatives.len() > 1 {
                line += &format!(" #{}", alternative + 1);
            }
        }
        if !clause.rivals.is_empty() {
            line += &format!(" rivals {:?}", clause.rivals);
        }
        if let Some(barrier) = clause.barrier {
            line += &format!(" from {}", self.name(barrier));
        }
        self.line(1, &line);
        self.ops(2, "guard", &clause.guard);
        self.steps(2, &clause.body);
        if !clause.results.is_empty() {
            let results = self.list(&clause.results);
            self.line(2, &format!("give {results}"));
        }
    }

    fn steps(&mut self, depth: usize, steps: &[Step]) {
        for step in steps {
            let line = match *step {
                Step::Match { ref ops, .. } => {
                    self.ops(depth, "match", ops);
                    continue;
                }
                Step::Call(ref call) => self.call(call),
                Step::Rust { call, ref arguments, ref results, .. } => {
                    let arguments = self.list(arguments);
                    format!("{}do {}({arguments})", self.assign(results), self.grammar.rust_calls[call].path)
                }
                Step::Commit => "commit".to_owned(),
                Step::Claim => "claim".to_owned(),
                Step::Barrier(barrier) => format!("{} = barrier", self.name(barrier)),
                Step::Cut(barrier) => format!("cut {}", self.name(barrier)),
                Step::Not { .. } => "not".to_owned(),
                Step::Error(_) => "error".to_owned(),
                Step::Locate(place) => format!("locate {}", self.name(place)),
                Step::Write(ref terminal) => format!("write {terminal:?}"),
                Step::WriteMarks(text) => format!("write {}", self.name(text)),
                Step::Read { ref terminal, seen, .. } => {
                    format!("{} {terminal:?}", if seen { "pass" } else { "read" })
                }
                Step::ReadMarks(text) => format!("read {}", self.name(text)),
                Step::ReadClass { ref chars, mark, .. } => {
                    format!("{} = read {}", self.name(mark), class(chars))
                }
                Step::Skip => "skip".to_owned(),
                Step::Fail => "fail".to_owned(),
            };
            self.line(depth, &line);
            self.steps(depth + 1, step.inner());
        }
    }

    fn call(&mut self, call: &Call) -> String {
        let manner = match call.manner {
            Manner::Plain => String::new(),
            Manner::Predicate => " as a predicate".to_owned(),
            Manner::Token(_) => " as a token".to_owned(),
            Manner::Memo => " by its table".to_owned(),
            Manner::Shortcut(shortcut) => format!(" unless p{}", shortcut.0),
            Manner::Text(parameter) => format!(" on argument {parameter}"),
        };
        let arguments = self.list(&call.arguments);
        format!("{}call p{}({arguments}){manner}", self.assign(&call.results), call.procedure.0)
    }

    fn ops(&mut self, depth: usize, keyword: &str, ops: &[Op]) {
        for op in ops {
            let action = self.action(&op.action);
            let line = format!("{keyword} {}{action}", self.assign(&op.outputs));
            self.line(depth, &line);
            if let Action::Exists { ops, .. } | Action::Relink { ops, .. } = &op.action {
                self.ops(depth + 1, keyword, ops);
            }
        }
    }

    fn action(&mut self, action: &Action) -> String {
        let form = |form| &self.program.forms[form].name;
        match *action {
            Action::Constant(value) => constant(value),
            Action::Cast(value) => format!("cast {}", self.name(value)),
            Action::Node { variant, ref fields } => format!("node #{variant}({})", self.list(fields)),
            Action::Fields(node) => format!("fields of {}", self.name(node)),
            Action::IsVariant { node, variant } => format!("{} is #{variant}", self.name(node)),
            Action::Belongs { value, narrow, .. } => format!("{} is a {}", self.name(value), form(narrow)),
            Action::Equal(one, other) => format!("{} == {}", self.name(one), self.name(other)),
            Action::Table { ref inputs, ref rows, .. } if rows.len() > MOST_ROWS => {
                format!("look up {} in {} rows", self.list(inputs), rows.len())
            }
            Action::Table { ref inputs, ref rows, .. } => {
                let row = |(keys, values): &(Vec<_>, Vec<_>)| match values.is_empty() {
                    true => constants(keys),
                    false => format!("{} -> {}", constants(keys), constants(values)),
                };
                format!(
                    "look up {} in {{{}}}",
                    self.list(inputs),
                    Vec::from_iter(rows.iter().map(row)).join("; ")
                )
            }
            Action::Values(ref values) => format!("each of {}", constants(values)),
            Action::InClass(mark, ref chars) => format!("{} in {}", self.name(mark), class(chars)),

            Action::List(ref elements) => format!("[{}]", self.list(elements)),
            Action::Join(front, back) => format!("{} ++ {}", self.name(front), self.name(back)),
            Action::Extend { list, ref elements, at_front: true } => {
                format!("[{}] ++ {}", self.list(elements), self.name(list))
            }
            Action::Extend { list, ref elements, at_front: false } => {
                format!("{} ++ [{}]", self.name(list), self.list(elements))
            }
            Action::Element { list, at } => format!("{}[{}]", self.name(list), self.offset(at)),
            Action::Slice { list, from, to } => {
                format!("{}[{}..{}]", self.name(list), self.offset(from), self.offset(to))
            }
            Action::Pop(list) => format!("pop {}", self.name(list)),
            Action::Binding { fields: [one, other], list } => {
                format!("({}, {}) :: {}", self.name(one), self.name(other), self.name(list))
            }
            Action::Link { element, list } => format!("{} :: {}", self.name(element), self.name(list)),
            Action::LinkAll(front, back) => format!("{} ::: {}", self.name(front), self.name(back)),
            Action::Replace { list, at, element, index } => {
                let keys = if index.is_some() { " and the same keys" } else { "" };
                format!("{} with [{}] {}{keys}", self.name(list), self.offset(at), self.name(element))
            }
            Action::Pack(list) => format!("pack {}", self.name(list)),
            Action::Unpack(name) => format!("unpack {}", self.name(name)),
            Action::ExtendName { name, letter } => {
                format!("{} ++ letter {}", self.name(name), self.name(letter))
            }
            Action::Advance { from, by, .. } => {
                format!("{} + length of {}", self.offset(from), self.name(by))
            }
            Action::Room { list, from, to, exact } => {
                format!(
                    "in {}, {} {} {}",
                    self.name(list),
                    self.offset(from),
                    if exact { "==" } else { "<=" },
                    self.offset(to)
                )
            }
            Action::Places { list, from, to, ref key } => {
                format!("each {}", self.places(list, [from, to], key.as_ref()))
            }
            Action::OnlyPlace { list, from, to, ref key } => {
                format!("the only {}", self.places(list, [from, to], Some(key)))
            }

            Action::Count(ref sum) => self.sum(sum),
            Action::Within(count, tally) => {
                let most = tally.most.map_or(String::new(), |most| format!("={most}"));
                format!("{} in {}..{most} by {}", self.name(count), tally.least, tally.step)
            }
            Action::Balance(ref left, ref right) => format!("{} == {}", self.sum(left), self.sum(right)),
            Action::Quotient { ref ratio, exact } => {
                self.ratio(ratio) + if exact || ratio.divisor == 1 { "" } else { " rounded down" }
            }
            Action::Counts { ref ratio, .. } => format!("each count up to {}", self.ratio(ratio)),

            Action::Spell(ref parts) => {
                let part = |part: &Spelt| match part {
                    Spelt::Marks(marks) => format!("{marks:?}"),
                    Spelt::Value(_, value) => self.name(*value),
                };
                format!("spell {}", Vec::from_iter(parts.iter().map(part)).join(" "))
            }
            Action::TextStart => "start of text".to_owned(),
            Action::TextEnd(text) => format!("end of {}", self.name(text)),
            Action::AfterRun { text, at, mark } => {
                format!("after each {mark:?} in {}", self.list(&[text, at]))
            }
            Action::AfterMarks { text, at, ref marks } => {
                format!("after {marks:?} in {}", self.list(&[text, at]))
            }
            Action::AfterText { text, at, other } => {
                format!("after {} in {}", self.name(other), self.list(&[text, at]))
            }
            Action::Distance { text, from, to } => format!("distance in {}", self.list(&[text, from, to])),
            Action::Cut { text, from, to } => format!("stretch of {}", self.list(&[text, from, to])),
            Action::AtEnd { text, at } => format!("{} ends {}", self.name(at), self.name(text)),
            Action::AcceptsRest { text, at, language } => {
                format!("language {} has the rest of {}", language.0, self.list(&[text, at]))
            }
            Action::Ends { text, at, language, .. } => {
                format!("each end of language {} in {}", language.0, self.list(&[text, at]))
            }
            Action::Parse { text, form: id, .. } => format!("parse {} as {}", self.name(text), form(id)),

            Action::Peek { ref bytes, .. } => format!("next is {}", byte_set(bytes)),
            Action::CanFollow(state) => format!("the text can follow state {state}"),
            Action::Ask { procedure, ref arguments, asker } => {
                let manner = if asker.is_none() { "quietly " } else { "" };
                format!("{manner}ask p{}({})", procedure.0, self.list(arguments))
            }
            Action::Rust { call, ref arguments } => {
                format!("{}({})", self.grammar.rust_calls[call].path, self.list(arguments))
            }
            Action::Relink { ref inputs, .. } => format!("as before for {}, or else", self.list(inputs)),
            Action::Exists { negated, .. } => if negated { "never" } else { "somehow" }.to_owned(),
        }
    }

    fn offset(&mut self, Offset { base, plus }: Offset) -> String {
        let base = match base {
            Base::Start => return plus.to_string(),
            Base::End => "end".to_owned(),
            Base::Place(place) => self.name(place),
        };
        if plus == 0 { base } else { format!("{base}{plus:+}") }
    }

    fn places(&mut self, list: Local, [from, to]: [Offset; 2], key: Option<&Key>) -> String {
        let key = key.map_or(String::new(), |key| {
            let (noun, method) = match key.method {
                Method::Scan => ("key", ""),
                Method::Links => ("key", " along links"),
                Method::Bindings => ("key", " along bindings"),
                Method::Index => ("key", " by index"),
                Method::Label => ("label", " by index"),
            };
            let item = key.item.map_or(String::new(), |field| format!(", giving field {field}"));
            format!(" with {noun} {}{method}{item}", self.name(key.sought))
        });
        format!("place of {}[{}..={}]{key}", self.name(list), self.offset(from), self.offset(to))
    }

    fn sum(&mut self, sum: &Sum) -> String {
        let term = |&(times, tally): &(u64, Local)| {
            if times == 1 { self.name(tally) } else { format!("{times} {}", self.name(tally)) }
        };
        let mut terms = Vec::from_iter(sum.terms.iter().map(term));
        if sum.constant > 0 || terms.is_empty() {
            terms.push(sum.constant.to_string());
        }
        terms.join(" + ")
    }

    fn ratio(&mut self, ratio: &Ratio) -> String {
        let difference = format!("{} - ({})", self.sum(&ratio.whole), self.sum(&ratio.part));
        if ratio.divisor == 1 { difference } else { format!("({difference}) / {}", ratio.divisor) }
    }
}

fn constant(constant: Constant) -> String {
    match constant {
        Constant::Small(number) => number.to_string(),
        Constant::Leaf(variant) => format!("#{variant}"),
        Constant::Empty => "[]".to_owned(),
    }
}

fn constants(constants: &[Constant]) -> String {
    Vec::from_iter(constants.iter().copied().map(constant)).join(", ")
}

fn class(chars: &[(char, char)]) -> String {
    match chars {
        [(first, last)] => format!("{first:?}..={last:?}"),
        _ => format!("a class of {} ranges", chars.len()),
    }
}

/// As a class of a regular expression, with `$` after it for the end of the text.
fn byte_set(bytes: &Bytes) -> String {
    let members =
        Vec::from_iter((0..=u8::MAX).filter(|&byte| bytes[usize::from(byte / 64)] >> (byte % 64) & 1 == 1));
    let ranges = members.chunk_by(|byte, next| next - byte == 1).map(|run| match run {
        [first, _, .., last] => format!("{}-{}", first.escape_ascii(), last.escape_ascii()),
        _ => run.escape_ascii().to_string(),
    });
    format!("[{}]{}", String::from_iter(ranges), if bytes[4] == 1 { " or $" } else { "" })
}
