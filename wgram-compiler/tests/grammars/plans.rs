//! What the planner decides: trees where that is exact, and no choice where none is needed.

use wgram_compiler::analysis::Analysis;
use wgram_compiler::modes::Modes;
use wgram_compiler::plan::{Explanation, Options, plan};

const BASICS: &str = "#![allow(free_metanotions, unused_metanotions, unused_rules, ambiguous_metanotions)]
    ALPHA :: a; ...; z.  N :: EMPTY; N i.  NAME :: letter ALPHA; NAME letter ALPHA.
    MARK :: ALPHA; (; ).  ANY :: EMPTY; ANY MARK.";

fn explained(rules: &str) -> Vec<Explanation> {
    let loaded = super::checked(&format!("{BASICS}\n{rules}"));
    let analysis = Analysis::new(loaded.accepted().unwrap_or_else(|| panic!("{}", loaded.render(false))));
    plan(&analysis, &Modes::new(&analysis), &Options::default()).unwrap().explanations
}

fn uses_text(rules: &str) -> bool {
    explained(rules)
        .iter()
        .any(|it| it.as_text.is_some() || it.rules.iter().any(|rule| rule.as_text.is_some()))
}

fn leaves_choice(rules: &str) -> bool {
    explained(rules).iter().any(|it| it.choice.is_some())
}

#[test]
fn a_list_is_a_tree_however_it_is_spelt() {
    let lists = [
        "L :: EMPTY; L item N.",
        "L :: EMPTY; item N L.",
        "L :: M; EMPTY. M :: item N L.",
        "L :: M; . M :: item N; M item N.",
    ];
    for list in lists {
        let rules = "pub fn f(L): ends L. ends item N L item N1: ends L. ends L1 item i L2: . ends: .";
        assert!(!uses_text(&format!("{list} {rules}")), "{list}");
    }
}

#[test]
fn nested_and_left_recursive_metanotions_are_trees() {
    let expressions = "E :: num N; NAME; (E plus E); if E then E else E fi.";
    assert!(!uses_text(&format!("{expressions} pub fn f(E): see E. see (E1 plus E2): see E1. see num N: .")));
    // The automata alone would find `else` inside an `E`.
    assert!(!uses_text(&format!(
        "{expressions} pub fn f(E1, E2): pick E1 else E2. pick num N else E: . pick E else NAME: ."
    )));
    assert!(!uses_text(
        "S :: NAME; S dot NAME; S (S). pub fn f(S): see S. see S dot NAME: see S. see NAME: ."
    ));
}

#[test]
fn a_tally_that_runs_into_the_next_word_is_still_a_number() {
    assert!(!uses_text(
        "V :: EMPTY; V value N. pub fn f(V, N): run V input N. run V value N i input N1: . run input N: ."
    ));
}

#[test]
fn what_has_two_readings_is_text() {
    assert!(uses_text("E :: x; E plus E. pub fn f(E): see E. see E1 plus E2: ."));
    assert!(uses_text("S :: x; if S; if S else S. pub fn f(S): see S. see if S1 else S2: ."));
    assert!(uses_text("E :: x; x plus E. pub fn f(E): see E. see E plus x: ."));
}

#[test]
fn general_facts_match_the_askers_own_values() {
    let facts = "VARS :: EMPTY; VARS var NAME has N end.  STATE :: state VARS at N.
        where (ANY) is (ANY): .  where (ANY1 ANY ANY2) contains (ANY): .";
    let takes_apart = "pub fn f(STATE) -> N: where (STATE) is (state VARS at N i).";
    let searches = "pub fn f(VARS, NAME) -> N: where (VARS) contains (var NAME has N end).";
    for entry in [takes_apart, searches] {
        let rules = format!(
            "{} {entry}",
            facts.replace("ANY", "WORDS").replace("VARS ::", "WORDS :: EMPTY; WORDS ALPHA. VARS ::")
        );
        assert!(!uses_text(&rules) && explained(&rules).iter().all(|it| it.inlined), "{entry}");
    }
}

#[test]
fn rules_that_exclude_each_other_leave_no_choice() {
    assert!(!leaves_choice("pub fn f(N): halve N. halve N i N i: halve N i. halve N N i: ."));
    assert!(!leaves_choice("pub fn f(N1, N2): N1 less N2. N1 less N1 N2 i: . N1 N2 less N2: \"no\"."));
    assert!(!leaves_choice("pub fn f(N): say N. say N: N is i, \"one\"; not [N is i], \"other\". N is N: ."));
    assert!(leaves_choice("pub fn f(N): say N. say N i: \"some\". say N: \"any\"."));
}
