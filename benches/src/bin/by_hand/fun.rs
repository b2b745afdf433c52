//! The language of `fun.wg`.

use super::{Op, Result, Scanner, Write, fail};
use std::rc::Rc;

/// A name is resolved to the argument of an enclosing function, or to that function itself,
/// so many frames out.
enum Term {
    Num(u64),
    Argument(usize),
    Itself(usize),
    Binary(Box<Term>, Op, Box<Term>),
    Apply(Box<Term>, Box<Term>),
    Fun(Box<Term>),
    If(Box<Term>, Box<Term>, Box<Term>),
}

struct Parser<'a> {
    s: Scanner<'a>,
    /// The function's name and its parameter's, for each enclosing function.
    scopes: Vec<(&'a str, &'a str)>,
}

impl<'a> Parser<'a> {
    fn function(&mut self, names: (&'a str, &'a str)) -> Result<Term> {
        self.scopes.push(names);
        let body = self.term()?;
        self.scopes.pop();
        Ok(Term::Fun(body.into()))
    }

    fn term(&mut self) -> Result<Term> {
        if let Some(names) = self.s.attempt(|s| {
            s.expect("fun")?;
            let names = (s.name()?, s.name()?);
            s.expect("->").map(|()| names)
        }) {
            return self.function(names);
        }
        if let Some(name) = self.s.attempt(|s| {
            s.expect("let")?;
            let name = s.name()?;
            s.expect("=").map(|()| name)
        }) {
            let value = self.term()?;
            self.s.expect(";")?;
            return Ok(Term::Apply(self.function(("o", name))?.into(), value.into()));
        }
        let condition = self.comparison()?;
        if !self.s.eat("?") {
            return Ok(condition);
        }
        let yes = self.term()?;
        self.s.expect(":")?;
        Ok(Term::If(condition.into(), yes.into(), self.term()?.into()))
    }

    fn comparison(&mut self) -> Result<Term> {
        let left = self.sum()?;
        Ok(if self.s.eat("<") { Term::Binary(left.into(), Op::Below, self.sum()?.into()) } else { left })
    }

    fn sum(&mut self) -> Result<Term> {
        let mut left = self.operand()?;
        while let Some(op) = self.s.additive() {
            left = Term::Binary(left.into(), op, self.operand()?.into());
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Term> {
        let mut term = if self.s.at_number() {
            Term::Num(self.s.number()?)
        } else if self.s.eat("(") {
            self.until_bracket()?
        } else {
            self.variable()?
        };
        while self.s.eat("(") {
            term = Term::Apply(term.into(), self.until_bracket()?.into());
        }
        Ok(term)
    }

    fn until_bracket(&mut self) -> Result<Term> {
        let term = self.term()?;
        self.s.expect(")")?;
        Ok(term)
    }

    fn variable(&mut self) -> Result<Term> {
        let name = self.s.name()?;
        for (depth, &(function, parameter)) in self.scopes.iter().rev().enumerate() {
            if name == parameter {
                return Ok(Term::Argument(depth));
            } else if name == function {
                return Ok(Term::Itself(depth));
            }
        }
        Err(format!("unbound name `{name}`").into())
    }
}

#[derive(Clone)]
enum Value<'a> {
    Num(u64),
    Closure(&'a Term, Env<'a>),
}

type Env<'a> = Option<Rc<Frame<'a>>>;

struct Frame<'a> {
    argument: Value<'a>,
    body: &'a Term,
    outer: Env<'a>,
}

fn frame<'e, 'a>(env: &'e Env<'a>, depth: usize) -> &'e Frame<'a> {
    let mut frame = env.as_deref().expect("a resolved name");
    for _ in 0..depth {
        frame = frame.outer.as_deref().expect("a resolved name");
    }
    frame
}

fn number<'a>(term: &'a Term, env: &Env<'a>) -> u64 {
    match evaluate(term, env) {
        Value::Num(value) => value,
        Value::Closure(..) => fail("a function used as a number"),
    }
}

fn evaluate<'a>(term: &'a Term, env: &Env<'a>) -> Value<'a> {
    match term {
        Term::Num(value) => Value::Num(*value),
        Term::Argument(depth) => frame(env, *depth).argument.clone(),
        Term::Itself(depth) => {
            let frame = frame(env, *depth);
            Value::Closure(frame.body, frame.outer.clone())
        }
        Term::Fun(body) => Value::Closure(body, env.clone()),
        Term::Binary(left, op, right) => Value::Num(op.apply(number(left, env), number(right, env))),
        Term::If(condition, yes, no) => evaluate(if number(condition, env) != 0 { yes } else { no }, env),
        Term::Apply(function, argument) => {
            let Value::Closure(body, outer) = evaluate(function, env) else {
                fail("a number used as a function")
            };
            let argument = evaluate(argument, env);
            evaluate(body, &Some(Rc::new(Frame { argument, body, outer })))
        }
    }
}

pub fn run(source: &str, out: &mut impl Write) -> Result<()> {
    let mut parser = Parser { s: Scanner::new(source), scopes: Vec::new() };
    let program = parser.term()?;
    if !parser.s.at_end() {
        return parser.s.error("the end");
    }
    Ok(writeln!(out, "{}", number(&program, &None))?)
}
