//! Pemberton's part of ABC. The interpreter is `abc.wg`.
//!
//! ```text
//! cargo run --release --example abc -- examples/abc/samples/primes.abc
//! ```

#[path = "../common/mod.rs"]
mod common;
#[cfg(test)]
mod tests;

use common::{Example, Fault, Job, Sample};

wgram::wgrammar! { mod abc = "abc.wg"; }

const EXAMPLE: Example = Example {
    name: "abc",
    option: None,
    sample: Sample {
        about: "a program that writes factorials",
        program: include_str!("samples/factorials.abc"),
        data: "",
    },
    run,
};

fn run(job: &mut Job) -> Result<(), Fault> {
    let program = job.program();
    job.print(abc::run(&program))
}

fn main() -> std::process::ExitCode {
    EXAMPLE.main()
}
