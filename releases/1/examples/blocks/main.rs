//! Badii's language of nested routines and their parameters. The interpreter is `blocks.wg`.
//!
//! ```text
//! cargo run --release --example blocks -- examples/blocks/samples/man-or-boy.pas
//! ```

#[path = "../common/mod.rs"]
mod common;
#[cfg(test)]
mod tests;

use common::{Example, Fault, Job, Sample};

wgram::wgrammar! { mod blocks = "blocks.wg"; }

const EXAMPLE: Example = Example {
    name: "blocks",
    option: None,
    sample: Sample {
        about: "the paper's program, which adds 1!, 2! and 3!",
        program: include_str!("samples/paper.pas"),
        data: "",
    },
    run,
};

fn run(job: &mut Job) -> Result<(), Fault> {
    let program = job.program();
    job.print(blocks::run(&program))
}

fn main() -> std::process::ExitCode {
    EXAMPLE.main()
}
