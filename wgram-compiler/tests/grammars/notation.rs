//! What sound text means.

use wgram_compiler::grammar::{Commit, Grammar};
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
