//! The language of `goto.wg`.

use super::{Result, Scanner, Write};
use std::collections::HashMap;

/// A jump holds a label while parsing, and the index of a statement afterwards.
enum Command {
    Read(usize),
    Write(usize),
    Goto(usize),
    Test(usize, usize),
}

fn slot(s: &mut Scanner) -> Result<usize> {
    match s.rest.bytes().next() {
        Some(letter @ b'a'..=b'z') => {
            s.advance(1);
            Ok(usize::from(letter - b'a'))
        }
        _ => s.error("a letter"),
    }
}

fn command(s: &mut Scanner) -> Result<Command> {
    if s.eat("read") {
        Ok(Command::Read(slot(s)?))
    } else if s.eat("write") {
        Ok(Command::Write(slot(s)?))
    } else if s.eat("goto") {
        Ok(Command::Goto(s.number()? as usize))
    } else if s.eat("if") {
        let slot = slot(s)?;
        s.expect("=")?;
        s.expect("0")?;
        s.expect("goto")?;
        Ok(Command::Test(slot, s.number()? as usize))
    } else {
        s.error("a command")
    }
}

fn program(source: &str) -> Result<Vec<Command>> {
    let mut s = Scanner::new(source);
    let mut program = Vec::new();
    let mut labels = HashMap::new();
    while !s.at_end() {
        if s.at_number() {
            labels.entry(s.number()? as usize).or_insert(program.len());
            s.expect(":")?;
        }
        program.push(command(&mut s)?);
    }
    for command in &mut program {
        if let Command::Goto(target) | Command::Test(_, target) = command {
            *target = *labels.get(target).ok_or("undefined label")?;
        }
    }
    Ok(program)
}

fn file(input: &str) -> Result<Vec<u64>> {
    let mut s = Scanner::new(input);
    let mut data = Vec::new();
    while !s.at_end() {
        data.push(s.number()?);
        s.expect(".")?;
    }
    Ok(data)
}

pub fn run(source: &str, input: &str, out: &mut impl Write) -> Result<()> {
    let program = program(source)?;
    let mut data = file(input)?.into_iter();
    let mut vars = [0; 26];
    let mut next = 0;
    while let Some(command) = program.get(next) {
        next += 1;
        match *command {
            Command::Read(slot) => vars[slot] = data.next().ok_or("out of data")?,
            Command::Write(slot) => write!(out, "{}.", vars[slot])?,
            Command::Goto(target) => next = target,
            Command::Test(slot, target) => {
                if vars[slot] == 0 {
                    next = target;
                }
            }
        }
    }
    Ok(())
}
