//! Slonneger and Kurtz's Wren. The interpreter is `wren.wg`.
//!
//! ```text
//! echo 1071 462 | cargo run --release --example wren -- examples/wren/samples/gcd.wren
//! ```

#[path = "../common/mod.rs"]
mod common;
#[cfg(test)]
mod tests;

use common::{Example, Fault, Job, Sample};

wgram::wgrammar! { mod wren = "wren.wg"; }

const EXAMPLE: Example = Example {
    name: "wren",
    option: Some(("--check", "check the program, and do not run it")),
    sample: Sample {
        about: "a program that writes the prime factors of a number",
        program: include_str!("samples/factors.wren"),
        data: "360360",
    },
    run,
};

fn run(job: &mut Job) -> Result<(), Fault> {
    let program = job.program();
    job.check(wren::check(&program))?;
    if job.option {
        return Ok(());
    }
    let data = job.data()?;
    job.print(wren::run(&program, &data))
}

fn main() -> std::process::ExitCode {
    EXAMPLE.main()
}
