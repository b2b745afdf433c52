//! The language of `equations.wg`, with 64-bit integers. A function may call itself and those before it.

use std::rc::Rc;

use super::{Result, Scanner, Write, fail};

type Operation = fn(i64, i64) -> i64;

enum Expr {
    Just(i64),
    Parameter(usize),
    Binary(Box<Expr>, Operation, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Call(usize, Vec<Expr>),
    Nil,
    Cons(Box<Expr>, Box<Expr>),
    Head(Box<Expr>),
    Tail(Box<Expr>),
    Null(Box<Expr>),
}

struct Parser<'a> {
    s: Scanner<'a>,
    functions: Vec<&'a str>,
    parameters: Vec<&'a str>,
}

impl<'a> Parser<'a> {
    fn list<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.s.eat(",") {
            items.push(item(self)?);
        }
        self.s.expect(")").map(|()| items)
    }

    fn equation(&mut self) -> Result<Expr> {
        self.functions.push(self.s.name()?);
        self.s.expect("(")?;
        self.parameters = self.list(|parser| parser.s.name())?;
        let body = self.after("=")?;
        self.parameters.clear();
        self.s.expect(";").map(|()| *body)
    }

    fn after(&mut self, token: &str) -> Result<Box<Expr>> {
        self.s.expect(token)?;
        Ok(self.expression()?.into())
    }

    fn expression(&mut self) -> Result<Expr> {
        if self.s.eat("If") {
            return Ok(Expr::If(self.expression()?.into(), self.after("Then")?, self.after("Else")?));
        }
        let left = self.sum()?;
        Ok(if self.s.eat("<") {
            Expr::Binary(left.into(), |left, right| (left < right).into(), self.sum()?.into())
        } else if self.s.eat("=") {
            Expr::Binary(left.into(), |left, right| (left == right).into(), self.sum()?.into())
        } else if self.s.eat(":") {
            Expr::Cons(left.into(), self.expression()?.into())
        } else {
            left
        })
    }

    fn sum(&mut self) -> Result<Expr> {
        let operations: [(&str, Operation); 2] = [("+", i64::wrapping_add), ("-", i64::wrapping_sub)];
        let mut left = self.operand()?;
        while let Some(&(_, operation)) = operations.iter().find(|(token, _)| self.s.eat(token)) {
            left = Expr::Binary(left.into(), operation, self.operand()?.into());
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Expr> {
        let prefixes = [("Head", Expr::Head as fn(_) -> _), ("Tail", Expr::Tail), ("Null", Expr::Null)];
        if self.s.at_number() {
            return Ok(Expr::Just(self.s.number()?.try_into()?));
        } else if self.s.eat("Nil") {
            return Ok(Expr::Nil);
        } else if let Some((_, make)) = prefixes.iter().find(|(token, _)| self.s.eat(token)) {
            return Ok(make(self.operand()?.into()));
        } else if self.s.eat("(") {
            let inner = self.expression()?;
            return self.s.expect(")").map(|()| inner);
        }
        let name = self.s.name()?;
        let place = |names: &[&str]| names.iter().position(|it| *it == name).ok_or("an unknown name");
        Ok(if self.s.eat("(") {
            Expr::Call(place(&self.functions)?, self.list(Self::expression)?)
        } else {
            Expr::Parameter(place(&self.parameters)?)
        })
    }
}

#[derive(Clone)]
enum Value {
    Integer(i64),
    Nil,
    Pair(Rc<(Value, Value)>),
}

struct Evaluator<'a> {
    bodies: &'a [Expr],
    /// The arguments of each call in progress.
    stack: Vec<Value>,
}

impl Evaluator<'_> {
    fn integer(&mut self, expr: &Expr, base: usize) -> i64 {
        let Value::Integer(value) = self.evaluate(expr, base) else { fail("not an integer") };
        value
    }

    fn pair(&mut self, expr: &Expr, base: usize) -> Rc<(Value, Value)> {
        let Value::Pair(pair) = self.evaluate(expr, base) else { fail("not a pair") };
        pair
    }

    fn evaluate(&mut self, expr: &Expr, base: usize) -> Value {
        match expr {
            Expr::Just(value) => Value::Integer(*value),
            Expr::Parameter(place) => self.stack[base + place].clone(),
            Expr::Binary(left, operation, right) => {
                Value::Integer(operation(self.integer(left, base), self.integer(right, base)))
            }
            Expr::If(condition, yes, no) => {
                let chosen = if self.integer(condition, base) != 0 { yes } else { no };
                self.evaluate(chosen, base)
            }
            Expr::Call(function, arguments) => {
                let top = self.stack.len();
                for argument in arguments {
                    let value = self.evaluate(argument, base);
                    self.stack.push(value);
                }
                let result = self.evaluate(&self.bodies[*function], top);
                self.stack.truncate(top);
                result
            }
            Expr::Nil => Value::Nil,
            Expr::Cons(head, tail) => {
                Value::Pair((self.evaluate(head, base), self.evaluate(tail, base)).into())
            }
            Expr::Head(list) => self.pair(list, base).0.clone(),
            Expr::Tail(list) => self.pair(list, base).1.clone(),
            Expr::Null(list) => Value::Integer(matches!(self.evaluate(list, base), Value::Nil).into()),
        }
    }
}

pub fn run(source: &str, out: &mut impl Write) -> Result<()> {
    let mut parser = Parser { s: Scanner::new(source), functions: Vec::new(), parameters: Vec::new() };
    let mut bodies = Vec::new();
    while parser.s.eat("Def") {
        bodies.push(parser.equation()?);
    }
    let shown = parser.after("Show")?;
    Ok(writeln!(out, "{}", Evaluator { bodies: &bodies, stack: Vec::new() }.integer(&shown, 0))?)
}
