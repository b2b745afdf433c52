//! What the planner decides: trees where that is exact, and no choice where none is needed.

use wgram_compiler::analysis::Analysis;
use wgram_compiler::blocks::{Statement, each_statement};
use wgram_compiler::diagnostic::Check;
use wgram_compiler::modes::Modes;
use wgram_compiler::plan::{Explanation, Options, Plan, plan};

const BASICS: &str =
    "#![allow(free_metanotions, unused_metanotions, unused_rules, ambiguous_metanotions, dead_ends)]
    ALPHA :: a; ...; z.  N :: EMPTY; N i.  NAME :: letter ALPHA; NAME letter ALPHA.
    MARK :: ALPHA; (; ).  ANY :: EMPTY; ANY MARK.";

fn planned(rules: &str) -> Plan {
    let loaded = super::checked(&format!("{BASICS}\n{rules}"));
    let analysis = Analysis::new(loaded.accepted().unwrap_or_else(|| panic!("{}", loaded.render(false))));
    plan(&analysis, &Modes::new(&analysis), &Options::default()).unwrap()
}

fn explained(rules: &str) -> Vec<Explanation> {
    planned(rules).explanations
}

fn uses_text(rules: &str) -> bool {
    explained(rules)
        .iter()
        .any(|it| it.as_text.is_some() || it.rules.iter().any(|rule| rule.as_text.is_some()))
}

fn leaves_choice(rules: &str) -> bool {
    explained(rules).iter().any(|it| it.choice.is_some())
}

/// How many copies of relays the blocks have.
fn relays(rules: &str) -> usize {
    let mut blocks = planned(rules).blocks.blocks;
    let mut copies = 0;
    for block in blocks.values_mut() {
        each_statement(&mut block.body, &mut |it| {
            copies += usize::from(matches!(it, Statement::Bind { .. }))
        });
    }
    copies
}

#[test]
fn a_rule_that_only_goes_on_to_another_is_copied_into_its_askers() {
    let asker = "pub fn f(N) -> String: count N. count: . count N i: skip N.";
    assert_eq!(relays(&format!("{asker} skip N i: count N.")), 1);
    assert_eq!(relays(&format!("{asker} skip N i: count N, \"*\".")), 0);
    assert_eq!(relays(&format!("{asker} skip N i: skip N.")), 0);
}

#[test]
fn a_walk_is_inlined_unless_it_has_many_askers_or_calls() {
    let walks = |askers: usize, found: &str| {
        let rules = format!(
            "S :: EMPTY; cell N S. pub fn f(S) -> String: ask cell i S. ask S: {} ask cell S.
             #[commit] find cell EMPTY S: {found}. find cell N S: find S. show: \"a\", show; .",
            "find S, ".repeat(askers)
        );
        let plan = planned(&rules);
        plan.blocks.blocks.values().filter(|block| block.is_small && block.has_checkpoint()).count()
    };
    assert_eq!([walks(2, ""), walks(100, ""), walks(2, "show")], [1, 0, 0]);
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

/// The metarules of a made-up language, with so many kinds of phrase, and rules that take each apart.
fn large_language(kinds: usize) -> String {
    let name = |kind: usize| -> String {
        let kind = kind % kinds;
        [kind / 26, kind % 26].map(|letter| char::from(b'A' + letter as u8)).iter().collect()
    };
    let mut text = "pub fn f(KAA): see aa KAA.".to_owned();
    for kind in 0..kinds {
        let [own, next, far] = [kind, kind + 1, 7 * kind + 3].map(name);
        let word = own.to_lowercase();
        text += &format!(
            "K{own} :: num N; name (NAME); if K{next} then K{far} fi; in K{next} K{own}1; all{word} (L{own}).
             L{own} :: EMPTY; L{own} K{far}.
             see {word} in K{next} K{own}: see {} K{next}.",
            next.to_lowercase()
        );
    }
    text
}

#[test]
fn hundreds_of_metarules_are_still_trees() {
    // One cycle of metarules may have at most 200.
    assert!(!uses_text(&large_language(95).replace("see aa in", "see aa num N: . see aa in")));
}

#[test]
fn a_subset_shares_its_parents_form() {
    let metarules = "TRUTH :: true; false.  LITERAL :: TRUTH; num N.  VALUE :: num N; pair VALUE VALUE.
        TERM :: true; false; num N; pair TERM TERM; not TERM.  OUTCOME :: nothing; TERM.
        VALUES :: EMPTY; VALUES + VALUE.  TERMS :: EMPTY; TERMS + TERM.";
    let rules = [
        "pub fn f(TERM): see TERM. see LITERAL: . see VALUE: . see TRUTH: .",
        "pub fn f(LITERAL, VALUE) -> OUTCOME: pair LITERAL VALUE is OUTCOME. TERM is TERM: .",
        "pub fn f(TERMS): see TERMS. see VALUES + not TERM TERMS: .",
    ];
    for rules in rules {
        assert!(!uses_text(&format!("{metarules} {rules}")), "{rules}");
    }
}

#[test]
fn alternatives_may_start_alike_for_as_long_as_they_like() {
    let parallel = "A :: x; (A). B :: x; (B). E :: A p; B q. pub fn f(E): see E. see A p: .";
    let operators =
        "E :: T; E plus T. T :: F; T times F. F :: NAME; (E). pub fn f(E): see E. see E plus T: .";
    assert!(!uses_text(parallel) && !uses_text(operators));
}

#[test]
fn text_that_would_surprise_is_reported_once_with_its_cause() {
    let warnings = |rules: &str| {
        let loaded = super::checked(&format!("{BASICS}\n{rules}"));
        let found = loaded.diagnostics.into_iter().filter(|found| found.check == Check::TextMatching);
        found.map(|found| found.notes[..found.notes.len() - 1].join("; ")).collect::<Vec<_>>()
    };
    assert_eq!(
        warnings("E :: x; E plus E. pub fn f(E): see E. see E1 plus E2: see E1, see E2. see x: ."),
        ["`E` faces `E1 plus E2`, and E may be ambiguous; in `E plus E`, E may end at two places; \
          2 other members are matched as text for the same reason"]
    );
    assert!(warnings("pub fn f(NAME): see NAME. see ANY1 x ANY2: .").is_empty());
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
