//! Knuth's Turingol. The interpreter is `turingol.wg`.
//!
//! ```text
//! echo 'one one [blank]' | cargo run --release --example turingol -- examples/turingol/samples/paper.tur
//! ```

#[path = "../common/mod.rs"]
mod common;
#[cfg(test)]
mod tests;

use common::{Example, Fault, Job, Sample};

wgram::wgrammar! { mod turingol = "turingol.wg"; }

const EXAMPLE: Example = Example {
    name: "turingol",
    option: Some(("--machine", "print the Turing machine, and do not run it")),
    sample: Sample {
        about: "the paper's program, which adds one to a binary number",
        program: include_str!("samples/paper.tur"),
        data: "one zero one one [blank]",
    },
    run,
};

fn run(job: &mut Job) -> Result<(), Fault> {
    let program = job.program();
    if job.option {
        return job.print(turingol::machine(&program));
    }
    job.check(turingol::check(&program))?;
    let tape = job.data()?;
    job.print(turingol::run(&program, &tape))
}

fn main() -> std::process::ExitCode {
    EXAMPLE.main()
}
