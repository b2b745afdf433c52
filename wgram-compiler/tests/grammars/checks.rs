//! What each check finds, and what it leaves alone.

use crate::{assert_marked, assert_one, checked};

#[test]
fn only_the_cause_of_barrenness_is_blamed() {
    assert_marked(
        "USER :: a PING.
        PING :: a PONG.       //~ barren_metanotions
        PONG :: PING; PONG b.
        SELF :: SELF.         //~ barren_metanotions
        LIST :: SELF; LIST a.
        BOTH :: SELF BOTH.    //~ barren_metanotions
        x USER LIST BOTH: .",
    );
}

#[test]
fn empty_may_only_be_defined_as_empty() {
    assert_marked("EMPTY :: .\nEMPTY :: nothing. //~ redefined_metanotions");
}

#[test]
fn free_metanotions_have_several_values_and_are_not_in_entries() {
    assert_marked(
        "BIT :: 0; 1. ONE :: 1.
        pub fn f(): a BIT.
        a BIT: b ONE, b BIT;
            b BIT1, b BIT1;    //~ free_metanotions
            not [b BIT2].      //~ free_metanotions
        b BIT: .",
    );
    assert_one("N :: ; N i. pub fn f(N, N1): a N x N1. a N x N1: b N N2. b N: .", "N2", "did you mean `N1`");
}

#[test]
fn undetermined_metanotions_are_found_where_they_are_needed() {
    assert_marked(
        "#![allow(free_metanotions)]
        N :: ; N i. BIT :: 0; 1.
        pub fn result() -> N: .                   //~ undetermined_metanotions
        pub fn shared() -> N: not [N even].       //~ undetermined_metanotions
        pub fn local(): not [N even].
        pub fn finite() -> BIT: .
        pub fn deep() -> N: N outer.
        N outer: N inner.
        N inner: .                                //~ undetermined_metanotions
        ii even: .",
    );
    assert_one(
        "N :: ; N i. pub fn f() -> N: a N. a N: b N. b N: .",
        "N",
        "`a N` at test.wg:1:30\n  `b N` at",
    );
}

#[test]
fn blind_alleys_are_judged_on_marks_and_values() {
    assert_marked(
        "N :: ; N i. L :: a; b.
        x N L: cou nt ii N, L symbol, begin symbol,
            count L,                //~ blind_alleys
            not [cuont N],          //~ blind_alleys
            letter L symbol.        //~ blind_alleys
        count N i: .",
    );
    assert_one("L :: a; b. x L: the L symbol.", "the L symbol", "is no terminal");
    let predicates = "A :: ; A L. L :: a; ...; z. N :: 1; N 1. where A is A: . where A1 A A2 contains A: .";
    assert_one(
        &format!("{predicates} x A N: where A contains ref N."),
        "where A contains ref N",
        "A2 contains A`",
    );
    assert_one("fn f(text): x <- text. x: .", "x <- text", "starts with `pub fn`");
    assert_one("x: hello.", "hello", "double quotes");
    assert_one("N :: ; N i. x N: add N one. add N to one: . add all: .", "add N one", "lacks the `to`");
}

#[test]
fn endless_recursion_needs_the_same_notion_for_every_value() {
    assert_marked(
        r#"#![allow(free_metanotions)]
        N :: ; N i. P :: a; b.
        same N: same N, "x"; .                  //~ endless_recursion
        ping N: pong N i.                       //~ endless_recursion
        pong N i: ping N.
        P1 knows P2: P1 knows P, P knows P2.    //~ endless_recursion
        #[memo] P1 likes P2: P1 likes P, P likes P2.
        #[memo] liar: not [liar].               //~ endless_recursion
        smaller N i: smaller N.
        swap P1 P2: swap P2 P1.                 //~ endless_recursion
        writes: "x", writes.
        guarded N: smaller N, guarded N.
        some N: maybe N.
        maybe i: .
        maybe N: some N i.
        pub fn f(N): same N.                    //~ dropped_output
        #![allow(unused_rules)]"#,
    );
}

#[test]
fn left_recursion_ends_only_in_reading() {
    assert_marked("list: list, \"x\"; . pub fn f(text): list <- text.");
    assert_marked("list: list, \"x\"; .");
    assert_marked("list: list, \"x\"; . pub fn f(text) -> String: list <- text, list. //~ endless_recursion");
    assert_marked("x: not [x], \"x\". pub fn f(text): x <- text. //~ endless_recursion");
}

#[test]
fn ambiguity_comes_with_a_shortest_notion() {
    for (metarules, notion) in [
        ("M :: a; b; a.", "`a`"),
        ("M :: x; M plus M.", "`x plus x plus x`"),
        ("M :: x; if M; if M else M.", "`if if x else x`"),
        ("M :: N N. N :: ; N i.", "`i`"),
        ("M :: ; M B. B :: ; b.", "`EMPTY`"),
        ("M :: A B. A :: in; inn. B :: ner; er; x.", "`in"),
        ("M :: ; (M) M; M (M).", "`()`"),
    ] {
        let text = format!("#![allow(cyclic_metanotions)] {metarules} x M: .");
        let loaded = checked(&text);
        let found: Vec<_> = loaded.diagnostics.iter().map(|it| it.message.replace(' ', "")).collect();
        let expected = format!("`M` is ambiguous: {notion}").replace(' ', "");
        assert!(matches!(&found[..], [only] if only.starts_with(&expected)), "{text}: {found:?}");
    }
}

#[test]
fn unambiguous_metanotions_and_users_of_ambiguous_ones_pass() {
    assert_marked(
        "NEST :: ; (NEST) NEST.
        EVEN :: ; a EVEN a; b EVEN b.
        SUM :: TERM; SUM plus TERM. TERM :: n; (SUM).
        TWICE :: x; x.     //~ ambiguous_metanotions
        LIST :: y; LIST TWICE; TWICE z.
        x NEST EVEN SUM LIST: .",
    );
}

#[test]
fn symbols_one_slip_from_a_head_are_suspect() {
    assert_marked(
        r#"OP :: plsu symbol; minus symbol. NUM :: zero; one. L :: a; ...; e.
        x OP: plus symbol, begin symbol, f symbol, ab symbol,
            plu symbol,           //~ misspelt_symbols
            pluss symbol,         //~ misspelt_symbols
            plas symbol,          //~ misspelt_symbols
            digit zeor symbol,    //~ misspelt_symbols
            OP.                   //~ misspelt_symbols
        plus symbol: "+". digit NUM symbol: "0". L symbol: "l"."#,
    );
}

#[test]
fn terminals_that_skipping_takes_first_are_found() {
    assert_marked(
        r#"pub fn f(text) -> String: line <- text, " ".
        line: word, "a b", error [" x"],
            "\n",                 //~ skipped_terminals
            ' ' symbol.           //~ skipped_terminals
        #[token] word: "a", " ";
            " a".                 //~ skipped_terminals"#,
    );
    assert_marked("#![skip = \"#.*\"] pub fn f(text): x <- text. x: \" \",\n \"#if\". //~ skipped_terminals");
}

#[test]
fn output_that_nothing_keeps_is_found() {
    assert_marked(
        r#"pub fn silent(text): word <- text, not [word], fact, error [word].
        pub fn lost(): fact, word.      //~ dropped_output
        pub fn kept(text) -> String: remembered, read <- text.
        #[memo] remembered: fact, word. //~ dropped_output
        #[memo] read: word.
        word: "x". fact: ."#,
    );
}

#[test]
fn what_no_entry_needs_is_unused() {
    assert_marked(
        "A :: a; B. B :: b; c. ONE :: 1.
        SELF :: a; SELF b.    //~ unused_metanotions
        pub fn f(A): x A ONE.
        x A 1: .
        y: z.                 //~ unused_rules
        z: \"z\", y.          //~ unused_rules",
    );
    assert_marked("x: y. y: . z: .");
}

#[test]
fn attributes_change_levels() {
    let levels = |attributes: &str| {
        let loaded = checked(&format!("{attributes} SPARE :: a. x: nowhere."));
        assert_eq!(loaded.accepted().is_none(), loaded.has_errors());
        loaded.diagnostics.iter().map(|it| it.level.name()).collect::<Vec<_>>()
    };
    assert_eq!(levels(""), ["warning", "error"]);
    assert_eq!(levels("#![deny(unused_metanotions, syntax)] #![warn(blind_alleys)]"), ["error", "warning"]);
    assert_eq!(levels("#![deny(blind_alleys)] #![allow(unused_metanotions, blind_alleys)]"), [""; 0]);
}
