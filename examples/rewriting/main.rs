//! Arithmetic by rewriting, in the style of Pemberton's paper. The expression is one flat string of
//! marks, and each rule finds a piece of it between `ANY1` and `ANY2`, and replaces that piece.
//!
//! Such rules cut across any structure, so they are matched as text. The other examples use trees,
//! which is faster, but nothing is shorter than this.
//!
//! ```text
//! cargo run --release --example rewriting -- --steps -e '(1 + 2) * 3'
//! ```

#[path = "../common/mod.rs"]
mod common;

use common::{Example, Fault, Job, Sample};

wgram::wgrammar! {
    mod rewriting {
        #![commit]

        use std::tally [TALLY = VALUE].

        // `(1 + 2) * 3` is `((<i> + <ii>) * <iii>)`.
        SIGN  :: '('; ')'; +; *.
        MARK  :: SIGN; <; >; i.
        ANY   :: EMPTY; ANY MARK.
        VOICE :: quietly; aloud.

        /// Gives the value of an expression, after the steps that lead there if VOICE is `aloud`.
        pub fn evaluate(VOICE, source) -> String: ANY sum <- source, VOICE reach ANY.

        ANY sum: ANY term.
        (ANY1 + ANY2) sum: ANY1 sum, "+", ANY2 term.
        ANY term: ANY factor.
        (ANY1 * ANY2) term: ANY1 term, "*", ANY2 factor.
        <VALUE> factor: VALUE numeral.
        ANY factor: "(", ANY sum, ")".

        VOICE reach <VALUE>: VALUE numeral, "\n".
        quietly reach ANY: quietly rewrite ANY.
        aloud reach ANY: show ANY, "\n", aloud rewrite ANY.

        // To add is to erase what stands between two tallies. To multiply, halve one and double the other.
        VOICE rewrite ANY1 (<VALUE1> + <VALUE2>) ANY2:
            VOICE reach ANY1 <VALUE1 VALUE2> ANY2.
        VOICE rewrite ANY1 (<VALUE> * <EMPTY>) ANY2:
            VOICE reach ANY1 <EMPTY> ANY2.
        VOICE rewrite ANY1 (<VALUE> * <i>) ANY2:
            VOICE reach ANY1 <VALUE> ANY2.
        VOICE rewrite ANY1 (<VALUE1> * <VALUE2 VALUE2>) ANY2:
            VOICE reach ANY1 (<VALUE1 VALUE1> * <VALUE2>) ANY2.
        VOICE rewrite ANY1 (<VALUE1> * <VALUE2 i>) ANY2:
            VOICE reach ANY1 ((<VALUE1> * <VALUE2>) + <VALUE1>) ANY2.

        show EMPTY: .
        show <VALUE> ANY: VALUE numeral, show ANY.
        show SIGN ANY: SIGN symbol, show ANY.
    }
}

const EXAMPLE: Example = Example {
    name: "rewriting",
    option: Some(("--steps", "print the expression before each step")),
    sample: Sample { about: "an expression", program: include_str!("samples/small.txt"), data: "" },
    run,
};

fn run(job: &mut Job) -> Result<(), Fault> {
    let expression = job.program();
    job.print(rewriting::evaluate(if job.option { "aloud" } else { "quietly" }, &expression))
}

fn main() -> std::process::ExitCode {
    EXAMPLE.main()
}
