//! The syntax of `examples/abc`, with one command on each line.

use std::iter::Peekable;
use std::str::Lines;

use super::expressions::Parser;
use super::{Result, Routine, Statement, Write, walk};
use crate::Scanner;

fn margin(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// The commands whose margin is at least `least`.
fn block<'a>(
    parser: &mut Parser<'a>,
    lines: &mut Peekable<Lines<'a>>,
    least: usize,
) -> Result<Vec<Statement>> {
    let mut commands = Vec::new();
    while let Some(line) = lines.next_if(|line| margin(line) >= least) {
        parser.s = Scanner::new(line);
        let inner = margin(line) + 1;
        commands.push(if parser.s.eat("PUT") {
            let value = parser.expression_before("IN")?;
            Statement::Set(parser.target()?, value)
        } else if parser.s.eat("WRITE") {
            Statement::Write(parser.expression()?)
        } else if parser.s.eat("IF") {
            Statement::If(parser.expression_before(":")?, block(parser, lines, inner)?, Vec::new())
        } else {
            parser.s.expect("WHILE")?;
            Statement::While(parser.expression_before(":")?, block(parser, lines, inner)?)
        });
    }
    Ok(commands)
}

pub fn run(source: &str, out: &mut impl Write) -> Result<()> {
    let mut parser = Parser::new("");
    let body = block(&mut parser, &mut source.lines().peekable(), 0)?;
    walk(&Routine { level: 0, slots: parser.scopes[0].len(), body }, &[], out);
    Ok(())
}
