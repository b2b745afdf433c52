//! One slip gives one message, on its own tokens, with its likely cause.

use crate::{assert_marked, assert_one, checked};

const SOUND: &str = r#"N :: EMPTY; N i.
L :: a; ...; c.
pub fn write(N) -> String: N sentence.
N sentence:
    a N run, b N run.
#[commit]
L N i run: L N run, L symbol; not [L run], "x".
L run: "y".
"#;

#[test]
fn the_grammar_is_sound_before_the_slips() {
    assert_marked(SOUND);
}

#[test]
fn each_slip_has_one_message() {
    // What is replaced, by what, where the message points, and what it says.
    for (right, wrong, at, words) in [
        ("N i.", "N i", "i", "lacks its full stop"),
        ("; c.", "; c", "c", "lacks its full stop"),
        ("N sentence.", "N sentence", "sentence", "lacks its full stop"),
        ("b N run.", "b N run", "run", "lacks its full stop"),
        ("\"x\".", "\"x\"", "\"x\"", "lacks its full stop"),
        ("\"y\".", "\"y\"", "\"y\"", "lacks its full stop"),
        ("a N run,", "a N run.", ".", "comes too soon"),
        ("b N run.", "b N run..", ".", "remove this full stop"),
        ("symbol;", "symbol:", ":", "expected `,`, `;` or `.`"),
        ("L run: ", "L run ", "\"y\"", "expected `:`"),
        ("L run: ", "L run:: ", "::", "one colon"),
        ("N ::", "N :", "N", "write `::` for `:`"),
        ("N ::", "N =", "=", "a metarule is written"),
        ("N ::", "n ::", "::", "in capitals"),
        ("EMPTY; N", "EMPTY, N", ",", "a metarule has no members"),
        ("EMPTY; N", "EMPTY | N", "|", "separated by `;`"),
        ("EMPTY; N i", "EMPTY; N \"i\"", "\"i\"", "no terminals"),
        ("a; ...; c", "c; ...; a", "...", "does not ascend"),
        ("a; ...; c", "aa; ...; c", "aa", "single mark"),
        ("a; ...; c", "a ... c", "...", "a range is written"),
        ("], \"x\"", "] \"x\"", "\"x\"", "comma"),
        ("[L run]", "[L run", ".", "expected `,` or `]`"),
        ("not [L run]", "not (L run)", "not (L run)", "square brackets"),
        ("not [", "nto [", "[", "only `not` and `error`"),
        ("\"x\".", "\"x.", "\"x", "never closed"),
        ("\"x\"", "\"\\d\"", "\\d", "raw string"),
        ("\"x\"", "'xy'", "'xy'", "double quotes"),
        ("a N run", "a_N run", "_", "hyphen"),
        ("a N run", "a N run {", "{", "never closed"),
        ("a N run", "a N run }", "}", "closes no comment"),
        ("a N run", "a N rún", "ú", "U+00FA"),
        ("a N run", "a − N run", "−", "minus sign"),
        ("a N run,", "a N run，", "，", "write `,`"),
        ("a N run", "a\u{7} N run", "\u{7}", "U+0007"),
        ("; c.", "; c; –.", "–", "dash"),
        ("#[commit]", "#[comit]", "comit", "did you mean `commit`"),
        ("#[commit]", "#[commit", "commit", "expected `]`"),
        ("#[commit]", "#![token]", "token", "applies to one rule"),
        ("#[commit]", "#[allow(unused_rules)]", "allow", "whole file"),
        ("#[commit]", "#![allow(unused_rule)]", "unused_rule", "did you mean `unused_rules`"),
        ("#[commit]", "#![allow(syntax)]", "syntax", "always an error"),
        ("#[commit]", "#![skip = \"(\"]", "\"(\"", "unclosed group"),
        ("#[commit]", r#"#![skip = r"\b"]"#, r#"r"\b""#, "word boundaries"),
        ("#[commit]", "use \"absent.wg\".", "\"absent.wg\"", "cannot read"),
        ("L ::", "#[memo] L ::", "#[memo]", "before a hyperrule"),
        ("pub fn write", "fn write", "fn", "pub fn"),
        ("write(N)", "self(N)", "self", "does not allow"),
        ("write(N)", "write(N, N)", "N", "two parameters"),
        ("write(N)", "write(N, text: str)", ":", "has no type"),
        ("write(N)", "write(Number)", "Number", "neither"),
        ("write(N)", "write(N", "->", "expected `,` or `)`"),
        ("-> String", "-> string", "string", "expected `String`"),
        ("N sentence.", "N sentence; .", ";", "one alternative"),
        ("N sentence.", "N sentence <- text.", "text", "no text called"),
        ("N sentence.", "N sentence. pub fn write(): .", "write", "two entries"),
        ("a N run,", "a N run !,", "!", "member of its own"),
        ("a N run,", "!, a N run, !,", "!", "only once"),
        ("[L run]", "[L run, !]", "!", "inside brackets"),
        ("N sentence.", "!, N sentence.", "!", "an entry cannot commit"),
        ("a N run,", "^3 N run,", "^", "nothing here"),
        ("a N run,", "a^N run,", "N", "expected a count"),
        ("a N run,", "a^99999999999999999999 N run,", "^99999999999999999999", "more than"),
        ("a; ...; c", "chars [\"a-c\"]", "\"a-c\"", "exactly one character"),
        ("a; ...; c", "chars [\"[c-a]\"]", "\"[c-a]\"", "invalid character class range"),
        ("a; ...; c", "chars [\"[a&&b]\"]", "\"[a&&b]\"", "no character"),
        ("a; ...; c", "chars [\"[a-c]\"] x", "x", "whole alternative"),
        ("a; ...; c", "x rust [u8]", "[", "whole alternative"),
        ("a; ...; c", "rust []", "]", "expected a Rust type"),
        ("a; ...; c", "rust [Vec<u8]", "Vec<u8]", "not a Rust type"),
        ("a; ...; c", "rust [f(N)]", "(", "a metarule names a type"),
        ("a N run,", "rust [crate::f],", "]", "a call is written"),
        ("a N run,", "rust [crate:f(N)],", "crate:f", "not the path"),
        ("a N run,", "rust [f(N i)],", "i", "one metanotion"),
        ("a N run,", "rust [f(N) -> ii],", "ii", "one metanotion"),
        ("a N run,", "store [f(N)],", "store", "only the library"),
        ("\"x\".", "error at L [\"x\"].", "L", "not a place"),
        ("#[commit]", "#[typed]", "#[typed]", "before an entry"),
        ("#[commit]", "#![skip = ]", "]", "or a notion"),
        ("pub fn write", "#[total] pub fn write", "#[total]", "before a hyperrule"),
        ("pub fn write", "#[test] fn write", "N", "no parameters"),
        ("pub fn write(N)", "#[test] fn write()", "String", "must write"),
        ("N sentence.", "N sentence <- \"ab\".", "\"ab\"", "only a `#[test]`"),
        ("b N run", "b M run", "M", "no metarule"),
        ("N sentence:", "NUM sentence:", "NUM", "no metarule"),
        ("b N run", "b N1 run", "N1", "would not do"),
        ("b N run", "b N rnu", "b N rnu", "`run` for `rnu`"),
        ("N sentence:", "N sentense:", "N sentence", "`sentense` for `sentence`"),
    ] {
        assert!(SOUND.contains(right), "{right}");
        assert_one(&SOUND.replacen(right, wrong, 1), at, words);
    }
}

#[test]
fn faults_of_every_pass_come_together() {
    assert_marked(
        r#"N :: EMPTY; N i.
        ODD :: ODD i.             //~ barren_metanotions
        first N: "a" "b".         //~ syntax
        second ODD: first.
        third: first N.           //~ free_metanotions
        fourth: thrid, MISSING.   //~ blind_alleys undefined_metanotions
        fifth: ].                 //~ syntax"#,
    );
}

#[test]
fn a_name_that_splits_in_two_ways_is_refused() {
    assert_one("A :: a; b. B :: a; b. AB :: a; b. A B AB x ABA: .", "ABA", "`AB A` or `A B A`");
}

#[test]
fn a_misspelt_metarule_is_reported_once() {
    assert_one("VALEU :: a; b. x VALUE: y VALUE. y VALUE1: .", "VALUE", "did you mean `VALEU`");
}

#[test]
fn each_misuse_of_rust_has_one_message() {
    const USES: &str = "#![allow(free_metanotions, unused_metanotions)] use std::io. use std::place. \
                        use std::cell [ITEM = TALLY].";
    for (rules, at, message) in [
        (
            "pub fn f(text): a <- text. a: \"a\", effect [crate::beep()].",
            "crate::beep",
            "`crate::beep` has an effect, but is reached while a text is read",
        ),
        (
            "pub fn f(text): a <- text. a: \"a\"; error [b]. b: clock shows REAL, REAL symbol.",
            "clock shows REAL",
            "`clock shows REAL` has an effect, but is reached while a text is read",
        ),
        (
            "#![skip = gap] gap: effect [beep()].",
            "beep",
            "`beep` has an effect, but is reached while a text is read",
        ),
        (
            "pub fn f(): not [a]. a: next line is TEXT.",
            "next line is TEXT",
            "`next line is TEXT` has an effect, but is reached inside a `not`",
        ),
        (
            "pub fn f(): a. #[memo] a: b. b: effect [beep()].",
            "beep",
            "`beep` has an effect, but is reached under `#[memo]`",
        ),
        (
            "pub fn f(): new CELL holding i, CELL full. #[memo] CELL full: CELL holds i.",
            "CELL holds i",
            "`CELL holds i` uses the store, but is reached under `#[memo]`",
        ),
        (
            "pub fn f(text): a <- text. a: \"a\", new CELL holding i.",
            "new CELL holding i",
            "`new CELL holding i` uses the store, but is reached while a text is read",
        ),
        (
            "pub fn f(): PLACE here.",
            "PLACE here",
            "`PLACE here` asks where reading is, but is reached when no text is read",
        ),
        (
            "pub fn f(text): a <- text, a. #[reading] a: .",
            "a",
            "`a` can only be read, but is reached when no text is read",
        ),
        ("pub fn f(): rust [g(REAL1)].", "REAL1", "nothing determines `REAL1`"),
        ("pub fn f(): error at PLACE [\"no\"].", "PLACE", "nothing determines `PLACE`"),
    ] {
        assert_one(&format!("{USES} {rules}"), at, message);
    }
    assert_marked(&format!("{USES} pub fn f(): new CELL holding i, not [set CELL to ii, CELL holds i]."));
}

#[test]
fn the_first_error_in_another_notation_says_what_to_write() {
    for (text, at, help) in [
        ("<sum> ::= <term> | <sum> \"+\" <term>", "::=", "no angle brackets"),
        ("<a b> :: = <c>", ":: =", "`head: member, member; member.`"),
        ("N ::= EMPTY | N i", "::=", "`N :: alternative; alternative.`"),
        ("sum = term, { \"+\", term } ;", "=", "braces are a comment"),
        ("S → a S b | ε", "→", "`;` for `|`"),
        ("sum <- term (\"+\" term)*", "<-", "`head: member"),
        ("sum --> term, [+], sum.", "-->", "`head: member"),
        ("path(X, Y) :- edge(X, Y).", ":-", "`head: member"),
        ("sum : \"x\" ;\nterm : \"x\" ;", ";", "full stop"),
        ("1.2. a: .", "1.", "a label is written"),
        ("[1] a: .", "[1]", "a label is written"),
        ("R1: a: .", "R1:", "a label is written"),
        ("M01 N :: a; b.", "M01", "a label is written"),
        ("C) *N :: a; b.", "*", "leave the star out"),
        ("# note\na: .", "#", "`// ..`"),
        ("%token NUM", "%", "a token is a rule"),
        ("a: \"x\"*.", "*", "`items: ; items, item.`"),
        ("a: a?.", "?", "empty alternative"),
        ("a: \"x\", [\"y\"].", "[", "empty alternative"),
        ("a: (\"x\" | \"y\").", "(", "a rule of its own"),
        ("a: !a.", "!", "`not [member]`"),
        ("L :: [a-z].", "[", "chars ["),
        ("L :: 'a'..'z'.", ".", "`a; ...; z`"),
        // These parse, and the first error comes later.
        ("a := b. b: .", "= b", "`head: member"),
        ("a: list. b) *list: .", "list", "leave the star out"),
        ("(1) a: b. (2) b: .", "b", "a label is written"),
        ("H01 a: .", "H01", "a label is written"),
        ("a: b. (* note *) b: .", "b", "`// ..`"),
    ] {
        let loaded = checked(text);
        let first = loaded.diagnostics.iter().find(|fault| fault.is_error()).expect(text);
        let is_right = loaded.sources.text(first.span) == at && first.helps[0].contains(help);
        assert!(is_right, "expected `{help}` at `{at}` in\n{}", loaded.render(false));
    }
}

#[test]
fn an_odd_head_does_not_hide_a_slip_in_its_members() {
    assert_one("* sign: \"*\" \"x\".", "\"x\"", "comma");
    assert_one("a1: a1, a1: a1.", ":", "lacks its full stop");
}

#[test]
fn a_terminal_in_braces_is_pointed_out() {
    assert_marked("list: item, { \",\", item }. //~ commented_terminals\n{\"x\"} item: {an \"x\"} \"x\".");
}
