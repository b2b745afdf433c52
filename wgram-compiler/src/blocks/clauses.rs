//! Choosing a clause. Neighbours share the tests that they start with, and tests of a variant are a switch.

use super::ops::{Retry, loops};
use super::steps::Ending;
use super::*;
use crate::forms::Shape;
use crate::ir::ops::{Action, Class, Op, has_loop};
use crate::ir::procedure::{Call, Clause, Step, needed};

/// What to do in a clause, given its index, the rest of its guard, and how to fail that.
type Leaf<'l, 'a> = &'l dyn Fn(&mut Builder<'a>, usize, &[Op], &Body) -> Body;

impl<'a> Builder<'a> {
    /// Tries the clauses, in a block that a choice can come back to if one may be left.
    pub(super) fn clauses_or_search(&mut self, site: Site<'a>) -> Body {
        let choosing = site.procedure.clauses.iter().filter(|clause| clause.chooses());
        let Some(most_loops) = choosing.map(|clause| loops(&clause.guard)).max() else {
            return self.clauses(site, None);
        };
        let retry = self.retry(site, site.procedure.parameters.clone(), most_loops);
        self.blocks[retry.search].body = self.clauses(site, Some(&retry));
        vec![retry.begin()]
    }

    /// Tries the clauses, and fails if none applies.
    pub(super) fn clauses(&mut self, site: Site<'a>, retry: Option<&Retry>) -> Body {
        let procedure = site.procedure;
        let all: Vec<usize> = (0..procedure.clauses.len()).collect();
        let leaf: Leaf = &|builder, index, guard, fail| builder.clause(site, index, guard, fail, retry);
        let mut body = self.branches(site, &all, 0, leaf);
        if let Some(alley) = procedure.alley.filter(|_| !procedure.reads()) {
            let note =
                Note { alley, asker: procedure.control.sole_asker, values: procedure.parameters.clone() };
            body.extend(only_calls_rust(procedure).then_some(Statement::Do(Command::Step)));
            body.push(Statement::Do(Command::BlindAlley(note)));
        }
        if let Some(expectation) = procedure.control.expectation.filter(|_| site.is_in_token()) {
            body.push(Statement::Do(Command::ExpectInToken(expectation)));
        }
        body.push(Statement::Exit(Exit::Fail));
        body
    }

    /// The clauses `indices` have passed the first `depth` ops of their guards.
    fn branches(&mut self, site: Site<'a>, indices: &[usize], depth: usize, leaf: Leaf<'_, 'a>) -> Body {
        let next = |index: usize| shareable(&site.procedure.clauses[index], depth);
        let program = self.program;
        let variant = |alike: &[usize]| case(next(alike[0])?, program);
        let test_one_node = |one: &&[usize], other: &&[usize]| {
            variant(one).zip(variant(other)).is_some_and(|(one, other)| one.0 == other.0)
        };
        let start_alike = |&one: &usize, &other: &usize| next(one).is_some() && next(one) == next(other);
        let alikes: Vec<&[usize]> = indices.chunk_by(start_alike).collect();
        let mut body = Vec::new();
        for run in alikes.chunk_by(test_one_node) {
            let Some((on, _)) = variant(run[0]).filter(|_| run.len() > 1) else {
                body.push(self.branch(site, run[0], depth, leaf));
                continue;
            };
            let mut arms: Vec<(u16, Vec<usize>)> = Vec::new();
            for &alike in run {
                let Some((_, variant)) = variant(alike) else { continue };
                match arms.iter_mut().find(|arm| arm.0 == variant) {
                    Some(arm) => arm.1.extend(alike),
                    None => arms.push((variant, alike.to_vec())),
                }
            }
            let arms =
                arms.iter().map(|(variant, arm)| (*variant, self.branches(site, arm, depth + 1, leaf)));
            body.push(Statement::Switch { on, arms: arms.collect() });
        }
        body
    }

    /// One clause, or several whose guards go on alike.
    fn branch(&mut self, site: Site<'a>, alike: &[usize], depth: usize, leaf: Leaf<'_, 'a>) -> Statement {
        let id = self.scope();
        let fail = vec![Statement::Exit(Exit::Break(id))];
        let clauses = &site.procedure.clauses;
        let first = &clauses[alike[0]];
        if let [index] = *alike {
            let body = leaf(self, index, &first.guard[depth..], &fail);
            return Statement::Scope { id, source: first.source, body };
        }
        let is_shared = |&place: &usize| {
            let op = shareable(first, place);
            op.is_some() && alike.iter().all(|&index| clauses[index].guard.get(place) == op)
        };
        let end = depth + (depth..).take_while(is_shared).count();
        let mut body = self.ops(site, &first.guard[depth..end], &fail);
        body.extend(self.branches(site, alike, end, leaf));
        Statement::Scope { id, source: None, body }
    }

    fn clause(
        &mut self,
        site: Site<'a>,
        index: usize,
        guard: &[Op],
        fail: &Body,
        retry: Option<&Retry>,
    ) -> Body {
        let clause = &site.procedure.clauses[index];
        let mut body = Vec::new();
        if let Some(retry) = retry.filter(|_| can_be_passed_over(site.procedure, index)) {
            let condition = Condition::IsPast { cursor: retry.cursors[0], clause: index as u32 };
            body.push(Statement::When { condition, then: fail.clone() });
        }
        body.extend(clause.barrier.map(|barrier| Statement::Do(Command::Barrier(barrier))));
        // A clause that gathers only asks for the rule, whose own clauses are the uses.
        let gathers = clause.body.first().and_then(Step::as_call).is_some_and(Call::gathers);
        let mut rest = Vec::from_iter(
            clause
                .source
                .filter(|_| !gathers)
                .map(|(rule, alternative)| Statement::Do(Command::Use(rule, alternative))),
        );
        let afloat = self.afloat(site, clause);
        rest.extend(self.steps(Site { afloat, ..site }, &clause.body, Ending::Return(clause)));
        let Some(retry) = retry.filter(|_| clause.chooses()) else {
            body.extend(self.first_match(site, guard, fail, rest));
            return body;
        };
        let choose_rival = self.choose_rival(site, index, retry);
        if has_loop(guard) {
            let live = needed(&clause.body, clause.results.iter().copied().collect());
            body.push(self.next_match(site, guard, &live, (retry, index), choose_rival, fail));
        } else {
            body.extend(self.ops(site, guard, fail));
            body.extend(choose_rival);
        }
        body.extend(rest);
        body
    }

    /// Leaves a choice for the later clauses, if one of them may apply.
    fn choose_rival(&mut self, site: Site<'a>, index: usize, retry: &Retry) -> Body {
        let clause = &site.procedure.clauses[index];
        let Some(&rival) = clause.rivals.first() else { return Vec::new() };
        let choose = match self.afloat(site, clause) {
            Some(_) => retry.choose_afloat(rival),
            None => retry.choose(index, rival, &[]),
        };
        if !can_look_ahead(site.procedure, clause) {
            return choose;
        }
        let mut arguments = vec![Operand::Number(rival as u32 + 1)];
        arguments.extend(operands(&site.procedure.parameters));
        let condition = Condition::HasRival { function: self.look_ahead(site), arguments };
        vec![Statement::When { condition, then: choose }]
    }

    /// The function that says whether any clause applies, from a given one on.
    fn look_ahead(&mut self, site: Site<'a>) -> FunctionId {
        if let Some(&function) = self.look_ahead_of.get(&site.id) {
            return function;
        }
        let procedure = site.procedure;
        let asking =
            procedure.clauses.iter().filter(|clause| clause.chooses() && can_look_ahead(procedure, clause));
        let mut rivals: Vec<usize> = asking.flat_map(|clause| &clause.rivals).copied().collect();
        rivals.sort_unstable();
        rivals.dedup();
        let cursor = self.local("from", Kind::Cursor);
        let mut body = self.branches(site, &rivals, 0, &|builder, index, guard, fail| {
            let condition = Condition::IsPast { cursor, clause: index as u32 };
            let mut body = vec![Statement::When { condition, then: fail.clone() }];
            body.extend(builder.first_match(
                site,
                guard,
                fail,
                vec![Statement::Exit(Exit::Return(Vec::new()))],
            ));
            body
        });
        body.push(Statement::Exit(Exit::Fail));
        let function = self.functions.push(Function {
            procedure: site.id,
            looks_ahead: true,
            parameters: [&[cursor], &procedure.parameters[..]].concat(),
            results: 0,
            is_small: false,
            may_give_up: false,
            repeats: false,
            body,
        });
        self.look_ahead_of.insert(site.id, function);
        function
    }
}

/// What an op looks at and what it wants there, if it can be an arm of a switch.
fn case(op: &Op, program: &Program) -> Option<(Scrutinee, u16)> {
    if let Action::IsVariant { node, variant } = op.action {
        return Some((Scrutinee::Variant(node), variant));
    }
    let (value, number) = op.only_number()?;
    let Kind::Value(form) = program.locals[value].kind else { return None };
    matches!(program.forms[form].shape, Shape::Finite(_)).then_some((Scrutinee::Number(value), number))
}

/// An op of a guard, unless it is a loop: each clause has to go round its own.
fn shareable(clause: &Clause, place: usize) -> Option<&Op> {
    clause.guard.get(place).filter(|op| op.class() != Class::Loop)
}

/// Whether a choice can come back to a clause after this one.
fn can_be_passed_over(procedure: &Procedure, index: usize) -> bool {
    procedure.clauses.iter().enumerate().any(|(place, clause)| {
        let comes_back_later = place > index || clause.rivals.first().is_some_and(|&rival| rival > index);
        clause.chooses() && comes_back_later
    })
}

/// A rival that tests no more than the clause has is sure to apply, so there would be nothing to find out.
fn can_look_ahead(procedure: &Procedure, clause: &Clause) -> bool {
    let tests_more =
        |rival: &Clause| rival.guard.iter().any(|op| op.class() == Class::Loop || !clause.guard.contains(op));
    clause.rivals.iter().all(|&rival| tests_more(&procedure.clauses[rival]))
}
