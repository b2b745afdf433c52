//! The body of a clause. Wherever the machine may have to come back, what follows is a block of its own.

use super::ops::loops;
use super::*;
use crate::grammar::Reach;
use crate::ir::ops::{Op, has_loop};
use crate::ir::procedure::{Blame, Clause, Locals, Step, needed};

/// What comes after the last step.
#[derive(Clone, Copy)]
pub enum Ending<'a> {
    Return(&'a Clause),
    /// The members of a `not` have a derivation.
    Refute(Local, &'a Blame),
    /// The members of an `error` have written its message.
    Report,
}

impl Ending<'_> {
    /// The locals that are needed before `steps`, which this ends.
    pub fn live(self, steps: &[Step]) -> Locals {
        let after = match self {
            Ending::Return(clause) => clause.results.iter().copied().collect(),
            Ending::Refute(barrier, blame) => blame.values.iter().copied().chain([barrier]).collect(),
            Ending::Report => Locals::new(),
        };
        needed(steps, after)
    }
}

/// Notes what is to blame, and fails.
fn fail(site: Site, blame: Option<&Blame>) -> Body {
    // A token fails as a whole, and a shortcut's failure means nothing.
    let is_noted = !site.is_in_token() && !site.procedure.control.is_shortcut;
    let note = blame.filter(|_| is_noted).map(|blame| {
        let note = Note { alley: blame.alley, asker: Some(blame.asker), values: blame.values.clone() };
        Statement::Do(if site.procedure.reads() { Command::Refute(note) } else { Command::BlindAlley(note) })
    });
    note.into_iter().chain(site.failure()).collect()
}

/// A member in Rust counts its step only if it fails, to be as deep as if it had been asked.
fn fail_member(site: Site, blame: Option<&Blame>) -> Body {
    let mut body = fail(site, blame);
    if matches!(body[0], Statement::Do(Command::BlindAlley(_))) {
        body.insert(0, Statement::Do(Command::Step));
    }
    body
}

impl<'a> Builder<'a> {
    pub(super) fn steps(&mut self, mut site: Site<'a>, mut steps: &[Step], ending: Ending) -> Body {
        let mut body = Vec::new();
        while let [step, rest @ ..] = steps {
            let end = match step {
                Step::Not { .. } | Step::Error(_) if !site.grounded => self.ground(site, steps, ending),
                Step::Not { barrier, steps, blame } => {
                    self.not(site, (steps, Ending::Refute(*barrier, blame)), *barrier, (rest, ending))
                }
                Step::Error(steps) => {
                    body.push(Statement::Do(Command::BeginError));
                    self.steps(site, steps, Ending::Report)
                }
                Step::Match { ops, blame } if has_loop(ops) => {
                    self.search(site, ops, blame.as_ref(), steps, ending)
                }
                Step::Call(call) if !self.returns_at_once(site, call) => self.call(site, call, rest, ending),
                Step::Rust { call, .. } if self.grammar.rust_calls[*call].reach == Reach::Effect => {
                    self.effect(site, steps, ending)
                }
                Step::Fail => fail(site, None),
                _ => {
                    self.step(site, step, &mut body);
                    site.afloat = site.afloat.filter(|&barrier| *step != Step::Cut(barrier));
                    steps = rest;
                    continue;
                }
            };
            body.extend(end);
            return body;
        }
        match ending {
            Ending::Return(clause) => body.push(Statement::Exit(Exit::Return(clause.results.clone()))),
            Ending::Refute(barrier, blame) => {
                body.push(Statement::Do(Command::EndNot(barrier)));
                body.extend(fail(site, Some(blame)));
            }
            Ending::Report => {
                body.push(Statement::Do(Command::EndError));
                body.extend(fail(site, None));
            }
        }
        body
    }

    /// A step that the machine never has to come back to.
    fn step(&mut self, site: Site<'a>, step: &Step, body: &mut Body) {
        let test = |test, otherwise| Statement::Test { test, otherwise };
        let unread = |expectation| {
            let expect = if site.is_in_token() { Command::ExpectInToken } else { Command::Expect };
            vec![Statement::Do(expect(expectation)), Statement::Exit(Exit::Fail)]
        };
        let statement = match *step {
            Step::Commit => return,
            Step::Match { ref ops, ref blame } => {
                let calls_rust = ops.iter().any(|op| matches!(op.action, Action::Rust { .. }));
                let fail = if calls_rust { fail_member } else { fail }(site, blame.as_ref());
                return body.extend(self.ops(site, ops, &fail));
            }
            Step::Call(ref call) => return body.extend(self.call_function(site, call)),
            Step::Rust { call, ref arguments, ref results, ref blame } => {
                let rust = Test::Rust { call, arguments: arguments.clone(), results: results.clone() };
                test(rust, fail_member(site, blame.as_ref()))
            }
            Step::Claim => test(Test::Claim, fail(site, None)),
            Step::Read { seen: true, .. } => Statement::Do(Command::Pass),
            Step::Read { ref terminal, expectation, .. } => {
                test(Test::Take(terminal.clone()), unread(expectation))
            }
            Step::ReadClass { ref chars, mark, expectation } => {
                test(Test::TakeClass { chars: chars.clone(), mark }, unread(expectation))
            }
            Step::ReadMarks(text) => test(Test::TakeMarks(text), fail(site, None)),
            Step::Skip if self.skips_white_space => Statement::Do(Command::SkipWhiteSpace),
            Step::Skip => Statement::Do(Command::Skip),
            Step::Write(ref terminal) => Statement::Do(Command::Write(terminal.clone())),
            Step::WriteMarks(text) => Statement::Do(Command::WriteMarks(text)),
            Step::Barrier(barrier) => Statement::Do(Command::Barrier(barrier)),
            Step::Cut(barrier) => Statement::Do(Command::Cut(barrier)),
            Step::Locate(place) => Statement::Do(Command::Locate(place)),
            Step::Not { .. } | Step::Error(_) | Step::Fail => unreachable!("it ends its block"),
        };
        body.push(statement);
    }

    /// Unwinds, and goes on with the steps.
    fn ground(&mut self, site: Site<'a>, steps: &[Step], ending: Ending) -> Body {
        let site = Site { grounded: true, ..site };
        let live = Vec::from_iter(ending.live(steps));
        let block = self.block(site, Role::Rest, Vec::new(), live.clone());
        self.blocks[block].body = self.steps(site, steps, ending);
        vec![Statement::Exit(Exit::Jump { block, arguments: operands(&live), route: Route::Unwind })]
    }

    fn not(
        &mut self,
        site: Site<'a>,
        inner: (&[Step], Ending),
        barrier: Local,
        rest: (&[Step], Ending),
    ) -> Body {
        let saved = Vec::from_iter(rest.1.live(rest.0));
        let then = self.block(site, Role::AfterChoice, saved.clone(), Vec::new());
        self.blocks[then].body = self.steps(site, rest.0, rest.1);
        let mut body =
            vec![Statement::Do(Command::Barrier(barrier)), Statement::Do(Command::Negate { then, saved })];
        body.extend(self.steps(site, inner.0, inner.1));
        body
    }

    /// The first of `steps` is the match `ops`, which may have several ways.
    fn search(
        &mut self,
        site: Site<'a>,
        ops: &[Op],
        blame: Option<&Blame>,
        steps: &[Step],
        ending: Ending,
    ) -> Body {
        let retry = self.retry(site, Vec::from_iter(ending.live(steps)), loops(ops));
        let live = ending.live(&steps[1..]);
        let mut body = vec![self.next_match(site, ops, &live, (&retry, 0), Vec::new(), &fail(site, blame))];
        body.extend(self.steps(site, &steps[1..], ending));
        self.blocks[retry.search].body = body;
        vec![retry.begin()]
    }

    /// The first of `steps` is an effect. Text is passed on before it, so that a prompt shows before input is read.
    fn effect(&mut self, site: Site<'a>, steps: &[Step], ending: Ending) -> Body {
        let live = Vec::from_iter(ending.live(steps));
        let block = self.block(site, Role::Rest, Vec::new(), live.clone());
        let mut body = Vec::new();
        self.step(site, &steps[0], &mut body);
        body.extend(self.steps(site, &steps[1..], ending));
        self.blocks[block].body = body;
        let jump = Exit::Jump { block, arguments: operands(&live), route: Route::Call };
        let pause = Statement::Exit(Exit::Pause { block, arguments: live });
        vec![
            Statement::When { condition: Condition::HasSettledText, then: vec![pause] },
            Statement::Exit(jump),
        ]
    }
}
