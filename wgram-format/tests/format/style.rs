//! What the style is, by example.

use wgram_format::{Refusal, format};

#[track_caller]
fn becomes(before: &str, after: &str) {
    assert_eq!(format("", before).unwrap(), after);
    stays(after);
}

#[track_caller]
fn stays(text: &str) {
    assert_eq!(format("", text).unwrap(), text);
}

#[test]
fn blanks_follow_separators_and_words_stay_whole() {
    becomes("  N  i\tstars :N stars ,\"*\";not[ a ,b ] ;.", "N i stars: N stars, \"*\"; not [a, b]; .\n");
    becomes("none:.EMPTY::.", "none: .\nEMPTY :: .\n");
    stays("(a=) ( b = ) N1i end-while 'x''y' <- a->b: .\n");
}

#[test]
fn entries_and_attributes_read_as_rust() {
    becomes(
        "# ! [ allow ( unused_rules,blind_alleys ) ]#![skip=\" \"]\npub ( crate )fn f ( N,text )->( N,N1 ):N x<-text.",
        "#![allow(unused_rules, blind_alleys)]\n#![skip = \" \"]\npub(crate) fn f(N, text) -> (N, N1): N x <- text.\n",
    );
    becomes("#[test]fn adds ( )->\"3\":sum<-\"1 + 2\".", "#[test]\nfn adds() -> \"3\": sum <- \"1 + 2\".\n");
}

#[test]
fn the_library_classes_and_rust() {
    becomes("use std :: map[ KEY=TEXT,ITEM=N ] .", "use std::map [KEY = TEXT, ITEM = N].\n");
    becomes("C::chars[ \"[a-z]\" ].\nR::rust[ Vec<u8> ].", "C :: chars [\"[a-z]\"].\nR :: rust [Vec<u8>].\n");
    becomes(
        "a i^3:rust[ crate::f ( R1,R2 )->( R,R3 ) ],!,effect[g()],error at PLACE[\"x\"].",
        "a i^3: rust [crate::f(R1, R2) -> (R, R3)], !, effect [g()], error at PLACE [\"x\"].\n",
    );
}

#[test]
fn metarules_line_up_within_a_paragraph() {
    becomes(
        "N :: i.\n// Note.\nLIST :: a;\nb; ...; z.\n\n\n\nLONGER    ::\n a;\n b.\nx: .\nM :: i.",
        "N    :: i.\n// Note.\nLIST :: a;\n        b; ...; z.\n\nLONGER ::\n    a;\n    b.\nx: .\nM :: i.\n",
    );
}

#[test]
fn the_authors_breaks_stay_and_are_indented() {
    becomes(
        "long\nhead: one,\ntwo\nwords\n; not [\na,\nb\n];\n// Or nothing.\n.",
        "long\n        head:\n    one,\n    two\n        words;\n    not [\n        a,\n        b\n    ];\n    \
         // Or nothing.\n    .\n",
    );
    becomes("fact:\n.", "fact: .\n");
}

#[test]
fn long_lines_break_at_the_colon_then_alternatives_then_members() {
    let a = "a".repeat(55);
    let b = "b".repeat(33);
    becomes(&format!("{b}: {a}, {b}."), &format!("{b}:\n    {a}, {b}.\n"));
    becomes(&format!("h: {a}; {a}; {b}."), &format!("h:\n    {a};\n    {a};\n    {b}.\n"));
    becomes(&format!("h: {a}, not [{b}, {b}]."), &format!("h:\n    {a},\n    not [{b}, {b}].\n"));
    becomes(&format!("M :: {a}; {a}; {b}."), &format!("M :: {a}; {a};\n     {b}.\n"));
    stays(&format!("h: {a}, {a}, {a}. // About all three.\n"));
    stays(&format!("{a} {a} {a}: .\n"));
}

#[test]
fn tables_stay_and_stray_blanks_go() {
    stays("EMPTY digit: \"0\".\ni     digit: \"1\".\nii    digit: \"2\".\n");
    becomes("a  b: c.\na  d: e.\n\nalone   b:  c.", "a b: c.\na d: e.\n\nalone b: c.\n");
}

#[test]
fn comments_and_labels_stay_where_they_are() {
    becomes(
        "  //! Title  \nG)  N::i.//one\n(h12)   stars {d,e} :x{f},y.     // two\n {H1}  a) #[commit] b:/* c\n  d */.",
        "//! Title  \nG) N :: i.                   //one\n(h12) stars {d,e}: x {f}, y. // two\n\
         {H1} a) #[commit]\nb: /* c\n  d */.\n",
    );
    stays("head: first, // Why.\n    second.\n");
    stays("#[doc = \"Hello\"]\npub fn f(): .\n");
}

#[test]
fn each_line_keeps_its_end() {
    becomes("\u{feff}a:.b:\"x\r\ny\".\r\n\r\n\r\nc:.", "\u{feff}a: .\r\nb: \"x\r\ny\".\r\n\r\nc: .\r\n");
    becomes("a:.\rb:.\nc:.\r\n", "a: .\rb: .\nc: .\r\n");
    becomes(" \n\n", "");
}

#[test]
fn a_text_that_does_not_parse_is_refused() {
    for text in ["a: b", "a: \"b.", "a: . {", "a: not [b.", "#[commit]"] {
        assert!(matches!(format("", text), Err(Refusal::Syntax(..))), "{text}");
    }
    stays("use \"missing.wg\".\nUNDEFINED: blind alley.\n");
}
