//! Notions that no head matches, rules that are never tried, and matches that are not sought.

use crate::{assert_marked, checked};

const TALLY: &str = "#![allow(free_metanotions, unused_metanotions)] N :: ; N i.";

/// What each diagnostic says, without blanks.
fn messages(text: &str) -> Vec<String> {
    checked(text).diagnostics.iter().map(|it| it.message.replace(' ', "")).collect()
}

#[track_caller]
fn assert_missing(text: &str, notion: &str) {
    assert_eq!(messages(&format!("{TALLY} {text}")), [format!("noheadmatches`{}`", notion.replace(' ', ""))]);
}

#[test]
fn a_missing_case_is_a_smallest_one() {
    assert_missing("pub fn f(N): N x. #[total] x: . i x: . N iii x: .", "ii x");
    assert_missing("pub fn f(N) -> N1: N x N1. #[total] N N N x N: . N N N i x N: .", "ii x N1");
    assert_missing("pub fn f(N1, N2): N1 x N2. #[total] N1 N2 i x N1: . N1 x N1 N2 i: .", "x");
    assert_missing(
        "T :: leaf; node T T. pub fn f(T): T x. #[total] leaf x: . node leaf T x: . node T leaf x: .",
        "node node leaf leaf node leaf leaf x",
    );
    assert_missing("B :: a; b. L :: ; L B. pub fn f(L): L x. #[total] x: . B x: . L1 a L2 x: .", "bb x");
}

#[test]
fn a_missing_case_may_be_a_character_or_a_rust_mark() {
    assert_missing(
        r#"C :: chars ["[a-\u{9000}]"]. LOW :: chars ["[a-\u{4dff}]"]. pub fn f(C): C x. #[total] LOW x: ."#,
        "'一' x",
    );
    assert_missing("R :: rust [f64]. V :: nil; R. pub fn f(V): V x. #[total] nil x: .", "R x");
    assert_missing("R :: rust [f64]. pub fn f(R1, R2): R1 x R2. #[total] R x R: .", "R1 x R2");
}

#[test]
fn whole_sets_of_heads_pass() {
    for text in [
        "pub fn f(N1, N2): N1 x N2. #[total] N1 N2 x N1: . N1 x N1 N2 i: .",
        "pub fn f(N): N x. #[total] N N x: . N N i x: .",
        "T :: leaf; node T T. L :: ; L T. pub fn f(L): L x. #[total] x: . T L x: .",
        "T :: leaf; node T T. pub fn f(T): node T T x. #[total] node T T x: .",
        "pub fn f() -> N: N x. #[total] i x: .",
        "pub fn f(N): N x. i x: .",
    ] {
        assert_marked(&format!("{TALLY} {text}"));
    }
}

#[test]
fn a_rule_after_an_unguarded_commit_is_unreachable() {
    assert_marked(&format!(
        r#"{TALLY} pub fn f(N) -> N1: N a, N b, N c, N d N1, N e, N g.
        #[commit] N i a: .
        N ii a: .                //~ unreachable_rules
        N a: .
        #[commit] N b: N a, N a.
        i b: .
        #[commit] c: .
        #[commit] N i c: .
        N c: .                   //~ unreachable_rules
        #[commit] N d i: .
        i d ii: .                //~ unreachable_rules
        N e: !, N a, N a.
        i e: .                   //~ unreachable_rules
        #[commit] N g: N a, !.
        i g: ."#
    ));
}

#[test]
fn a_rule_that_one_asker_can_reach_is_left_alone() {
    assert_marked(&format!(
        "{TALLY} pub fn f(N) -> N1: N x N1. pub fn g(N): N x ii. #[commit] N x i: . i x ii: ."
    ));
    assert_marked("#![commit] pub fn f(text) -> String: x <- text, x. x: \"a\". x: \"b\".");
    assert_marked("#![commit] pub fn f() -> String: x. x: \"a\".\n x: \"b\". //~ unreachable_rules");
}

#[test]
fn a_slip_makes_no_rule_unreachable() {
    assert_marked("#![commit] pub fn f(text): x <- text.\n x: nowhere. //~ blind_alleys\n x: \"b\".");
}

#[test]
fn without_entries_a_whole_head_must_be_covered() {
    assert_marked(&format!("{TALLY} #[commit] N x i: . i x ii: .\n ii x i: . //~ unreachable_rules"));
}

const WORDS: &str = "L :: a; ...; z. W :: ; W L.";

#[test]
fn an_unsought_match_comes_with_a_real_example() {
    let text = format!("{WORDS} pub fn f(W) -> W1: W is W1. W is W: .");
    assert_eq!(messages(&text), ["`isisis`matches`WisW`inawaythatisnotsought"]);
    assert_marked(
        "E :: n; E plus E.                      //~ ambiguous_metanotions
        pub fn f(E1) -> E2: E1 plus E2 sum.         //~ unsought_matches
        E plus n sum: .",
    );
}

#[test]
fn cuts_that_lose_nothing_pass() {
    assert_marked(&format!("{WORDS} pub fn f(W) -> W1: W = W1. W = W: ."));
    assert_marked(&format!("{WORDS} pub fn f(W, W1): W is W1. W is W: ."));
    assert_marked(&format!("{WORDS} pub fn f() -> (W1, W2): W1 is W2. this is his: ."));
    assert_marked("E :: n; add E E. pub fn f(E1) -> E2: E1 add E2 n x. E add E n x: .");
}
