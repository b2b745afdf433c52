//! What a failed run says, as text and as data.

use wgram::ErrorKind;

wgram::wgrammar! { mod names = "errors.wg"; }

#[test]
fn unreadable_text_gives_its_place_and_what_was_expected() {
    let error = names::read("let a;\nlet b use a;").first().unwrap_err();
    assert_eq!((error.kind(), error.line(), error.column()), (ErrorKind::Syntax, Some(2), Some(7)));
    assert_eq!((error.offset(), error.expected()), (Some(13), &["\";\"".to_owned()][..]));
    let shown = "line 2, column 7: expected \";\", found \"use\"\n 2 | let b use a;\n   |       ^";
    assert_eq!(error.to_string(), shown);
}

#[test]
fn a_token_and_the_end_are_expected_by_name() {
    assert_eq!(names::read("let 1").first().unwrap_err().message(), "expected name, found \"1\"");
    assert_eq!(
        names::read("let a; ?").first().unwrap_err().message(),
        "expected \"let\", \"use\", \"界\", \"old\" or the end of the text, found \"?\""
    );
    assert_eq!(
        names::read("let a").first().unwrap_err().message(),
        "expected \";\", found the end of the text"
    );
}

#[test]
fn the_caret_is_right_after_crlf_tabs_and_wide_characters() {
    let error = names::read("\u{feff}let a;\r\n\r\n\t界; let\u{a0}“b”;\r\n").first().unwrap_err();
    assert_eq!((error.line(), error.column()), (Some(3), Some(9)));
    assert_eq!(
        error.to_string(),
        "line 3, column 9: expected name, found \"“\" (U+201C)\n 3 |     界; let\u{a0}“b”;\n   |             ^"
    );
}

#[test]
fn a_long_line_is_shown_only_around_the_place() {
    let text = format!("{}?{}", "let a;".repeat(1000), "let b;".repeat(1000));
    let error = names::read(&text).first().unwrap_err();
    assert_eq!(error.column(), Some(6001));
    assert!(error.to_string().lines().all(|line| line.chars().count() < 120), "{error}");
}

#[test]
fn a_predicate_that_stops_a_reading_is_named() {
    let error = names::read("let a; use ab\n\n;").first().unwrap_err();
    assert_eq!((error.line(), error.column()), (Some(1), Some(14)));
    assert_eq!(error.notion(), Some("where letter a letter b among name letter a"));
    assert_eq!((error.rule(), error.rule_position()), (Some("NAMES list"), Some(("errors.wg", 15, 43))));
}

#[test]
fn an_error_while_reading_is_given_if_nothing_got_further() {
    let error = names::read("let a; old a;").first().unwrap_err();
    assert_eq!(
        (error.kind(), error.message(), error.column()),
        (ErrorKind::Syntax, "`old` is now `use`", Some(11))
    );
}

#[test]
fn a_blind_alley_gives_the_deepest_notion_and_who_asked() {
    let error = names::find(3, "name letter a", "letter b").first().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::BlindAlley);
    assert_eq!(
        error.to_string(),
        "no rule derives: look up letter b in name letter a\n  asked for by `after seek NAME in NAMES` at errors.wg:26:27"
    );
}

#[test]
fn a_predicate_that_chose_a_rule_is_not_blamed_for_that_rule() {
    assert_eq!(names::classify(3).first().unwrap_err().notion(), Some("iii i named"));
}

#[test]
fn a_notion_that_was_derived_is_not_blamed_when_its_next_rule_does_not_match() {
    assert_eq!(names::spare(1).first().unwrap_err().notion(), Some("i ends"));
}

#[test]
fn of_two_blind_alleys_that_are_as_deep_the_first_is_named() {
    assert_eq!(names::retry(2).first().unwrap_err().notion(), Some("i ends"));
}

#[test]
fn the_work_of_a_long_match_does_not_make_a_blind_alley_deeper() {
    let error = names::scan(1, &"name letter a ".repeat(5000)).first().unwrap_err();
    assert_eq!(error.notion(), Some("i ends"));
}

#[test]
fn the_asker_is_still_known_after_a_rule_has_failed() {
    let error = names::recall(1).first().unwrap_err();
    assert_eq!((error.notion(), error.rule()), (Some("i doubted"), Some("N awaited")));
}

#[test]
fn a_state_that_was_never_made_is_shown_whole() {
    let error = names::count_down("(ii and name letter b)").first().unwrap_err();
    assert_eq!(error.notion(), Some("( and name letter b name letter a name letter a ) counts down"));
}

#[test]
fn a_long_notion_is_shortened() {
    let error = names::find(0, &"name letter a ".repeat(10_000), "letter b").first().unwrap_err();
    assert!(error.notion().is_some_and(|notion| notion.ends_with('…') && notion.len() < 400), "{error}");
}

#[test]
fn a_result_of_the_wrong_form_says_which_rule_gave_it() {
    let shown = "a rule's result does not fit: N stays N1 i\n  given by `N stays N` at errors.wg:35:1";
    assert_eq!(names::predecessor(0).first().unwrap_err().to_string(), shown);
}

#[test]
fn a_bad_argument_says_which_and_where() {
    let error = names::find(1, "name letter a nome letter b", "letter b").first().unwrap_err();
    assert_eq!(
        (error.kind(), error.argument_index(), error.column()),
        (ErrorKind::Argument, Some(1), Some(15))
    );
    assert!(error.message().starts_with("argument 2 is not a value of NAMES"), "{error}");
    let short = names::find(1, "", "letter").first().unwrap_err();
    assert_eq!(short.message(), "argument 3 is not a value of NAME: it stops being one here");
    assert_eq!(names::halve("iiix").first().unwrap_err().column(), Some(4));
    assert_eq!(names::halve("i 'i").first().unwrap_err().column(), Some(3));
}

#[test]
fn an_error_member_is_just_its_message_and_the_text_so_far_is_written() {
    let mut written = Vec::new();
    let error = names::halve(3).write_to(&mut written).unwrap_err();
    assert_eq!(
        (error.kind(), &*error.to_string(), &*written),
        (ErrorKind::Reported, "it is odd", &b"half: "[..])
    );
}
