//! What sound text means.

use wgram_compiler::grammar::{Commit, Grammar, MarkClass, Member, Metanotion, Reach, Role};
use wgram_compiler::load_text;

#[track_caller]
fn assert_reads(text: &str, expected: &str) {
    assert_eq!(crate::rules(&load_text("test.wg", text)), expected);
}

fn grammar(text: &str) -> Grammar {
    load_text("test.wg", text).grammar.expect("a sound grammar")
}

#[test]
fn blanks_and_hyphens_only_part_words() {
    assert_reads(
        "end-while\n\t x: 1exit, 0block), (a+b)*c/d<=e, a<-b->c.",
        "end while x: 1exit, 0block), (a+b)*c/d<=e, a<b >c.",
    );
    assert_reads(r"'F' '-' '\'' '\u{e9}': .", r"'F' '-' '\'' 'é': .");
}

#[test]
fn names_end_at_blanks_and_small_letters() {
    let metarules = "ONES :: 1; ONES 1. A :: a; b. N :: ; N i. ";
    assert_reads(
        &format!("{metarules} ONES 1 ONES1 N2i ONES-1: ANi, aN1N2, AN1."),
        "ONES 1 ONES1 N2 i ONES 1: A N i, a N1 N2, A N1.",
    );
    assert_reads(&format!("{metarules} AN :: x; y. ANi: ."), "AN i: .");
}

#[test]
fn a_numbered_name_may_have_its_own_metarule() {
    let grammar = grammar("N :: a; b. N1 :: c; d. N1 N2 N12: .");
    let head = &grammar.rules.values().next().unwrap().head;
    let metas: Vec<_> = head.variables().map(|var| &grammar.metanotions[grammar.meta_of(var)].name).collect();
    assert_eq!(metas, ["N1", "N", "N"]);
}

#[test]
fn a_metanotion_with_one_value_is_that_value() {
    assert_reads(
        "EMPTY :: . FIVE :: iiiii. TEN :: FIVE FIVE; iiiiiiiiii; TEN. a TEN EMPTY b: .",
        "a iiiii iiiii b: .",
    );
}

#[test]
fn an_empty_member_is_no_member() {
    assert_reads("ZERO :: . a: , EMPTY, b, ; EMPTY; ZERO.", "a: b; ; EMPTY.");
    assert_reads("pub fn blank(text): EMPTY <- text.", "fn blank: \"\" <- 0.");
}

#[test]
fn ranges_are_spelt_out() {
    for dots in ["...", "…", ". . ."] {
        let grammar = grammar(&format!("L :: 'X'; {dots}; 'Z'; a; b; {dots}; e; 8; {dots}; 9."));
        let alternatives = &grammar.metanotions.values().last().unwrap().alternatives;
        assert_eq!(alternatives.iter().map(|it| grammar.show(it)).collect::<String>(), "'X''Y''Z'abcde89");
    }
}

#[test]
fn terminals_are_rust_strings() {
    let text = "a: \"\\n\\x41\\u{1F600}\\\"\\\\\", r\"\\d\", r##\"a\"#b\"##, \"x\\\n   y\", \"two\nlines\", \"// {\".";
    assert_reads(text, r##"a: "\nA😀\"\\", "\\d", "a\"#b", "xy", "two\nlines", "// {"."##);
}

#[test]
fn keywords_count_only_where_they_can() {
    assert_reads(
        "use it: not x, error y, not [error [\"e\"], z], pub fn (x). fn f(x): . pub: .",
        "use it: not x, error y, not [error [\"e\"], z], pub fn (x). fn f(x): . pub: .",
    );
    assert_reads("fn x (a) -> b: y <- z.", "fn x (a) > b: y < z.");
    assert_reads("pub fn r#type(a, r#in,): x <- r#in, not [y] <- a.", "fn type: x <- 1, not [y] <- 0.");
}

#[test]
fn comments_and_labels_are_passed_over() {
    assert_reads("/* a /* b */ */ a {c {d} \"}: /**/ b. // no line feed", "a: b.");
    assert_reads("G) a: . (h12) #[commit] b: . #[memo] 12a) c: . (m1) N :: x; y.", "a: . b: . c: .");
    assert_reads("long) a: . (ab1) b: . (h) c: . (h1): .", "long) a: . (ab1) b: . (h) c: . (h1): .");
    assert_reads("", "");
}

#[test]
fn doc_comments_reach_entries_and_the_grammar() {
    let grammar = grammar(
        "//! Top.\n/// Lost.\na: /// Lost.\n.\n/// One.\n#[doc = \"Two.\"]\n//// No.\npub fn f(): a.",
    );
    assert_eq!(grammar.docs, [" Top."]);
    assert_eq!(grammar.entries[0].docs, [" One.", "Two."]);
}

#[test]
fn attributes_stack() {
    let grammar = grammar("#[token] #[memo] a: . #![commit] #[commit] b: .");
    let flags: Vec<_> = grammar.rules.values().map(|rule| (rule.token, rule.memo, rule.commit)).collect();
    assert_eq!(flags, [(true, true, Commit::File), (false, false, Commit::Rule)]);
}

#[test]
fn a_symbol_does_not_mix_words_and_metanotions() {
    let grammar = grammar(
        "A :: a; b. P :: p. x: end if symbol, A symbol, A, letter A symbol, letter P symbol, A x, y.",
    );
    let symbolic: Vec<bool> = grammar.calls.values().map(|call| call.symbolic).collect();
    assert_eq!(symbolic, [true, true, true, false, false, false, false]);
}

#[test]
fn skip_takes_its_longest_match_unless_it_is_lazy() {
    let length =
        |pattern: &str, text| grammar(&format!("#![skip = r\"{pattern}\"]")).skip.unwrap().match_length(text);
    assert_eq!(length(r"\s*|#.*", "# é\nx"), 4);
    assert_eq!(length(r"\s*|#.*", "\u{a0} x"), 3);
    assert_eq!(length(r"\s*|#.*", "x"), 0);
    assert_eq!(length(r"/\*(?s:.*?)\*/", "/* a */ b */"), 7);
    assert_eq!(length(r"(?m)^;.*$", "; a"), 3);
    assert_eq!(length("", " "), 0);
}

#[test]
fn pasted_text_means_what_it_plainly_says() {
    let text = "N\u{a0}: : ; N i. M ∷ a; b.\n deﬁne–ﬂag N₁₂ ‘x’ pro\u{ad}gram\u{200b}: “it’s”, „x“, \"ﬁ “\u{a0}\".\n\
                pub fn f(text) → M: M ← text.\n\u{1a}";
    assert_reads(text, "define flag N12 x program: \"it’s\", \"x\", \"ﬁ “\\u{a0}\". fn f: M <- 0.");
}

fn metanotion<'g>(grammar: &'g Grammar, name: &str) -> &'g Metanotion {
    grammar.metanotions.values().find(|metanotion| metanotion.name == name).expect(name)
}

#[test]
fn a_caret_repeats_one_mark_or_name() {
    assert_reads("N :: ; N i. ai^3 N^2 b^0 N1 ^ 1 '^'^2: .", "aiii N N N1 '^''^': .");
}

#[test]
fn wide_ranges_and_chars_are_classes() {
    let grammar = grammar(
        r#"A :: '#'; ...; '\u{10ffff}'. B :: chars ["[x-z0-9]"]. C :: c; chars [r"\d"]. D :: chars ["d"]. D: ."#,
    );
    assert_eq!(metanotion(&grammar, "A").class, Some(MarkClass::Chars(vec!['#'..=char::MAX])));
    assert_eq!(metanotion(&grammar, "B").class, Some(MarkClass::Chars(vec!['0'..='9', 'x'..='z'])));
    let alternatives = metanotion(&grammar, "C").alternatives.iter().map(|it| grammar.show(it));
    assert_eq!(Vec::from_iter(alternatives), ["c", "CMARK"]);
    assert!(metanotion(&grammar, "CMARK").class.is_some());
    assert_eq!(grammar.show(&grammar.rules.values().next().unwrap().head), "d");
}

#[test]
fn rust_keeps_its_paths_without_needless_blanks() {
    let grammar = grammar(
        "T :: rust [ Vec < (&'static str, [u8 ; 4]) > ]. R :: rust [f64].
         T is R: rust [crate :: m::f::<u8>(T, T) -> R], effect [::c::g() -> (T, R)], rust [r#h(R)].",
    );
    let path = |name| match &metanotion(&grammar, name).class {
        Some(MarkClass::Rust(it)) => (it.path.as_str(), it.in_library),
        other => panic!("{other:?}"),
    };
    assert_eq!([path("T"), path("R")], [("Vec<(&'static str,[u8;4])>", false), ("real", true)]);
    let calls =
        grammar.rust_calls.values().map(|it| (&*it.path, it.reach, it.arguments.len(), it.results.len()));
    assert_eq!(
        Vec::from_iter(calls),
        [
            ("crate::m::f::<u8>", Reach::Pure, 2, 1),
            ("::c::g", Reach::Effect, 0, 2),
            ("r#h", Reach::Pure, 1, 0)
        ]
    );
}

#[test]
fn the_new_keywords_are_still_words() {
    let text = "use std: rust, effect x, chars, error at x, place, look, store.";
    assert_reads(text, text);
}

#[test]
fn a_commit_and_a_place_are_members() {
    let grammar = grammar("use std::place. a PLACE: b, !, error at PLACE [\"x\"].");
    let members = &grammar.rules.values().last().unwrap().alternatives[0];
    assert!(matches!(members[..], [Member::Call(_), Member::Commit(_), Member::Error { at: Some(_), .. }]));
}

#[test]
fn tests_and_the_skip_rule_are_entries() {
    let grammar = grammar(
        r#"#![skip = gap] #[test] fn adds() -> "3": a <- "1", a <- "2". #[typed] pub fn f(): a. #[test] fn t(): a."#,
    );
    let entries =
        grammar.entries.iter().map(|it| (&it.role, it.typed, it.parameters.len(), it.arguments.concat()));
    assert_eq!(
        Vec::from_iter(entries),
        [
            (&Role::Test { expected: Some("3".to_owned()) }, false, 2, "12".to_owned()),
            (&Role::Function, true, 0, String::new()),
            (&Role::Test { expected: None }, false, 0, String::new()),
            (&Role::Skip, false, 0, String::new()),
        ]
    );
}

#[test]
fn doc_comments_reach_rules_and_metarules() {
    let grammar = grammar("/// N.\nN :: a; b.\n/// One.\n#[total]\n/// Two.\n(h1) a N: .\nb: .");
    assert_eq!(metanotion(&grammar, "N").docs, [" N."]);
    let rules = grammar.rules.values().map(|rule| (rule.total, rule.docs.concat()));
    assert_eq!(Vec::from_iter(rules), [(true, " One. Two.".to_owned()), (false, String::new())]);
}

#[test]
fn with_representations_only_the_library_has_symbols() {
    let grammar = grammar("#![representations] use std::text. x: a symbol.");
    let symbols = grammar.calls.values().filter(|call| call.symbolic);
    assert_eq!(symbols.map(|call| &call.place.file).max(), Some(&"std::text".to_owned()));
}

#[test]
fn every_mention_has_its_own_span() {
    let loaded = load_text("test.wg", "A :: a. B :: b; B A. AB1 x: . pub fn f(B2): .");
    let mentions = loaded.mentions().iter().map(|&(span, _)| loaded.sources.text(span));
    assert_eq!(Vec::from_iter(mentions), ["A", "B", "B", "A", "A", "B1", "B2"]);
}
