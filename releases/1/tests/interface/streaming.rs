//! `write_to` passes text on as soon as no choice can take it back.

use std::io::{self, Write};

use wgram::ErrorKind;

wgram::wgrammar! {
    mod loops {
        #![allow(free_metanotions)]

        N    :: EMPTY; N i.
        VARS :: EMPTY; VARS var N.

        // The search has one match, which only looking ahead can tell.
        pub fn forever(VARS) -> String: tick i in VARS.
        tick N in VARS1 var N VARS2: "tick ", tick N in VARS1 var N VARS2.

        // Only one of the two can hold, though each takes a recursion to find out.
        pub fn either(N) -> String: either N.
        either N: N halves to N1, "even ", either N1 N1 i; not [N halves to N2], "odd ", either EMPTY.
        halves to EMPTY: .
        N ii halves to N1 i: N halves to N1.

        pub fn retract(N) -> String: "<", try N, ">".
        try N: count N, N is i; "other".
        count: .
        count N i: ".", count N.
        N is N: .
    }
}

/// Takes so many bytes, and then is a closed pipe.
struct Pipe(usize);

impl Write for Pipe {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        self.0 = self.0.checked_sub(text.len()).ok_or(io::ErrorKind::BrokenPipe)?;
        Ok(text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn an_endless_loop_streams_until_the_pipe_closes() {
    let error = loops::forever("var var i var ii").max_depth(4).write_to(Pipe(1 << 20)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io);
    let source = std::error::Error::source(&error).and_then(|source| source.downcast_ref::<io::Error>());
    assert_eq!(source.map(io::Error::kind), Some(io::ErrorKind::BrokenPipe));
}

#[test]
fn a_member_and_its_negation_leave_no_choice() {
    assert_eq!(loops::either(4).max_depth(8).write_to(Pipe(1 << 16)).unwrap_err().kind(), ErrorKind::Io);
}

#[test]
fn at_a_limit_the_text_so_far_is_written() {
    let mut written = Vec::new();
    assert!(loops::forever("var i var i").max_steps(4).write_to(&mut written).unwrap_err().is_limit());
    assert_eq!(written, b"tick tick tick ");
}

#[test]
fn what_a_choice_takes_back_is_never_written() {
    let mut written = Vec::new();
    loops::retract(200_000).write_to(&mut written).unwrap();
    assert_eq!(written, b"<other>");
}
