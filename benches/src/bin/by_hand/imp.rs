//! The language of `imp.wg`.

use super::{Op, Result, Scanner, Write, fail};

enum Expr {
    Num(u64),
    Var(usize),
    Binary(Box<Expr>, Op, Box<Expr>),
}

enum Command {
    Put(usize, Expr),
    Write(Expr),
    If(Expr, Vec<Command>, Vec<Command>),
    While(Expr, Vec<Command>),
}

struct Parser<'a> {
    s: Scanner<'a>,
    names: Vec<&'a str>,
}

impl<'a> Parser<'a> {
    fn slot(&mut self, name: &'a str) -> usize {
        self.names.iter().position(|known| *known == name).unwrap_or_else(|| {
            self.names.push(name);
            self.names.len() - 1
        })
    }

    fn block(&mut self) -> Result<Vec<Command>> {
        let mut commands = Vec::new();
        while !self.s.at_end() && !self.s.rest.starts_with('}') {
            commands.push(self.command()?);
            self.s.expect(";")?;
        }
        Ok(commands)
    }

    fn braces(&mut self) -> Result<Vec<Command>> {
        self.s.expect("{")?;
        let commands = self.block()?;
        self.s.expect("}")?;
        Ok(commands)
    }

    fn command(&mut self) -> Result<Command> {
        if let Some(name) = self.s.attempt(|s| s.name().and_then(|name| s.expect(":=").map(|()| name))) {
            Ok(Command::Put(self.slot(name), self.expression()?))
        } else if self.s.eat("write") {
            Ok(Command::Write(self.expression()?))
        } else if self.s.eat("if") {
            let (condition, yes) = (self.expression()?, self.braces()?);
            self.s.expect("else")?;
            Ok(Command::If(condition, yes, self.braces()?))
        } else if self.s.eat("while") {
            Ok(Command::While(self.expression()?, self.braces()?))
        } else {
            self.s.error("a command")
        }
    }

    fn expression(&mut self) -> Result<Expr> {
        let left = self.sum()?;
        for (token, op) in [("<", Op::Below), ("=", Op::Equals)] {
            if self.s.eat(token) {
                return Ok(Expr::Binary(left.into(), op, self.sum()?.into()));
            }
        }
        Ok(left)
    }

    fn sum(&mut self) -> Result<Expr> {
        let mut left = self.operand()?;
        while let Some(op) = self.s.additive() {
            left = Expr::Binary(left.into(), op, self.operand()?.into());
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Expr> {
        if self.s.at_number() {
            Ok(Expr::Num(self.s.number()?))
        } else if self.s.eat("(") {
            let inner = self.expression()?;
            self.s.expect(")")?;
            Ok(inner)
        } else {
            let name = self.s.name()?;
            Ok(Expr::Var(self.slot(name)))
        }
    }
}

fn evaluate(expr: &Expr, vars: &[Option<u64>]) -> u64 {
    match expr {
        Expr::Num(value) => *value,
        Expr::Var(slot) => vars[*slot].unwrap_or_else(|| fail("unbound name")),
        Expr::Binary(left, op, right) => op.apply(evaluate(left, vars), evaluate(right, vars)),
    }
}

fn execute(commands: &[Command], vars: &mut [Option<u64>], out: &mut impl Write) -> Result<()> {
    for command in commands {
        match command {
            Command::Put(slot, expr) => vars[*slot] = Some(evaluate(expr, vars)),
            Command::Write(expr) => writeln!(out, "{}", evaluate(expr, vars))?,
            Command::If(condition, yes, no) => {
                let chosen = if evaluate(condition, vars) != 0 { yes } else { no };
                execute(chosen, vars, out)?;
            }
            Command::While(condition, body) => {
                while evaluate(condition, vars) != 0 {
                    execute(body, vars, out)?;
                }
            }
        }
    }
    Ok(())
}

pub fn run(source: &str, out: &mut impl Write) -> Result<()> {
    let mut parser = Parser { s: Scanner::new(source), names: Vec::new() };
    let program = parser.block()?;
    if !parser.s.at_end() {
        return parser.s.error("the end");
    }
    execute(&program, &mut vec![None; parser.names.len()], out)
}
