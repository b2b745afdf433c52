//! Runs in the interpreter of the intermediate form.

use wgram_compiler::grammar::Outcome as Returns;
use wgram_interpreter::Interpreter;
use wgram_runtime::Argument;

use super::outcomes::{all, marks, texts};
use super::{Job, guarded};
use crate::trial::{Invocation, Report};

pub fn run(job: &Job) -> Vec<Report> {
    let plan = job.plan.as_ref().map_err(String::clone);
    let interpreter = plan.and_then(|plan| guarded(|| Interpreter::new(job.grammar, plan)));
    let report = |&(invocation, most_steps): &(&Invocation, u64)| {
        let interpreter = interpreter.as_ref().map_err(String::clone)?;
        let entry = invocation.entry_in(job.grammar).unwrap();
        let arguments = Vec::from_iter(invocation.arguments.iter().map(|it| Argument::Written(it)));
        let start = || interpreter.run(entry, &arguments);
        guarded(|| match job.grammar.entries[entry].result {
            Returns::Text => texts(start, most_steps, |found| found.text()),
            Returns::Notions(_) => all(start(), most_steps, |found| marks(&found.into_parts().1)),
        })
    };
    job.runs.iter().map(|run| report(run).map_or_else(|why| Report::crash(&why), Report::of_lines)).collect()
}
