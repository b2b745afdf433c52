//! A typed block language in the manner of the Algol 68 Report. The checker is `typed.wg`.
//!
//! ```text
//! cargo run --release --example typed -- examples/typed/samples/mean.typed
//! ```

#[path = "../common/mod.rs"]
mod common;
#[cfg(test)]
mod tests;

use common::{Example, Fault, Job, Sample};

wgram::wgrammar! { mod typed = "typed.wg"; }

const EXAMPLE: Example = Example {
    name: "typed",
    option: None,
    sample: Sample {
        about: "the check of a program that uses its names before it declares them",
        program: include_str!("samples/mean.typed"),
        data: "",
    },
    run,
};

fn run(job: &mut Job) -> Result<(), Fault> {
    let program = job.program();
    job.print(typed::check(&program))
}

fn main() -> std::process::ExitCode {
    EXAMPLE.main()
}
