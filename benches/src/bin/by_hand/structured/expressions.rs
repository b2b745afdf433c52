//! The names and expressions that the three parsers share.

use super::{Expr, Op, Place, Result};
use crate::Scanner;

const RELATIONS: [(&str, Op); 6] = [
    ("<=", Op::AtMost),
    ("<>", Op::Unequal),
    ("<", Op::Less),
    (">=", Op::AtLeast),
    (">", Op::Greater),
    ("=", Op::Equal),
];
/// From the weakest to the strongest.
const OPERATORS: [&[(&str, Op)]; 3] =
    [&RELATIONS, &[("+", Op::Plus), ("-", Op::Minus)], &[("*", Op::Times), ("/", Op::Over)]];

pub struct Parser<'a> {
    pub s: Scanner<'a>,
    /// The names of the slots of each open block.
    pub scopes: Vec<Vec<&'a str>>,
    pub functions: Vec<&'a str>,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a str) -> Self {
        Parser { s: Scanner::new(source), scopes: vec![Vec::new()], functions: Vec::new() }
    }

    /// A name that is not declared becomes a global variable.
    pub fn place(&mut self, name: &'a str) -> Place {
        for (level, scope) in self.scopes.iter().enumerate().rev() {
            if let Some(slot) = scope.iter().position(|it| *it == name) {
                return Place { level, slot };
            }
        }
        self.scopes[0].push(name);
        Place { level: 0, slot: self.scopes[0].len() - 1 }
    }

    pub fn target(&mut self) -> Result<Place> {
        self.s.name().map(|name| self.place(name))
    }

    pub fn separated<T>(&mut self, by: &str, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.s.eat(by) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn expression_before(&mut self, token: &str) -> Result<Expr> {
        let expr = self.expression()?;
        self.s.expect(token).map(|()| expr)
    }

    pub fn expression(&mut self) -> Result<Expr> {
        self.binary(&OPERATORS)
    }

    fn binary(&mut self, operators: &[&[(&str, Op)]]) -> Result<Expr> {
        let Some((weakest, stronger)) = operators.split_first() else { return self.operand() };
        let mut left = self.binary(stronger)?;
        while let Some(&(_, op)) = weakest.iter().find(|(token, _)| self.s.eat(token)) {
            left = Expr::Binary(left.into(), op, self.binary(stronger)?.into());
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Expr> {
        if self.s.at_number() {
            return Ok(Expr::Number(self.s.number()?.try_into()?));
        } else if self.s.eat("(") {
            return self.expression_before(")");
        }
        let name = self.s.name()?;
        if !self.s.eat("(") {
            return Ok(Expr::Variable(self.place(name)));
        }
        let function = self.functions.iter().rposition(|it| *it == name).ok_or("an unknown function")?;
        let arguments = self.separated(",", Self::expression)?;
        self.s.expect(")").map(|()| Expr::Call(function, arguments))
    }
}
