//! Fortran's Hollerith constants, such as `5Hhello`, where a count says how long the text is.
//!
//! No context-free grammar can check the count. Here it is one metanotion used twice, and the same
//! rules both read a constant and write one.
//!
//! ```text
//! cargo run --release --example hollerith -- -e 5Hhello
//! cargo run --release --example hollerith -- --write -e 'hello, world'
//! ```

#[path = "../common/mod.rs"]
mod common;

use common::{Example, Fault, Job, Sample};

wgram::wgrammar! {
    mod hollerith {
        #![allow(free_metanotions)]
        // Spaces count, so only line ends are skipped.
        #![skip = "\n"]

        use std::tally [TALLY = VALUE].

        CHAR :: ' '; ...; '~'.
        TEXT :: EMPTY; TEXT char CHAR.

        /// Gives the text of a constant.
        pub fn read(source) -> String: TEXT checked constant <- source, VALUE of TEXT string, "\n".

        /// Gives the constant for a text.
        pub fn write(source) -> String: VALUE of TEXT line <- source, TEXT constant counting VALUE, "\n".

        TEXT constant counting VALUE i: VALUE i numeral, "H", VALUE i of TEXT string.

        EMPTY of EMPTY string: .
        VALUE i of TEXT char CHAR string: VALUE of TEXT string, CHAR symbol.

        // The rest is for good messages. An `error` is shown only if the text cannot be read.
        #[token]
        TEXT checked constant:
            TEXT constant counting VALUE;
            VALUE numeral, "H", VALUE1 of TEXT line, not [CHAR symbol],
                error ["the count is ", VALUE numeral, ", but the text's length is ", VALUE1 numeral];
            "0H", error ["a constant cannot be empty"].

        #[token]
        VALUE i of TEXT line: VALUE i of TEXT string.
    }
}

const EXAMPLE: Example = Example {
    name: "hollerith",
    option: Some(("--write", "turn a line of text into a constant")),
    sample: Sample { about: "a constant", program: include_str!("samples/hello.txt"), data: "" },
    run,
};

fn run(job: &mut Job) -> Result<(), Fault> {
    let source = job.program();
    job.print(if job.option { hollerith::write(&source) } else { hollerith::read(&source) })
}

fn main() -> std::process::ExitCode {
    EXAMPLE.main()
}
