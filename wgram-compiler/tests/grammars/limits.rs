//! Grammars that are large, deep or explosive end in a result or a refusal.

use std::fmt::Write;

use crate::{assert_marked, checked};

/// A different name of small letters for each number.
fn word(number: usize) -> String {
    format!("{number:04}").bytes().map(|digit| char::from(digit - b'0' + b'a')).collect()
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).fold(String::new(), |text, number| text + &line(number) + "\n")
}

#[track_caller]
fn assert_too_large(text: &str, words: &str) {
    let loaded = checked(text);
    let found: Vec<_> = loaded.diagnostics.iter().filter(|it| it.is_error()).collect();
    let is_right = matches!(found[..], [it] if it.check.name() == "too_large" && it.message.contains(words));
    assert!(is_right, "{:.600}", loaded.render(false));
}

#[test]
fn past_a_limit_a_grammar_is_refused() {
    let name = |number| word(number).to_uppercase();
    assert_too_large(&lines(5001, |at| format!("{}: .", word(at))), "5000 hyperrules");
    assert_too_large(&lines(1001, |at| format!("{} :: a; b.", name(at))), "1000 metanotions");
    assert_too_large(&lines(101, |_| format!("x: {}x.", "x, ".repeat(199))), "20000 members");
    assert_too_large(&format!("x: {}.", "x, ".repeat(300)), "250 members");
    assert_too_large(&format!("{}: .", "x".repeat(10_001)), "10000 marks");
    assert_too_large(&format!("x: {}.", "not [".repeat(100_000)), "32 levels");
    assert_too_large(&lines(60, |at| format!("{} :: {}; b.", name(at), "a".repeat(900))), "50000 marks");
    assert_too_large(&format!("pub fn f({}): .", lines(33, |at| word(at) + ",")), "32 parameters");
    assert_too_large(&format!("L :: a; b. pub fn f() -> ({}): .", "L, ".repeat(13)), "12 results");
    assert_too_large("#![skip = \"[ab]*a[ab]{30}\"]", "automaton");
    let chain = lines(201, |at| format!("{} :: a; b {}.", name(at), name((at + 1) % 201)));
    assert_too_large(&chain, "200 metarules in a chain");
    let doubling = lines(100, |at| format!("{} :: {1} {1}.", name(at), name(at + 1)));
    assert_too_large(&format!("{doubling} {} :: x. {}: .", name(100), name(0)), "every value");
}

#[test]
fn text_that_is_no_grammar_gets_a_bounded_report() {
    assert_eq!(checked(&"?.".repeat(10_000)).diagnostics.len(), 50);
    let loaded = checked(&"x: y.\n".repeat(150));
    assert_eq!(loaded.diagnostics.len(), 100);
    assert_eq!(loaded.diagnostics[99].notes, ["50 more of this kind are not shown"]);
    for text in [
        "{".repeat(100_000),
        "/*".repeat(100_000),
        "#[".repeat(10_000),
        ":".repeat(20_000),
        "A".repeat(20_000),
    ] {
        assert!(checked(&text).has_errors());
    }
}

#[test]
fn five_hundred_rules_are_checked() {
    let mut text =
        "N :: ; N i. L :: a; ...; z. VARS :: ; VARS var L has N. pub fn f(VARS) -> String: aaaa in VARS.\n"
            .to_owned();
    for at in 0..250 {
        let (this, next) = (word(at), word((at + 1) % 250));
        writeln!(text, "{this} in VARS var L has N: L symbol, N times {this}, {next} in VARS.").unwrap();
        writeln!(text, "N i times {this}: \"x\", N times {this}.").unwrap();
    }
    assert_marked(&text);
}
