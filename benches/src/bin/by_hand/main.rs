//! The languages as plain tree-walking interpreters: the yardstick for generated code.
//!
//! Usage: `by_hand LANGUAGE SOURCE_FILE [INPUT_FILE]`.

mod equations;
mod fun;
mod goto;
mod imp;
mod stack;
mod structured;
mod tape;

use std::io::{self, BufWriter, Write};
use std::{env, fs, process};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

#[cold]
fn fail(message: &str) -> ! {
    eprintln!("by_hand: {message}");
    process::exit(1)
}

struct Scanner<'a> {
    rest: &'a str,
}

impl<'a> Scanner<'a> {
    fn new(text: &'a str) -> Self {
        Scanner { rest: text.trim_start() }
    }

    fn at_end(&self) -> bool {
        self.rest.is_empty()
    }

    fn advance(&mut self, length: usize) -> &'a str {
        let (token, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        token
    }

    fn error<T>(&self, wanted: &str) -> Result<T> {
        Err(format!("expected {wanted} before `{:.20}`", self.rest).into())
    }

    fn eat(&mut self, token: &str) -> bool {
        let found = self.rest.starts_with(token);
        if found {
            self.advance(token.len());
        }
        found
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { self.error(token) }
    }

    fn expect_all(&mut self, tokens: &[&str]) -> Result<()> {
        tokens.iter().try_for_each(|token| self.expect(token))
    }

    fn span(&mut self, class: fn(&u8) -> bool, wanted: &str) -> Result<&'a str> {
        match self.rest.bytes().take_while(class).count() {
            0 => self.error(wanted),
            length => Ok(self.advance(length)),
        }
    }

    fn at_number(&self) -> bool {
        self.rest.starts_with(|c: char| c.is_ascii_digit())
    }

    fn number(&mut self) -> Result<u64> {
        Ok(self.span(u8::is_ascii_digit, "a number")?.parse()?)
    }

    fn name(&mut self) -> Result<&'a str> {
        self.span(u8::is_ascii_lowercase, "a name")
    }

    /// Keywords are not reserved, so a construct is tried and the position restored if it fails.
    fn attempt<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Option<T> {
        let start = self.rest;
        let result = parse(self).ok();
        if result.is_none() {
            self.rest = start;
        }
        result
    }

    fn additive(&mut self) -> Option<Op> {
        if self.eat("+") { Some(Op::Plus) } else { self.eat("-").then_some(Op::Minus) }
    }
}

#[derive(Clone, Copy)]
enum Op {
    Plus,
    Minus,
    Below,
    Equals,
}

impl Op {
    fn apply(self, left: u64, right: u64) -> u64 {
        match self {
            Op::Plus => left + right,
            Op::Minus => left.saturating_sub(right),
            Op::Below => u64::from(left < right),
            Op::Equals => u64::from(left == right),
        }
    }
}

fn run(args: &[String]) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    let texts: Vec<String> = args.iter().skip(1).map(fs::read_to_string).collect::<io::Result<_>>()?;
    match (args.first().map(String::as_str), &texts[..]) {
        (Some("goto"), [source, input]) => goto::run(source, input, &mut out),
        (Some("imp"), [source]) => imp::run(source, &mut out),
        (Some("fun"), [source]) => fun::run(source, &mut out),
        (Some("stack"), [source]) => stack::run(source, &mut out),
        (Some("tape"), [source]) => tape::run(source, &mut out),
        (Some("equations"), [source]) => equations::run(source, &mut out),
        (Some("abc"), [source]) => structured::abc::run(source, &mut out),
        (Some("wren"), [source]) => structured::wren::run(source, &mut out),
        (Some("blocks"), [source]) => structured::blocks::run(source, &mut out),
        _ => Err("usage: by_hand LANGUAGE SOURCE_FILE [INPUT_FILE]".into()),
    }?;
    Ok(out.flush()?)
}

fn main() {
    if let Err(error) = run(&env::args().skip(1).collect::<Vec<_>>()) {
        fail(&error.to_string());
    }
}
