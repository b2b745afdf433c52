//! Which clauses can never apply together, and so need no choice between them.
//!
//! Needs numbered guards. Leaves each clause with its rivals.

use super::numbering::without_asker;
use crate::forms::Constant;
use crate::ir::ops::{Action, Base, Bytes, Class, Local, Offset, Op, Sum};
use crate::ir::procedure::{Clause, Locals, Procedure};

/// What a guard makes sure of.
enum Fact {
    Variant(Local, u16),
    Among(Local, Vec<Constant>),
    /// A sum of tallies lies between two bounds, and leaves a remainder when it is divided.
    Count {
        terms: Vec<(Local, i128)>,
        least: i128,
        most: i128,
        divisor: i128,
        remainder: i128,
    },
    Length {
        list: Local,
        least: isize,
        most: isize,
    },
    Next(Bytes),
    Holds(Action),
    Never(Vec<Action>),
}

pub fn find_rivals(procedure: &mut Procedure, prove: bool) {
    let facts: Vec<Vec<Fact>> =
        procedure.clauses.iter().map(|it| if prove { facts(&it.guard) } else { Vec::new() }).collect();
    for (index, clause) in procedure.clauses.iter_mut().enumerate() {
        let is_rival = |&other: &usize| !contradict(&facts[index], &facts[other]);
        clause.rivals = if clause.commits_at_once() {
            Vec::new()
        } else {
            (index + 1..facts.len()).filter(is_rival).collect()
        };
    }
}

/// Whether the guards of two clauses of one procedure can never both hold.
pub fn are_apart(one: &Clause, other: &Clause) -> bool {
    contradict(&facts(&one.guard), &facts(&other.guard))
}

fn contradict(ours: &[Fact], theirs: &[Fact]) -> bool {
    excludes(ours, theirs) || excludes(theirs, ours)
}

fn facts(guard: &[Op]) -> Vec<Fact> {
    // What depends on a loop is not the same in two guards, though it has the same name.
    let (mut facts, mut chosen) = (Vec::new(), Locals::new());
    for op in guard {
        facts.push(Fact::Holds(without_asker(&op.action)));
        if op.class() == Class::Loop || op.inputs().iter().any(|input| chosen.contains(input)) {
            chosen.extend(&op.outputs);
            continue;
        }
        let none = Sum::default();
        match &op.action {
            &Action::IsVariant { node, variant } => facts.push(Fact::Variant(node, variant)),
            Action::Table { inputs, rows, total: false } => {
                let column = |index: usize| rows.iter().map(|row| row.0[index]).collect();
                facts.extend(
                    inputs.iter().enumerate().map(|(index, &input)| Fact::Among(input, column(index))),
                );
            }
            &Action::Room {
                list,
                from: Offset { base: Base::Start, plus },
                to: Offset { base: Base::End, plus: back },
                exact,
            } => {
                facts.push(Fact::Length {
                    list,
                    least: plus - back,
                    most: if exact { plus - back } else { isize::MAX },
                });
            }
            Action::Within(count, tally) => {
                let own = Sum { constant: 0, terms: vec![(1, *count)] };
                let most = tally.most.map(|most| most - tally.least);
                facts.push(difference(&own, &Sum { constant: tally.least, ..none }, most, tally.step));
            }
            Action::Balance(left, right) => facts.push(difference(left, right, Some(0), 1)),
            Action::Quotient { ratio, exact } => {
                facts.push(difference(
                    &ratio.whole,
                    &ratio.part,
                    None,
                    if *exact { ratio.divisor } else { 1 },
                ));
            }
            Action::Peek { bytes, follows: false, .. } => facts.push(Fact::Next(*bytes)),
            Action::Exists { ops, negated: true } => {
                facts.push(Fact::Never(ops.iter().map(|op| without_asker(&op.action)).collect()))
            }
            Action::Exists { ops, negated: false } => {
                facts.extend(ops.iter().map(|op| Fact::Holds(without_asker(&op.action))))
            }
            _ => {}
        }
    }
    facts
}

/// `whole - part` is a multiple of `divisor`, from zero to `most`.
fn difference(whole: &Sum, part: &Sum, most: Option<u64>, divisor: u64) -> Fact {
    let signed = |sum: &Sum, sign: i128| {
        sum.terms.iter().map(|&(times, local)| (local, sign * i128::from(times))).collect::<Vec<_>>()
    };
    let mut terms = [signed(whole, 1), signed(part, -1)].concat();
    terms.sort_unstable();
    let least = i128::from(part.constant) - i128::from(whole.constant);
    let (most, divisor) = (most.map_or(i128::MAX, |most| least + i128::from(most)), i128::from(divisor));
    if terms.first().is_some_and(|term| term.1 < 0) {
        terms.iter_mut().for_each(|term| term.1 = -term.1);
        return Fact::Count {
            terms,
            least: -most,
            most: -least,
            divisor,
            remainder: (-least).rem_euclid(divisor),
        };
    }
    Fact::Count { terms, least, most, divisor, remainder: least.rem_euclid(divisor) }
}

fn excludes(ours: &[Fact], theirs: &[Fact]) -> bool {
    let holds =
        |action: &Action| theirs.iter().any(|fact| matches!(fact, Fact::Holds(other) if other == action));
    ours.iter().any(|fact| match fact {
        Fact::Holds(_) => false,
        Fact::Never(actions) => actions.iter().all(holds),
        _ => theirs.iter().any(|other| contradicts(fact, other)),
    })
}

fn contradicts(one: &Fact, other: &Fact) -> bool {
    match (one, other) {
        (Fact::Variant(a, variant), Fact::Variant(b, another)) => a == b && variant != another,
        (Fact::Variant(a, variant), Fact::Among(b, values)) => {
            a == b && !values.contains(&Constant::Leaf(*variant))
        }
        (Fact::Among(a, values), Fact::Among(b, others)) => {
            a == b && !values.iter().any(|value| others.contains(value))
        }
        (Fact::Length { list: a, most, .. }, Fact::Length { list: b, least, .. }) => a == b && most < least,
        (Fact::Next(bytes), Fact::Next(others)) => {
            bytes.iter().zip(others).all(|(ours, theirs)| ours & theirs == 0)
        }
        (
            Fact::Count { terms: a, most, divisor, remainder, .. },
            Fact::Count { terms: b, least, divisor: by, remainder: left, .. },
        ) => a == b && (most < least || divisor == by && remainder != left),
        _ => false,
    }
}
