//! The language of `tape.wg`.

use super::{Result, Scanner, Write};

enum Order {
    Left,
    Right,
    Add(u64),
    Take,
    Show,
    Loop(Vec<Order>),
}

fn orders(s: &mut Scanner) -> Result<Vec<Order>> {
    let mut code = Vec::new();
    while !s.at_end() && !s.rest.starts_with(']') {
        code.push(order(s)?);
    }
    Ok(code)
}

fn order(s: &mut Scanner) -> Result<Order> {
    if s.at_number() {
        return Ok(Order::Add(s.number()?));
    } else if s.eat("[") {
        let body = orders(s)?;
        return s.expect("]").map(|()| Order::Loop(body));
    }
    let simple = [
        ("<", Order::Left),
        (">", Order::Right),
        ("+", Order::Add(1)),
        ("-", Order::Take),
        (".", Order::Show),
    ];
    let found = simple.into_iter().find(|(token, _)| s.eat(token));
    found.map_or_else(|| s.error("an order"), |(_, order)| Ok(order))
}

struct Tape {
    cells: Vec<u64>,
    head: usize,
}

impl Tape {
    fn perform(&mut self, code: &[Order], out: &mut impl Write) -> Result<()> {
        for order in code {
            match order {
                Order::Left => self.head = self.head.checked_sub(1).ok_or("off the tape")?,
                Order::Right => {
                    self.head += 1;
                    if self.head == self.cells.len() {
                        self.cells.push(0);
                    }
                }
                Order::Add(value) => self.cells[self.head] += value,
                Order::Take => {
                    self.cells[self.head] = self.cells[self.head].checked_sub(1).ok_or("below zero")?
                }
                Order::Show => writeln!(out, "{}", self.cells[self.head])?,
                Order::Loop(body) => {
                    while self.cells[self.head] != 0 {
                        self.perform(body, out)?;
                    }
                }
            }
        }
        Ok(())
    }
}

pub fn run(source: &str, out: &mut impl Write) -> Result<()> {
    let mut s = Scanner::new(source);
    let code = orders(&mut s)?;
    if !s.at_end() {
        return s.error("the end");
    }
    Tape { cells: vec![0], head: 0 }.perform(&code, out)
}
