//! The syntax of `examples/blocks`, with functions that are declared before they are used.

use super::expressions::Parser;
use super::{Result, Routine, Statement, Write, walk};

/// Adds `a, b: integer` to the innermost scope.
fn group(parser: &mut Parser) -> Result<()> {
    let names = parser.separated(",", |parser| parser.s.name())?;
    parser.scopes.last_mut().ok_or("no scope")?.extend(names);
    parser.s.expect_all(&[":", "integer"])
}

fn block(parser: &mut Parser, routines: &mut Vec<Routine>) -> Result<Routine> {
    while parser.s.eat("var") {
        group(parser)?;
        parser.s.expect(";")?;
    }
    while parser.s.eat("function") {
        let (name, index) = (parser.s.name()?, routines.len());
        routines.push(Routine::default());
        parser.functions.push(name);
        parser.scopes.push(vec![name]);
        parser.s.expect("(")?;
        parser.separated(";", group)?;
        parser.s.expect_all(&[")", ":", "integer", ";"])?;
        routines[index] = block(parser, routines)?;
        parser.scopes.pop();
        parser.s.expect(";")?;
    }
    let body = statement(parser)?;
    let level = parser.scopes.len() - 1;
    Ok(Routine { level, slots: parser.scopes[level].len(), body })
}

fn statement(parser: &mut Parser) -> Result<Vec<Statement>> {
    Ok(match parser.s.name()? {
        "begin" => {
            let statements = parser.separated(";", statement)?;
            parser.s.expect("end")?;
            statements.into_iter().flatten().collect()
        }
        "while" => vec![Statement::While(parser.expression_before("do")?, statement(parser)?)],
        "if" => {
            let (condition, yes) = (parser.expression_before("then")?, statement(parser)?);
            let no = if parser.s.eat("else") { statement(parser)? } else { Vec::new() };
            vec![Statement::If(condition, yes, no)]
        }
        name => {
            parser.s.expect(":=")?;
            vec![Statement::Set(parser.place(name), parser.expression()?)]
        }
    })
}

pub fn run(source: &str, out: &mut impl Write) -> Result<()> {
    let (_heading, rest) = source.split_once(';').ok_or("no heading")?;
    let (mut parser, mut routines) = (Parser::new(rest), Vec::new());
    let main = block(&mut parser, &mut routines)?;
    for (name, value) in parser.scopes[0].iter().zip(walk(&main, &routines, out)) {
        writeln!(out, "{name} = {}", value.ok_or("a variable has no value")?)?;
    }
    Ok(())
}
