//! The languages of the examples `abc`, `wren` and `blocks`, which share a tree and its walker.
//!
//! They go as far as the workloads need: integers have 64 bits, context conditions are not checked, and there is no
//! input, no boolean variable, and no parameter but by value.

pub mod abc;
pub mod blocks;
mod expressions;
pub mod wren;

use super::{Result, Write, fail};

#[derive(Clone, Copy)]
enum Op {
    Plus,
    Minus,
    Times,
    Over,
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

/// A variable of the innermost active block at some level of nesting.
#[derive(Clone, Copy)]
struct Place {
    level: usize,
    slot: usize,
}

enum Expr {
    Number(i64),
    Variable(Place),
    Binary(Box<Expr>, Op, Box<Expr>),
    Call(usize, Vec<Expr>),
}

enum Statement {
    Set(Place, Expr),
    Write(Expr),
    If(Expr, Vec<Statement>, Vec<Statement>),
    While(Expr, Vec<Statement>),
}

/// Its slots are its result, its parameters and its variables.
#[derive(Default)]
struct Routine {
    level: usize,
    slots: usize,
    body: Vec<Statement>,
}

impl Op {
    fn apply(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Op::Plus => left.checked_add(right),
            Op::Minus => left.checked_sub(right),
            Op::Times => left.checked_mul(right),
            Op::Over => left.checked_div(right),
            Op::Less => Some((left < right).into()),
            Op::AtMost => Some((left <= right).into()),
            Op::Equal => Some((left == right).into()),
            Op::Unequal => Some((left != right).into()),
            Op::AtLeast => Some((left >= right).into()),
            Op::Greater => Some((left > right).into()),
        }
    }
}

struct Walker<'a, W> {
    routines: &'a [Routine],
    slots: Vec<Option<i64>>,
    /// For each level, where the slots of its innermost active block start.
    display: Vec<usize>,
    out: &'a mut W,
}

impl<W: Write> Walker<'_, W> {
    fn evaluate(&mut self, expr: &Expr) -> i64 {
        let value = match expr {
            Expr::Number(value) => Some(*value),
            Expr::Variable(place) => self.slots[self.display[place.level] + place.slot],
            Expr::Binary(left, op, right) => op.apply(self.evaluate(left), self.evaluate(right)),
            Expr::Call(routine, arguments) => self.call(&self.routines[*routine], arguments),
        };
        value.unwrap_or_else(|| fail("an expression has no value"))
    }

    fn call(&mut self, routine: &Routine, arguments: &[Expr]) -> Option<i64> {
        let base = self.slots.len();
        self.slots.push(None);
        for argument in arguments {
            let value = self.evaluate(argument);
            self.slots.push(Some(value));
        }
        self.slots.resize(base + routine.slots, None);
        let outer = std::mem::replace(&mut self.display[routine.level], base);
        self.execute(&routine.body);
        self.display[routine.level] = outer;
        let result = self.slots[base];
        self.slots.truncate(base);
        result
    }

    fn execute(&mut self, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Set(place, expr) => {
                    let value = self.evaluate(expr);
                    self.slots[self.display[place.level] + place.slot] = Some(value);
                }
                Statement::Write(expr) => {
                    let value = self.evaluate(expr);
                    writeln!(self.out, "{value}").unwrap_or_else(|error| fail(&error.to_string()));
                }
                Statement::If(condition, yes, no) => {
                    let chosen = if self.evaluate(condition) != 0 { yes } else { no };
                    self.execute(chosen);
                }
                Statement::While(condition, body) => {
                    while self.evaluate(condition) != 0 {
                        self.execute(body);
                    }
                }
            }
        }
    }
}

/// Runs the main program, and gives the last values of its variables.
fn walk(main: &Routine, routines: &[Routine], out: &mut impl Write) -> Vec<Option<i64>> {
    let display = vec![0; routines.len() + 1];
    let mut walker = Walker { routines, slots: vec![None; main.slots], display, out };
    walker.execute(&main.body);
    walker.slots
}
