//! Statements, tests and exits as Rust.

use super::names;
use super::ops::class_pattern;
use super::writer::{Writer, put};
use crate::blocks::{BlockId, Body, Condition, Exit, FunctionId, Route, ScopeId, Statement, Test};
use crate::grammar::{RuleId, RustId};
use crate::ir::messages::AskerId;
use crate::ir::ops::Local;

impl Writer<'_> {
    pub fn body(&mut self, body: &[Statement]) {
        let mut rest = body;
        while let Some(statement) = rest.first() {
            let written = self.batch(rest).or_else(|| self.tested_pop(rest)).unwrap_or_else(|| {
                self.statement(statement);
                1
            });
            rest = &rest[written..];
        }
    }

    /// `before { body } after`.
    pub fn braced(&mut self, before: &str, body: &Body, after: &str) {
        put!(self, "{before} {{");
        self.body(body);
        put!(self, "}}{after}");
    }

    /// Binds `pattern` to `value`, or else does `otherwise`.
    pub fn let_else(&mut self, pattern: &str, value: &str, otherwise: &Body) {
        self.braced(&format!("let {pattern} = {value} else"), otherwise, ";");
    }

    /// Does `otherwise` if something is `wrong`.
    pub fn unless(&mut self, wrong: &str, otherwise: &Body) {
        self.braced(&format!("if {wrong}"), otherwise, "");
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Define(op) => self.define(op),
            Statement::Relink { site, inputs, body, list } => {
                let (recipe, list) = (format!("{}, {}", site.0, self.slice(inputs)), self.name(*list));
                put!(self, "let {list} = match m.heap.relinked({recipe}) {{ Some(list) => list, None => {{");
                self.body(body);
                put!(self, "m.heap.keep_linked({recipe}, {list}); {list} }} }};");
            }
            Statement::Bind { parameters, arguments } => {
                put!(self, "let ({}) = ({});", self.list(parameters), self.list(arguments))
            }
            Statement::Do(command) => self.command(command),
            Statement::Test { test, otherwise } => self.test(test, otherwise),
            Statement::When { condition, then } => {
                let condition = self.condition(condition);
                self.braced(&format!("if {condition}"), then, "");
            }
            Statement::Scope { id, source, body } => {
                if let Some(source) = *source {
                    self.comment(|writer| writer.describe(source));
                }
                self.braced(&format!("{}:", scope(*id)), body, "");
            }
            Statement::Switch { on, arms } => self.switch(*on, arms),
            Statement::Loop { id, op, cursor, body } => self.each(*id, op, *cursor, body),
            Statement::Search { id, body, outputs, if_only, if_none } => {
                put!(self, "let mut found = None; {}: {{", scope(*id));
                self.body(body);
                if !if_only.is_empty() {
                    self.braced("if found.is_some()", if_only, "");
                }
                put!(self, "}}");
                let outputs = self.list(outputs);
                self.let_else(&format!("Some(({outputs}))"), "found", if_none);
            }
            Statement::Found { outputs, if_second } => {
                self.braced("if found.is_some()", if_second, "");
                put!(self, "found = Some(({}));", self.list(outputs));
            }
            Statement::Exit(exit) => self.exit(exit),
        }
    }

    fn describe(&self, (rule, alternative): (RuleId, usize)) -> String {
        let rule = &self.grammar.rules[rule];
        let has_others = rule.alternatives.len() > 1;
        let which = if has_others { format!(", alternative {}", alternative + 1) } else { String::new() };
        format!("{}: (line {}{which})", self.grammar.show(&rule.head), rule.place.line)
    }

    fn test(&mut self, test: &Test, otherwise: &Body) {
        match test {
            Test::Op(op) => self.test_op(op, otherwise),
            Test::Only { op, if_several } => self.only(op, if_several, otherwise),
            Test::Function { function, asker, arguments, results } => {
                let arguments = self.list(arguments);
                let call = self.call_function(*function, *asker, &arguments);
                self.results(results, &call, otherwise);
            }
            Test::Rust { call, arguments, results } => {
                let call = format!("{}(m, [{}])", self.rust_path(*call), self.list(arguments));
                self.results(results, &call, otherwise);
            }
            Test::Take(terminal) => self.unless(&format!("!m.take({terminal:?})"), otherwise),
            Test::TakeMarks(text) => {
                let take = format!("m.take_marks({})", self.name(*text));
                self.unless(&format!("!{}", self.checked(&take)), otherwise);
            }
            Test::TakeClass { chars, mark } => {
                let pattern = format!("Some({})", self.name(*mark));
                self.let_else(&pattern, &format!("m.take_class({})", class_pattern(chars)), otherwise);
            }
            Test::Claim => self.unless("!m.claim()", otherwise),
        }
    }

    fn call_function(&self, function: FunctionId, asker: Option<AskerId>, arguments: &str) -> String {
        let asker = asker.map_or("rt::NO_ASKER".to_owned(), |asker| asker.0.to_string());
        format!("{}(m, {asker}, {arguments})", names::function(function, self.blocks, self.program))
    }

    fn results(&mut self, results: &[Local], call: &str, otherwise: &Body) {
        let pattern = format!("Some([{}])", self.list(results));
        self.let_else(&pattern, &self.checked(call), otherwise);
    }

    fn rust_path(&self, id: RustId) -> String {
        let call = &self.grammar.rust_calls[id];
        if call.in_library { format!("rt::library::{}", call.path) } else { format!("rust_{}", id.0) }
    }

    fn condition(&mut self, condition: &Condition) -> String {
        match condition {
            Condition::IsNew(cursor) => format!("{}.number() == 0", self.name(*cursor)),
            Condition::IsPast { cursor, clause } => {
                format!("{}.number() > {}", self.name(*cursor), clause + 1)
            }
            Condition::HasRival { function, arguments } => {
                let arguments = self.operands(arguments).join(", ");
                format!("!::core::matches!({}, Ok(None))", self.call_function(*function, None, &arguments))
            }
            Condition::UsesTables => "m.uses_tables()".to_owned(),
            Condition::HasFailed { start, arguments } => {
                let recall = format!("m.has_failed({}, {})", names::number(*start), self.slice(arguments));
                self.checked(&recall)
            }
            Condition::HasSettledText => "m.has_settled_text()".to_owned(),
        }
    }

    fn exit(&mut self, exit: &Exit) {
        match exit {
            // The scope of a loop is its body.
            Exit::Break(id) => put!(self, "break {};", scope(*id)),
            Exit::Return(results) if self.in_function => {
                put!(self, "return Ok(Some([{}]));", self.list(results))
            }
            Exit::Return(results) => match results[..] {
                [] => put!(self, "return Flow::of(Value::ZERO);"),
                [only] => put!(self, "return Flow::of({});", self.name(only)),
                _ => put!(self, "return m.give_results([{}]);", self.list(results)),
            },
            Exit::Fail if self.in_function => put!(self, "return Ok(None);"),
            Exit::Fail => put!(self, "return Flow::NONE;"),
            Exit::Repeat(arguments) => {
                put!(self, "{} continue 'run;", set_registers(self.values(arguments), 0))
            }
            Exit::Jump { block, arguments, route } => {
                let arguments = self.operands(arguments);
                self.jump(*block, arguments, *route);
            }
            &Exit::Call { callee, asker, ref arguments, shortcut, then, ref saved, route, afloat } => {
                let pin = afloat.map_or(String::new(), |barrier| format!("m.pin({});", self.name(barrier)));
                let unwind = format!("m.unwind({}, {}); {pin}", names::number(then), self.slice(saved));
                let results = &self.blocks.blocks[then].parameters;
                self.native_call((callee, asker), arguments, shortcut, results, &unwind);
                let passed = [self.values(saved), self.values(results)].concat();
                self.jump(then, passed, route);
            }
            Exit::Pause { block, arguments } => {
                put!(
                    self,
                    "let next = m.pause({}, {}); return m.go(next);",
                    names::number(*block),
                    self.slice(arguments)
                );
            }
            Exit::Read { parameter, start, arguments, results } => {
                let start = names::number(*start);
                let read = format!(
                    "m.read_with(&READING, {parameter}, {start}, {}, {results})",
                    self.slice(arguments)
                );
                put!(self, "let next = {}; return m.go(next);", self.checked(&read));
            }
        }
    }

    fn jump(&mut self, block: BlockId, arguments: Vec<String>, route: Route) {
        let (label, first) = (names::number(block), self.first_register(block));
        match route {
            Route::Call => put!(self, "return {};", self.call(block, arguments)),
            Route::Unwind => put!(self, "return m.go_with({label}, &[{}]);", arguments.join(", ")),
            Route::Again => put!(self, "{} continue 'again;", set_registers(arguments, first)),
            Route::Forward => put!(self, "{} break 'before_{label};", set_registers(arguments, first)),
            Route::Back => {
                // What another block would be passed is live at the top of the loop, so an old value would be kept.
                let arguments = self.padded(block, arguments);
                let label = if self.takes_label(block) { format!("label = {label};") } else { String::new() };
                put!(self, "{} {label} continue 'run;", set_registers(arguments, 0))
            }
        }
    }

    fn native_call(
        &mut self,
        (callee, asker): (BlockId, Option<AskerId>),
        arguments: &[Local],
        shortcut: Option<FunctionId>,
        results: &[Local],
        unwind: &str,
    ) {
        let values = self.values(arguments);
        let mut call = if self.blocks.blocks[callee].grounded {
            format!("m.go_with({}, &[{}])", names::number(callee), values.join(", "))
        } else {
            self.call(callee, values)
        };
        let given = match results.len() {
            0 => "[]",
            1 => "[first]",
            _ => "m.results(first)",
        };
        let ask = asker.map_or(String::new(), |asker| format!("m.asker = {};", asker.0));
        call = format!(
            "{{ {ask} let Some(first) = {call}.result() else {{ {unwind} return Flow::NONE; }}; {given} }}"
        );
        if let Some(shortcut) = shortcut {
            let arguments = self.list(arguments);
            let shortcut = self.checked(&self.call_function(shortcut, None, &arguments));
            call = format!("match {shortcut} {{ Some(found) => found, None => {call} }}");
        }
        put!(self, "let [{}]: [Value; {}] = {call};", self.list(results), results.len());
    }
}

pub fn scope(id: ScopeId) -> String {
    format!("'s{}", id.0)
}

fn set_registers(values: Vec<String>, first: usize) -> String {
    (first..).zip(values).map(|(index, value)| format!("r{index} = {value}; ")).collect()
}
