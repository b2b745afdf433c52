//! Calls: of a function, as a jump, on the native stack, or with a frame.

use super::steps::Ending;
use super::*;
use crate::ir::procedure::{Call, Step};

impl<'a> Builder<'a> {
    /// Whether the callee is a function that comes back, and not the one in hand going round again.
    pub(super) fn returns_at_once(&self, site: Site, call: &Call) -> bool {
        self.program.procedures[call.procedure].control.function && call.procedure != site.id
    }

    pub(super) fn call_function(&mut self, site: Site, call: &Call) -> Body {
        let mut body = Vec::new();
        let mut otherwise = Vec::new();
        if let Manner::Token(expectation) = call.manner {
            let start = self.local("start", Kind::Place);
            body.extend([Command::Expect(expectation), Command::Position(start)].map(Statement::Do));
            otherwise.push(Statement::Do(Command::Rewind(start)));
        }
        otherwise.extend(self.predicate(site, call).map(|note| Statement::Do(Command::Refute(note))));
        otherwise.extend(site.failure());
        let test = Test::Function {
            function: self.function(call.procedure),
            asker: call.asker,
            arguments: call.arguments.clone(),
            results: call.results.clone(),
        };
        body.push(Statement::Test { test, otherwise });
        body
    }

    /// What a reading says if this predicate stops it.
    fn predicate(&self, site: Site, call: &Call) -> Option<Note> {
        if call.manner != Manner::Predicate || site.is_in_token() {
            return None;
        }
        let alley = self.program.procedures[call.procedure].alley?;
        Some(Note { alley, asker: Some(call.asker?), values: call.arguments.clone() })
    }

    pub(super) fn jump(&mut self, site: Site, callee: ProcId, arguments: &[Local]) -> Statement {
        let block = self.start(callee);
        let route = if self.blocks[block].grounded && !site.grounded { Route::Unwind } else { Route::Call };
        Statement::Exit(Exit::Jump { block, arguments: operands(arguments), route })
    }

    /// The call, and all that follows it.
    pub(super) fn call(&mut self, site: Site<'a>, call: &Call, rest: &[Step], ending: Ending) -> Body {
        let callee = &self.program.procedures[call.procedure];
        let arguments = call.arguments.clone();
        if callee.control.function {
            return vec![Statement::Exit(Exit::Repeat(arguments))];
        }
        // The asker is needed only to say that no clause applies.
        let always_applies = callee.clauses.last().is_some_and(|last| last.guard.is_empty())
            && !callee.calls().any(Call::gathers);
        let needs_asker = !callee.reads() && !always_applies && callee.control.sole_asker.is_none();
        let asker = call.asker.filter(|_| needs_asker);
        let mut commands = Vec::from_iter(asker.map(Command::Ask));
        let is_last = is_last(call, rest, ending);
        if is_last
            && call.manner == Manner::Plain
            && let Some(relay) = self.relay(site, call)
        {
            return commands.into_iter().map(Statement::Do).chain(relay).collect();
        }
        let start = self.start(call.procedure);
        if !is_last {
            let (then, saved) = self.after_call(site, call, rest, ending);
            if !uses_frames(site.procedure) {
                let shortcut =
                    if let Manner::Shortcut(it) = call.manner { Some(self.function(it)) } else { None };
                return vec![Statement::Exit(Exit::Call {
                    callee: start,
                    asker,
                    arguments,
                    shortcut,
                    then,
                    saved,
                    route: Route::Call,
                    afloat: site.afloat,
                })];
            }
            commands.push(Command::Push { then, saved });
        }
        commands.extend(self.predicate(site, call).map(Command::Suspect));
        let results = call.results.len();
        let barrier = if let Ending::Return(clause) = ending { clause.barrier } else { None };
        let mut exit = self.jump(site, call.procedure, &arguments);
        match call.manner {
            Manner::Text(parameter) => {
                exit = Statement::Exit(Exit::Read { parameter, start, arguments, results })
            }
            Manner::Token(expectation) => {
                commands.extend([Command::Expect(expectation), Command::Longest { results, barrier }]);
            }
            Manner::Memo => commands.push(Command::Table {
                start,
                reads: callee.reads(),
                ahead: callee.ahead,
                arguments,
                results,
                barrier,
            }),
            Manner::Plain | Manner::Predicate | Manner::Shortcut(_) => {}
        }
        commands.into_iter().map(Statement::Do).chain([exit]).collect()
    }

    /// The block that goes on after a call, and what it needs besides the results.
    fn after_call(
        &mut self,
        site: Site<'a>,
        call: &Call,
        rest: &[Step],
        ending: Ending,
    ) -> (BlockId, Vec<Local>) {
        let saved =
            Vec::from_iter(ending.live(rest).into_iter().filter(|local| !call.results.contains(local)));
        let site = Site { afloat: site.afloat, ..self.site(site.id) };
        let then = self.block(site, Role::AfterCall, saved.clone(), call.results.clone());
        self.blocks[then].body = self.steps(site, rest, ending);
        (then, saved)
    }
}

/// Whether the callee can answer the clause's own asker.
fn is_last(call: &Call, rest: &[Step], ending: Ending) -> bool {
    let gives_same_results = matches!(ending, Ending::Return(clause) if clause.results == call.results);
    gives_same_results && rest.iter().all(|step| *step == Step::Commit)
}
