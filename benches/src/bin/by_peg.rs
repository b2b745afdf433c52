//! The syntax of `imp.wg` in rust-peg, building the same tree. Usage: `by_peg read SOURCE_FILE`.

use std::error::Error;
use std::{env, fs, hint};

#[expect(dead_code, reason = "only building the tree is timed")]
enum Expr<'a> {
    Num(u64),
    Name(&'a str),
    Binary(Box<Expr<'a>>, char, Box<Expr<'a>>),
}

#[expect(dead_code, reason = "only building the tree is timed")]
enum Command<'a> {
    Put(Expr<'a>, &'a str),
    Write(Expr<'a>),
    If(Expr<'a>, Vec<Command<'a>>, Vec<Command<'a>>),
    While(Expr<'a>, Vec<Command<'a>>),
}

fn binary<'a>(left: Expr<'a>, (op, right): (char, Expr<'a>)) -> Expr<'a> {
    Expr::Binary(left.into(), op, right.into())
}

peg::parser! {
    grammar imp() for str {
        rule _ = quiet! { [' ' | '\n' | '\r' | '\t']* }
        rule name() -> &'input str = name:$(['a'..='z']+) _ { name }

        pub rule program() -> Vec<Command<'input>> = _ commands:block() { commands }
        rule block() -> Vec<Command<'input>> = (command:command() ";" _ { command })*
        rule braces() -> Vec<Command<'input>> = "{" _ commands:block() "}" _ { commands }

        rule command() -> Command<'input>
            = name:name() ":=" _ value:expression() { Command::Put(value, name) }
            / "write" _ value:expression() { Command::Write(value) }
            / "if" _ test:expression() yes:braces() "else" _ no:braces() { Command::If(test, yes, no) }
            / "while" _ test:expression() body:braces() { Command::While(test, body) }

        rule expression() -> Expr<'input>
            = left:sum() rest:(op:['<' | '='] _ right:sum() { (op, right) })? { rest.into_iter().fold(left, binary) }
        rule sum() -> Expr<'input>
            = left:operand() rest:(op:['+' | '-'] _ right:operand() { (op, right) })* { rest.into_iter().fold(left, binary) }
        rule operand() -> Expr<'input>
            = digits:$(['0'..='9']+) _ {? digits.parse().map(Expr::Num).or(Err("a smaller number")) }
            / name:name() { Expr::Name(name) }
            / "(" _ inner:expression() ")" _ { inner }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let source = fs::read_to_string(env::args().nth(2).ok_or("usage: by_peg read SOURCE_FILE")?)?;
    // wgram frees its tree at once, so freeing this one node by node is not timed either.
    std::mem::forget(hint::black_box(imp::program(&source)?));
    Ok(())
}
