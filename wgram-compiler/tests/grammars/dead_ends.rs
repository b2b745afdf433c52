//! Slips that only a closer look than `blind_alleys` finds, and cycles among metarules.

use crate::{assert_marked, assert_one, checked};

const GENERAL: &str = r#"L :: a; ...; z. NOTION :: L; NOTION L. MODE :: real; short MODE.
    where NOTION1 and NOTION2: where NOTION1, where NOTION2.
    where NOTION1 or NOTION2: where NOTION1; where NOTION2.
    NOTION option: NOTION; .
    NOTION list: NOTION; NOTION, ",", NOTION list.
    NOTION token: NOTION symbol.
    where MODE widens: . where MODE narrows: . MODE unit: "u". go on symbol: ";".
    "#;

/// The text after the first mend that the one diagnostic offers.
#[track_caller]
fn mended(text: &str) -> String {
    let loaded = checked(text);
    let [fault] = &loaded.diagnostics[..] else { panic!("{}", loaded.render(false)) };
    let mut mended = text.to_owned();
    mended.replace_range(fault.mends[0].span.range(), &fault.mends[0].replacement);
    mended
}

#[test]
fn general_rules_are_specialised_to_their_askers() {
    assert_marked(&format!(
        "{GENERAL} MODE x: where MODE widens and MODE narrows or MODE widens, MODE unit list option,
            where MODE widens and MODE narows,                    //~ dead_ends
            where MODE wides and MODE narrows and MODE widens,    //~ dead_ends
            where MODE unit and MODE widens,                      //~ dead_ends
            MODE untt list.                                       //~ dead_ends"
    ));
}

#[test]
fn a_word_that_nothing_knows_must_be_of_use() {
    for member in
        ["MODE untt option", "where MODE widens or MODE narows", "MODE unit lsit option", "gadget option"]
    {
        assert_one(&format!("{GENERAL} MODE x: {member}."), member, "a part of");
    }
    assert_marked(&format!(
        "{GENERAL} NOTION ignored: . MODE x: whatever ignored, where MODE unit or MODE widens."
    ));
}

#[test]
fn a_symbol_behind_a_general_rule_is_suspect_only_next_to_a_head() {
    assert_marked(&format!("{GENERAL} x: go on token, begin token,\n go no token. //~ misspelt_symbols"));
    assert_marked(&format!("#![representations] {GENERAL} x: go on token,\n begin token. //~ dead_ends"));
}

#[test]
fn only_the_cause_is_reported() {
    assert_marked(&format!(
        r#"{GENERAL} x: real unit twice, y option.
        y: real untt list.                 //~ dead_ends
        NOTION twice: NOTION, NOTION, z,
            (NOTION).                      //~ blind_alleys
        z: missing.                        //~ blind_alleys"#
    ));
}

#[test]
fn a_member_may_be_meant_to_fail_inside_not() {
    assert_marked(
        "N :: ; N i. even: . N ii even: N even.
        x: iiii even, not [iii even],
            iii even.    //~ dead_ends",
    );
}

#[test]
fn words_that_are_only_data_are_left_alone() {
    assert_marked(
        "L :: a; ...; z. W :: ; W L.
        W = W: .
        (L W1) has (W2): (L W1) starts (W2); (W1) has (W2).
        (W1 W2) starts (W1): .
        x: not [wolf = wold], (wolf) has (ol), not [(wolf) has (lo)].",
    );
}

#[test]
fn endless_writing_and_errors_are_no_dead_ends() {
    assert_marked(&format!(
        r#"{GENERAL} NOTION forever: NOTION, NOTION forever.
        NOTION refused: error ["no"], NOTION.
        x: real unit forever, anything refused."#
    ));
}

#[test]
fn brackets_and_repeated_metanotions_are_looked_at() {
    assert_marked(
        "L :: a; b. W :: ; W L. E :: n; (E + E).
        E value: . W = W: .
        E W x: (E + n) value, a W = a b,
            (E + n value,    //~ dead_ends
            a W = b.         //~ dead_ends",
    );
}

#[test]
fn a_misspelt_word_comes_with_its_mend() {
    for (slip, meant) in
        [("real untt", "real unit"), ("real untt option", "real unit option"), ("go no token", "go on token")]
    {
        assert_eq!(mended(&format!("{GENERAL} x: {slip}.")), format!("{GENERAL} x: {meant}."));
    }
    assert_eq!(mended("K :: 1; K1. K x: ."), "K :: 1; K 1. K x: .");
}

#[test]
fn each_cycle_of_metarules_is_reported_once() {
    assert_marked(
        "ONE :: 1; ONE1.       //~ cyclic_metanotions
        PING :: a; PONG.       //~ cyclic_metanotions
        PONG :: b; PING.
        USER :: PING; c USER.
        LIST :: ; LIST PING.
        x ONE USER LIST: .",
    );
    let padded = "#![allow(ambiguous_metanotions)] M :: a; B M B. B :: ; b. x M: .";
    assert_one(padded, "M", "can be empty");
}
