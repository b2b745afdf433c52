//! Pagan's goto language. The interpreter is `goto.wg`: this file only connects it to the world.
//!
//! ```text
//! echo 1 2 3 0 | cargo run --release --example goto -- examples/goto/samples/twice.goto
//! ```

#[path = "../common/mod.rs"]
mod common;
#[cfg(test)]
mod tests;

use common::{Example, Fault, Job, Sample};

wgram::wgrammar! { mod goto = "goto.wg"; }

const EXAMPLE: Example = Example {
    name: "goto",
    option: None,
    sample: Sample {
        about: "a program that copies numbers up to the first zero, each twice",
        program: include_str!("samples/twice.goto"),
        data: "3 14 159 0",
    },
    run,
};

fn run(job: &mut Job) -> Result<(), Fault> {
    let program = job.program();
    job.check(goto::check(&program))?;
    let data = job.data()?;
    job.print(goto::run(&program, &data))
}

fn main() -> std::process::ExitCode {
    EXAMPLE.main()
}
