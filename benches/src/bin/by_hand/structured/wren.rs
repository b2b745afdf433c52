//! The syntax of `examples/wren`.

use super::expressions::Parser;
use super::{Result, Routine, Statement, Write, walk};

fn commands(parser: &mut Parser) -> Result<Vec<Statement>> {
    parser.separated(";", command)
}

fn command(parser: &mut Parser) -> Result<Statement> {
    let word = parser.s.name()?;
    let command = match word {
        "write" => return Ok(Statement::Write(parser.expression()?)),
        "while" => Statement::While(parser.expression_before("do")?, commands(parser)?),
        "if" => {
            let (condition, yes) = (parser.expression_before("then")?, commands(parser)?);
            Statement::If(condition, yes, if parser.s.eat("else") { commands(parser)? } else { Vec::new() })
        }
        name => {
            parser.s.expect(":=")?;
            return Ok(Statement::Set(parser.place(name), parser.expression()?));
        }
    };
    parser.s.expect("end")?;
    parser.s.expect(word).map(|()| command)
}

pub fn run(source: &str, out: &mut impl Write) -> Result<()> {
    let (_declarations, body) = source.split_once("begin").ok_or("no `begin`")?;
    let mut parser = Parser::new(body);
    let body = commands(&mut parser)?;
    parser.s.expect("end")?;
    walk(&Routine { level: 0, slots: parser.scopes[0].len(), body }, &[], out);
    Ok(())
}
