//! A grammar as a logic program: S. J. Turner's database of who likes what, as Slonneger and Kurtz
//! give it. Every derivation is an answer, and `all` yields them one by one.
//!
//! ```text
//! cargo run --release --example likes -- -e 'PERSON likes football, not [paul likes PERSON]?'
//! ```

#[path = "../common/mod.rs"]
mod common;

use common::{Example, Fault, Job, Sample};

wgram::wgrammar! {
    mod likes {
        #![allow(free_metanotions)]

        use std::tally [TALLY = VALUE].

        // The database

        MAN    :: george; john; paul.
        WOMAN  :: jane; mary; sue.
        PERSON :: MAN; WOMAN.
        THING  :: flowers; food; football; wine.
        OBJECT :: PERSON; THING.

        george likes football: .
        jane likes sue: .
        john likes wine: .
        mary likes football: .
        paul likes food: .
        paul likes mary: .

        // Two people with a thing in common like each other.
        PERSON1 likes PERSON2: not [PERSON1 equals PERSON2], PERSON1 likes THING, PERSON2 likes THING.

        PERSON equals PERSON: .

        // Queries. A variable is a class in capitals, perhaps with a number: `THING`, `PERSON2`.

        CLASS    :: man; woman; person; thing; object.
        VARIABLE :: any CLASS; any CLASS number VALUE.
        TERM     :: OBJECT; VARIABLE.
        GOAL     :: fact TERM and TERM; not GOAL.
        GOALS    :: EMPTY; (GOAL) GOALS.
        QUERIES  :: EMPTY; QUERIES query GOALS.
        BINDINGS :: EMPTY; (VARIABLE = OBJECT) BINDINGS.

        /// Each derivation gives one line: a query, or an answer to it.
        pub fn replies(source) -> String: QUERIES queries <- source, reply to QUERIES.

        query GOALS queries: GOALS goals, "?".
        QUERIES query GOALS queries: QUERIES queries, GOALS goals, "?".

        (GOAL) goals: GOAL goal.
        GOALS (GOAL) goals: GOALS goals, ",", GOAL goal.

        fact TERM1 and TERM2 goal: TERM1 term, "likes", TERM2 term.
        not GOAL goal: "not", "[", GOAL goal, "]".

        OBJECT term: OBJECT symbol.
        any CLASS term: CLASS class.
        any CLASS number VALUE term: CLASS class, VALUE numeral.

        man class: "MAN".
        woman class: "WOMAN".
        person class: "PERSON".
        thing class: "THING".
        object class: "OBJECT".

        // Answers

        reply to QUERIES query GOALS:
            reply to QUERIES;
            show GOALS with EMPTY, "?\n";
            solve GOALS from EMPTY to BINDINGS, "    ", show GOALS with BINDINGS, "\n";
            not [solve GOALS from EMPTY to BINDINGS], "    no\n".

        // Variables get values before a goal is tested, so `not` can answer "who does not?".
        solve EMPTY from BINDINGS to BINDINGS: .
        solve (GOAL) GOALS from BINDINGS to BINDINGS2:
            fill GOAL from BINDINGS to BINDINGS1, GOAL holds with BINDINGS1,
            solve GOALS from BINDINGS1 to BINDINGS2.

        fill not GOAL from BINDINGS to BINDINGS1: fill GOAL from BINDINGS to BINDINGS1.
        fill fact TERM1 and TERM2 from BINDINGS to BINDINGS2:
            bind TERM1 from BINDINGS to BINDINGS1, bind TERM2 from BINDINGS1 to BINDINGS2.

        bind TERM from BINDINGS to BINDINGS: TERM means OBJECT with BINDINGS.
        bind VARIABLE from BINDINGS to (VARIABLE = OBJECT) BINDINGS:
            not [VARIABLE means OBJECT1 with BINDINGS], VARIABLE can be OBJECT.

        any CLASS number VALUE can be OBJECT: any CLASS can be OBJECT.
        any man can be MAN: .
        any woman can be WOMAN: .
        any person can be PERSON: .
        any thing can be THING: .
        any object can be OBJECT: .

        not GOAL holds with BINDINGS: not [GOAL holds with BINDINGS].
        fact TERM1 and TERM2 holds with BINDINGS:
            TERM1 means OBJECT1 with BINDINGS, TERM2 means OBJECT2 with BINDINGS, OBJECT1 likes OBJECT2.

        OBJECT means OBJECT with BINDINGS: .
        VARIABLE means OBJECT with BINDINGS1 (VARIABLE = OBJECT) BINDINGS2: .

        show (GOAL) with BINDINGS: show GOAL with BINDINGS.
        show (GOAL) (GOAL1) GOALS with BINDINGS: show GOAL with BINDINGS, ", ", show (GOAL1) GOALS with BINDINGS.
        show not GOAL with BINDINGS: "not [", show GOAL with BINDINGS, "]".
        show fact TERM1 and TERM2 with BINDINGS: show TERM1 with BINDINGS, " likes ", show TERM2 with BINDINGS.
        show TERM with BINDINGS:
            TERM means OBJECT with BINDINGS, OBJECT symbol;
            not [TERM means OBJECT with BINDINGS], TERM term.
    }
}

const EXAMPLE: Example = Example {
    name: "likes",
    option: None,
    sample: Sample { about: "a list of queries", program: include_str!("samples/paper.txt"), data: "" },
    run,
};

fn run(job: &mut Job) -> Result<(), Fault> {
    let queries = job.program();
    job.print_all(likes::replies(&queries))
}

fn main() -> std::process::ExitCode {
    EXAMPLE.main()
}
