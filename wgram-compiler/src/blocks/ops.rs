//! Matches as statements: finding the first way, or a way and whether there is another.

use super::*;
use crate::ir::ops::{Action, Class, Op};
use crate::ir::procedure::Locals;

/// How a choice comes back into a search.
pub struct Retry {
    pub search: BlockId,
    after_choice: BlockId,
    grounded: bool,
    /// What the search needs.
    values: Vec<Local>,
    /// One for the clause, and one for each loop.
    pub cursors: Vec<Local>,
}

/// What to do with each way that the ops match, given the rounds that their loops are in.
type Found<'f> = Box<dyn FnOnce(&[Local]) -> Body + 'f>;

pub fn loops(ops: &[Op]) -> usize {
    ops.iter().filter(|op| op.class() == Class::Loop).count()
}

impl Retry {
    fn arguments(&self, cursor: usize, rounds: &[Local]) -> Vec<Operand> {
        let mut arguments = operands(&self.values);
        arguments.push(Operand::Number(cursor as u32));
        arguments.extend(operands(rounds));
        arguments.resize(self.values.len() + self.cursors.len(), Operand::Number(0));
        arguments
    }

    pub fn begin(&self) -> Statement {
        Statement::Exit(Exit::Jump {
            block: self.search,
            arguments: self.arguments(0, &[]),
            route: Route::Call,
        })
    }

    /// In the clause `current`, leaves a choice that starts at `next`, with its loops at `rounds`.
    pub fn choose(&self, current: usize, next: usize, rounds: &[Local]) -> Body {
        let mut body = Vec::new();
        if !self.grounded {
            // A guard has no effect, so it can be tried again once the native calls have unwound.
            let arguments = self.arguments(current + 1, &[]);
            let again = Statement::Exit(Exit::Jump { block: self.search, arguments, route: Route::Unwind });
            body.push(Statement::When { condition: Condition::IsNew(self.cursors[0]), then: vec![again] });
        }
        let saved = self.arguments(next + 1, rounds);
        body.push(Statement::Do(Command::Choose { then: self.after_choice, saved, afloat: false }));
        body
    }

    /// Leaves a choice that starts at the clause `next`, without unwinding.
    pub fn choose_afloat(&self, next: usize) -> Body {
        let saved = self.arguments(next + 1, &[]);
        vec![Statement::Do(Command::Choose { then: self.after_choice, saved, afloat: true })]
    }
}

impl<'a> Builder<'a> {
    /// The blocks of a search over `values`. The search's own body is left to be filled in.
    pub(super) fn retry(&mut self, site: Site, values: Vec<Local>, loops: usize) -> Retry {
        let cursors: Vec<Local> = (0..=loops).map(|_| self.local("from", Kind::Cursor)).collect();
        let all = [&values[..], &cursors].concat();
        let search = self.block(site, Role::Search, Vec::new(), all.clone());
        let after_choice =
            self.block(Site { grounded: true, ..site }, Role::AfterChoice, all.clone(), Vec::new());
        let jump = Exit::Jump { block: search, arguments: operands(&all), route: Route::Call };
        // A pause goes on in the search, past this checkpoint. So the step is counted first, and only once.
        let count =
            [Command::StepAside, Command::Checkpoint { block: search, arguments: all }, Command::Unstep];
        self.blocks[after_choice].body =
            count.into_iter().map(Statement::Do).chain([Statement::Exit(jump)]).collect();
        Retry { search, after_choice, grounded: site.grounded, values, cursors }
    }

    /// Ops that have no loop.
    pub(super) fn ops(&mut self, site: Site<'a>, ops: &[Op], fail: &Body) -> Body {
        let mut body = Vec::new();
        for op in ops {
            self.op(site, op, fail, &mut body);
        }
        body
    }

    fn op(&mut self, site: Site<'a>, op: &Op, fail: &Body, body: &mut Body) {
        if let Action::Relink { site: id, ref inputs, ref ops } = op.action {
            let making = self.ops(site, ops, fail);
            return body.push(Statement::Relink {
                site: id,
                inputs: inputs.clone(),
                body: making,
                list: op.outputs[0],
            });
        }
        // Even a text that is known to be a value goes through the parser, which gives an option.
        if op.class() == Class::Definition && !matches!(op.action, Action::Parse { .. }) {
            body.push(Statement::Define(op.clone()));
            return;
        }
        let mut otherwise = fail.clone();
        let results = op.outputs.clone();
        let test = match &op.action {
            Action::Exists { ops, negated } => return body.extend(self.exists(site, ops, *negated, fail)),
            Action::Ask { procedure, arguments, asker } => {
                let function = self.function(*procedure);
                Test::Function { function, asker: *asker, arguments: arguments.clone(), results }
            }
            Action::Rust { call, arguments } => {
                Test::Rust { call: *call, arguments: arguments.clone(), results }
            }
            Action::OnlyPlace { .. } => {
                let general =
                    site.procedure.control.general.expect("only a special version expects one match");
                let jump = self.jump(site, general, &site.procedure.parameters);
                Test::Only { op: op.clone(), if_several: vec![Statement::Do(Command::Unstep), jump] }
            }
            &Action::Peek { expectation: Some(expectation), .. } => {
                if site.is_in_token() {
                    otherwise.insert(0, Statement::Do(Command::ExpectInToken(expectation)));
                } else {
                    body.push(Statement::Do(Command::Expect(expectation)));
                }
                Test::Op(op.clone())
            }
            _ => Test::Op(op.clone()),
        };
        body.push(Statement::Test { test, otherwise });
    }

    fn exists(&mut self, site: Site<'a>, ops: &[Op], negated: bool, fail: &Body) -> Body {
        let id = self.scope();
        let leave = vec![Statement::Exit(Exit::Break(id))];
        if !negated {
            let body = self.first_match(site, ops, fail, leave);
            return vec![Statement::Scope { id, source: None, body }];
        }
        // The step puts later blind alleys beyond any that were met inside.
        let step = Statement::Do(Command::Step);
        let body = self.first_match(site, ops, &leave, [std::slice::from_ref(&step), fail].concat());
        vec![Statement::Scope { id, source: None, body }, step]
    }

    /// Does `then`, which ends in an exit, for the first way that the ops match.
    pub(super) fn first_match(&mut self, site: Site<'a>, ops: &[Op], fail: &Body, then: Body) -> Body {
        let mut body = self.nest(site, ops, fail, (&[], Vec::new()), Box::new(|_| then));
        if loops(ops) > 0 {
            body.extend(fail.clone());
        }
        body
    }

    /// Finds a way from where a choice left off, and leaves one if there is another way, or else does `if_only`.
    pub(super) fn next_match(
        &mut self,
        site: Site<'a>,
        ops: &[Op],
        live: &Locals,
        (retry, clause): (&Retry, usize),
        if_only: Body,
        fail: &Body,
    ) -> Statement {
        let id = self.scope();
        let outputs = ops.iter().flat_map(|op| &op.outputs).filter(|output| live.contains(output));
        let outputs: Vec<Local> = outputs.copied().collect();
        let found = |rounds: &[Local]| {
            let mut if_second = retry.choose(clause, clause, rounds);
            if_second.push(Statement::Exit(Exit::Break(id)));
            vec![Statement::Found { outputs: outputs.clone(), if_second }]
        };
        let body = self.nest(site, ops, fail, (&retry.cursors[1..], Vec::new()), Box::new(found));
        Statement::Search { id, body, outputs, if_only, if_none: fail.clone() }
    }

    /// Each loop round all that follows it. `starts` has a cursor for each, or none; `rounds` those of the loops outside.
    fn nest(
        &mut self,
        site: Site<'a>,
        ops: &[Op],
        fail: &Body,
        (starts, mut rounds): (&[Local], Vec<Local>),
        found: Found,
    ) -> Body {
        let first_loop = ops.iter().position(|op| op.class() == Class::Loop).unwrap_or(ops.len());
        let mut body = self.ops(site, &ops[..first_loop], fail);
        let Some((op, rest)) = ops[first_loop..].split_first() else {
            body.extend(found(&rounds));
            return body;
        };
        let cursor = starts.get(rounds.len()).map(|&start| {
            let is_own_round = matches!(op.action, Action::Places { .. });
            Cursor {
                start,
                round: if is_own_round { op.outputs[0] } else { self.local("round", Kind::Place) },
            }
        });
        rounds.extend(cursor.map(|cursor| cursor.round));
        let id = self.scope();
        let inner = self.nest(site, rest, &vec![Statement::Exit(Exit::Break(id))], (starts, rounds), found);
        body.push(Statement::Loop { id, op: op.clone(), cursor, body: inner });
        body
    }
}
