//! Running an entry, with the interpreter that `wgram run` uses.

use wgram_compiler::grammar::Outcome;
use wgram_compiler::plan::Options;
use wgram_interpreter::Interpreter;
use wgram_runtime::{Argument, Error, Found, Io, Run};

use crate::host::{self, Stream};
use crate::project::accepted;
use crate::protocol::Project;

/// A text is shown as it is written.
pub fn first(project: &Project) -> Result<(), String> {
    with_run(project, |run, is_text| match is_text {
        true => run.write_to(Stream::Output),
        false => run.first().map(|found| print(found, is_text)),
    })
}

pub fn all(project: &Project) -> Result<(), String> {
    with_run(project, |run, is_text| run.all().try_for_each(|found| found.map(|found| print(found, is_text))))
}

/// `work` is told whether the entry returns a text.
fn with_run(project: &Project, work: fn(Run<'_, Found>, bool) -> Result<(), Error>) -> Result<(), String> {
    let mut loaded = project.load()?;
    let plan = loaded.plan(&Options::default());
    let grammar = accepted(&loaded)?;
    let plan = plan.expect("an accepted grammar has a plan");
    let (entry, arguments) = project.call(grammar)?;
    let arguments: Vec<Argument> = arguments.iter().map(|text| Argument::Written(text)).collect();
    let interpreter = Interpreter::new(grammar, &plan);
    let io = Io::new(project.input.as_bytes(), Stream::Log).clock(host::seconds);
    let is_text = matches!(grammar.entries[entry].result, Outcome::Text);
    work(interpreter.run(entry, &arguments).io(io), is_text).map_err(|error| error.to_string())
}

fn print(found: Found, is_text: bool) {
    let (text, notions) = found.into_parts();
    let line = match &notions[..] {
        _ if is_text => text,
        [] => "There is a derivation.".to_owned(),
        notions => notions.iter().map(ToString::to_string).collect::<Vec<_>>().join(", "),
    };
    Stream::Output.print(&format!("{}\n", line.strip_suffix('\n').unwrap_or(&line)));
}
