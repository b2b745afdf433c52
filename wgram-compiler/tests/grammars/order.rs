//! Which grammars are given another order, and what is said of those that have none.

use wgram_compiler::{Loaded, load_text};

const NUMBERS: &str = "
    N :: EMPTY; N i.
    N i dots: \".\", N dots.
    dots: .
    where N1 under N1 N2 i: .
";

fn checked(allows: bool, rules: &str) -> Loaded {
    let allow = if allows { "#![allow(free_metanotions)]" } else { "" };
    let source = format!("{allow} #![allow(unused_rules, unused_metanotions)] {NUMBERS} {rules}");
    let mut loaded = load_text("order.wg", &source);
    loaded.check();
    loaded
}

#[track_caller]
fn assert_refused(allows: bool, rules: &str, pieces: &[&str]) {
    let loaded = checked(allows, rules);
    let report = loaded.render(false);
    assert!(loaded.has_errors(), "accepted: {rules}");
    pieces.iter().for_each(|piece| assert!(report.contains(piece), "no {piece:?} in\n{report}"));
}

#[test]
fn a_grammar_that_runs_as_written_is_left_alone() {
    for rules in [
        "pair: N1 dots, \"-\", N2 dots, where N1 under N2.  pub fn f(text): pair <- text.",
        // Its first result would change.
        "count: .  N i count: N count.  pub fn f(N) -> N1: N1 count, where N1 under N.",
        // It would count down from a goal that may be far from zero.
        "N meets N: .  N1 meets N2: N1 i meets N2.  pub fn f(N1, N2): N1 meets N2.",
        // A table would only cost time.
        "T :: a; b; c.  a to b: .  b to c: .  T1 leads T2: T1 to T2; T1 to T3, T3 leads T2.
         pub fn f(T) -> T1: T leads T1.",
    ] {
        let loaded = checked(true, rules);
        assert!(!loaded.has_errors() && loaded.arranged.is_none(), "{rules}\n{}", loaded.render(false));
    }
}

#[test]
fn another_order_needs_the_allow() {
    let in_rule = "pair: where N1 under N2, N1 dots, \"-\", N2 dots.  pub fn f(text): pair <- text.";
    assert_refused(false, in_rule, &["`N1` is free", "`#![allow(free_metanotions)]` would do"]);
    let in_entry = "pub fn f(N, text): where N under N1, N1 dots <- text.";
    assert_refused(false, in_entry, &["nothing determines", "another order would determine it"]);
    assert!(checked(true, in_rule).diagnostics.is_empty() && checked(true, in_entry).diagnostics.is_empty());
}

#[test]
fn members_that_wait_for_each_other_are_named() {
    let rules = "pub fn f(): where N1 under N2, where N2 under N1.";
    assert_refused(true, rules, &["`where N1 under N2` and `where N2 under N1` wait for each other"]);
}

#[test]
fn a_writer_does_not_invent_a_value_for_a_member_that_waits() {
    let rules = "pub fn f(N) -> String: where N under N1, N1 dots.";
    assert_refused(true, rules, &["`where N under N1` and `N1 dots` wait for each other"]);
}

#[test]
fn nothing_crosses_a_fence() {
    let entry = "pub fn f(N, text): N pair <- text.";
    for rules in ["N pair: where N under N1, !, N1 dots.", "#[commit] N pair: where N under N1, N1 dots."] {
        assert_refused(true, &format!("{rules} {entry}"), &["cannot go earlier", "which no member crosses"]);
    }
    for fence in ["N checked", "effect [crate::ring()]"] {
        let rules = format!(
            "i checked: error [\"one\"].  N checked: .  N N doubles N: .
             pub fn f(N): where N under N1, {fence}, N1 doubles N."
        );
        assert_refused(true, &rules, &["cannot go earlier", "which no member crosses"]);
    }
}

#[test]
fn a_fault_is_reported_alone_where_other_members_can_wait() {
    let rules = "pair: where N1 under N2, N1 dots, \"-\", N2 dots, N2 tested.
        N tested: where N under N3, where N3 under N4.
        pub fn f(text): pair <- text.";
    let loaded = checked(true, rules);
    assert_eq!(loaded.diagnostics.len(), 1);
    let report = loaded.render(false);
    assert!(report.contains("`N2 tested` at") && !report.contains("`where N1 under N2` at"), "{report}");
}

#[test]
fn a_name_is_not_held_to_the_symbols_that_happen_to_have_heads() {
    let rules = "L :: a; ...; z.  NAME :: L; NAME L.  plus symbol: \"+\".
        pub fn f(text) -> NAME: NAME symbol <- text.";
    assert_refused(true, rules, &["nothing determines `NAME`"]);
}

#[test]
fn a_recursion_that_a_table_ends_is_not_called_endless() {
    let rules = "T :: a; b.  a near b: .  T1 near T2: T1 near T3, T3 near T2.  pub fn f(T1, T2): T1 near T2.";
    assert!(checked(true, rules).diagnostics.is_empty());
}
