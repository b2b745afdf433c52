//! Random programs, through the grammar and through a direct interpreter.

use std::collections::HashMap;

use fastrand::Rng;

use crate::wren;

/// Some of these begin with a keyword, or are made of the grammar's own words.
const INTEGERS: [&str; 4] = ["i", "do2", "ending", "char"];
const BOOLEANS: [&str; 2] = ["note", "truer"];

/// A boolean is 0 or 1.
enum Expr {
    Constant(&'static str, i128),
    Number(u64),
    Variable(&'static str),
    Unary(&'static str, Box<Expr>),
    Binary(Box<Expr>, &'static str, Box<Expr>),
}

enum Command {
    Skip,
    Assign(&'static str, Expr),
    Read(&'static str),
    Write(Expr),
    If(Expr, Vec<Command>, Option<Vec<Command>>),
    While(Expr, Vec<Command>),
}

fn binary(rng: &mut Rng, operators: &[&'static str], mut operand: impl FnMut(&mut Rng) -> Expr) -> Expr {
    Expr::Binary(operand(rng).into(), operators[rng.usize(..operators.len())], operand(rng).into())
}

fn integer(rng: &mut Rng, depth: u32) -> Expr {
    match rng.u8(..if depth == 0 { 4 } else { 10 }) {
        0 => Expr::Number(rng.u64(..1_000_000_000)),
        1 => Expr::Number(rng.u64(..12)),
        2 | 3 => Expr::Variable(rng.choice(INTEGERS).unwrap()),
        4 => Expr::Unary("-", integer(rng, depth - 1).into()),
        _ => binary(rng, &["+", "-", "*", "/"], |rng| integer(rng, depth - 1)),
    }
}

fn boolean(rng: &mut Rng, depth: u32) -> Expr {
    match rng.u8(..if depth == 0 { 6 } else { 10 }) {
        0 => Expr::Constant("false", 0),
        1 => Expr::Constant("true", 1),
        2 => Expr::Variable(rng.choice(BOOLEANS).unwrap()),
        3..6 => binary(rng, &["<", "<=", "=", "<>", ">=", ">"], |rng| integer(rng, depth)),
        6 => Expr::Unary("not", boolean(rng, depth - 1).into()),
        _ => binary(rng, &["and", "or"], |rng| boolean(rng, depth - 1)),
    }
}

fn commands(rng: &mut Rng, depth: u32) -> Vec<Command> {
    let command = |rng: &mut Rng| match rng.u8(..if depth == 0 { 7 } else { 11 }) {
        0 => Command::Skip,
        1 => Command::Read(rng.choice(INTEGERS).unwrap()),
        2 => Command::Assign(rng.choice(BOOLEANS).unwrap(), boolean(rng, 2)),
        3 => Command::Assign(rng.choice(INTEGERS).unwrap(), integer(rng, 2)),
        4..7 => Command::Write(integer(rng, 2)),
        7 | 8 => Command::If(
            boolean(rng, 2),
            commands(rng, depth - 1),
            rng.bool().then(|| commands(rng, depth - 1)),
        ),
        _ => {
            // A loop that reads what it tests soon ends, one way or another.
            let name = rng.choice(INTEGERS).unwrap();
            let mut body = commands(rng, depth - 1);
            body.push(Command::Read(name));
            Command::While(Expr::Binary(Expr::Variable(name).into(), ">", integer(rng, 0).into()), body)
        }
    };
    (0..rng.u8(1..=4)).map(|_| command(rng)).collect()
}

/// Writes an expression with only the brackets that it needs in a place that binds as tightly as `level`.
fn expr_text(expr: &Expr, level: u8) -> String {
    match expr {
        Expr::Constant(word, _) | Expr::Variable(word) => (*word).to_owned(),
        Expr::Number(value) => value.to_string(),
        Expr::Unary("not", operand) => format!("not({})", expr_text(operand, 0)),
        Expr::Unary(_, operand) => format!("-{}", expr_text(operand, 5)),
        Expr::Binary(left, operator, right) => {
            let own = match *operator {
                "or" => 0,
                "and" => 1,
                "+" | "-" => 3,
                "*" | "/" => 4,
                _ => 2,
            };
            let text = format!("{} {operator} {}", expr_text(left, own), expr_text(right, own + 1));
            if own < level { format!("({text})") } else { text }
        }
    }
}

fn text(commands: &[Command]) -> String {
    let command = |command: &Command| match command {
        Command::Skip => "skip".to_owned(),
        Command::Assign(name, expr) => format!("{name} := {}", expr_text(expr, 0)),
        Command::Read(name) => format!("read {name}"),
        Command::Write(expr) => format!("write {}", expr_text(expr, 0)),
        Command::If(test, yes, no) => {
            let no = no.as_ref().map(|no| format!(" else {}", text(no))).unwrap_or_default();
            format!("if {} then {}{no} end if", expr_text(test, 0), text(yes))
        }
        Command::While(test, body) => format!("while {} do {} end while", expr_text(test, 0), text(body)),
    };
    commands.iter().map(command).collect::<Vec<_>>().join(";\n")
}

/// The direct interpreter's error for a number whose size is past 64 bits. Wren has no such limit.
const TOO_LARGE: &str = "too large";

struct Machine {
    variables: HashMap<&'static str, i128>,
    data: std::vec::IntoIter<i128>,
    output: String,
}

impl Machine {
    fn evaluate(&self, expr: &Expr) -> Result<i128, String> {
        let value = match expr {
            Expr::Constant(_, value) => *value,
            Expr::Number(value) => (*value).into(),
            Expr::Variable(name) => *self.variables.get(name).ok_or(format!("{name} has no value"))?,
            Expr::Unary("not", operand) => 1 - self.evaluate(operand)?,
            Expr::Unary(_, operand) => -self.evaluate(operand)?,
            Expr::Binary(left, operator, right) => {
                let (a, b) = (self.evaluate(left)?, self.evaluate(right)?);
                match *operator {
                    "+" => a + b,
                    "-" => a - b,
                    "*" | "and" => a.saturating_mul(b),
                    "/" => a.checked_div(b).ok_or(format!("division by zero: {a} / 0"))?,
                    "or" => a | b,
                    relation => {
                        let holds = |sign, order| relation.contains(sign) && order;
                        (holds('<', a < b) || holds('=', a == b) || holds('>', a > b)).into()
                    }
                }
            }
        };
        if value.unsigned_abs() > u64::MAX.into() { Err(TOO_LARGE.to_owned()) } else { Ok(value) }
    }

    fn run(&mut self, commands: &[Command]) -> Result<(), String> {
        for command in commands {
            match command {
                Command::Skip => {}
                Command::Assign(name, expr) => _ = self.variables.insert(name, self.evaluate(expr)?),
                Command::Read(name) => {
                    let value = self.data.next().ok_or(format!("read {name} is past the end of the data"))?;
                    self.variables.insert(name, value);
                }
                Command::Write(expr) => self.output += &format!("{}\n", self.evaluate(expr)?),
                Command::If(test, yes, _) if self.evaluate(test)? == 1 => self.run(yes)?,
                Command::If(_, _, no) => self.run(no.as_deref().unwrap_or_default())?,
                Command::While(test, body) => {
                    while self.evaluate(test)? == 1 {
                        self.run(body)?;
                    }
                }
            }
        }
        Ok(())
    }
}

#[test]
fn agrees_with_a_direct_interpreter() {
    let (mut finished, mut failed) = (0, 0);
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        // Now and then a variable is left with no value.
        let mut body: Vec<Command> = INTEGERS.map(Command::Read).into();
        body.extend(BOOLEANS.map(|name| Command::Assign(name, boolean(rng, 0))));
        body.retain(|_| rng.u8(..30) > 0);
        body.extend(commands(rng, 2));
        let (integers, booleans) = (INTEGERS.join(", "), BOOLEANS.join(", "));
        let source = format!(
            "program p is var {integers}: integer; var {booleans}: boolean; begin\n{} end",
            text(&body)
        );
        assert_eq!(wren::check(&source).all().count(), 1, "ambiguous: {source}");
        let numbers: Vec<i128> = (0..12).map(|_| rng.i128(-20..20)).collect();
        let data: String = numbers.iter().map(|number| format!("{number} ")).collect();

        let mut machine =
            Machine { variables: HashMap::new(), data: numbers.into_iter(), output: String::new() };
        let expected = machine.run(&body);
        if expected == Err(TOO_LARGE.to_owned()) {
            continue;
        }
        let mut output = Vec::new();
        let actual = wren::run(&source, &data).write_to(&mut output).map_err(|error| error.to_string());
        *if actual.is_ok() { &mut finished } else { &mut failed } += 1;
        assert_eq!(
            (actual, String::from_utf8(output).unwrap()),
            (expected, machine.output),
            "{source}\n{data}"
        );
    }
    assert!(finished > 100 && failed > 20, "{finished} finished and {failed} failed");
}

#[test]
fn a_loop_leaves_nothing_pending() {
    let program = include_str!("samples/count.wren").replace("10000000", "20000");
    assert_eq!(wren::run(&program, "").max_depth(500).first().unwrap(), "200010000\n");
}
