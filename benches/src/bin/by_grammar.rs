//! The languages as wgram compiles them. Usage: `by_grammar LANGUAGE SOURCE_FILE [INPUT_FILE]`.

use std::error::Error;
use std::{env, fs, io};

wgram::wgrammar! { mod goto = "../../grammars/goto.wg"; }
wgram::wgrammar! { mod fun = "../../grammars/fun.wg"; }
wgram::wgrammar! { mod stack = "../../grammars/stack.wg"; }
wgram::wgrammar! { mod tape = "../../grammars/tape.wg"; }
wgram::wgrammar! { mod equations = "../../grammars/equations.wg"; }
wgram::wgrammar! {
    mod imp {
        use "../../grammars/imp.wg".

        pub fn read(source): COMMANDS block <- source.
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let args: Vec<String> = env::args().skip(1).collect();
    let texts: Vec<String> = args.iter().skip(1).map(fs::read_to_string).collect::<Result<_, _>>()?;
    let out = io::stdout().lock();
    Ok(match (args.first().map(String::as_str), &texts[..]) {
        (Some("goto"), [source, input]) => goto::run(source, input).write_to(out),
        (Some("imp"), [source]) => imp::run(source).write_to(out),
        (Some("fun"), [source]) => fun::run(source).write_to(out),
        (Some("stack"), [source]) => stack::run(source).write_to(out),
        (Some("tape"), [source]) => tape::run(source).write_to(out),
        (Some("equations"), [source]) => equations::run(source).write_to(out),
        (Some("read"), [source]) => imp::read(source).first(),
        _ => return Err("usage: by_grammar LANGUAGE SOURCE_FILE [INPUT_FILE]".into()),
    }?)
}
