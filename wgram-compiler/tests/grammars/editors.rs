//! Some editors expand macros with tokens that have no file or position.

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use wgram_compiler::invocation::expand;

fn without_positions(tokens: TokenStream) -> TokenStream {
    let strip = |mut token| {
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), without_positions(group.stream())).into();
        }
        token.set_span(Span::call_site());
        token
    };
    tokens.into_iter().map(strip).collect()
}

fn expansion(call: &str, change: fn(TokenStream) -> TokenStream) -> String {
    expand(change(format!("::runtime; {call}").parse().unwrap())).to_string()
}

#[test]
fn positions_change_only_the_places_in_messages() {
    let call = "mod m {\n ONES::1;ONES 1.\n pub fn f(text)->ONES: ONES th<-text.\n 1th: \"a\".\n ONES 1th: ONES-th, \"b\". }";
    let [with, without] = [std::convert::identity, without_positions].map(|change| {
        let code = expansion(call, change);
        // A place is a file's name and two numbers.
        let code = code.replace("<parsed string 1>", "").replace("<unspecified>", "");
        code.replace(|character: char| character.is_ascii_digit(), "")
    });
    assert!(with.contains("pub fn f") && !with.contains("compile_error"), "{with}");
    assert_eq!(with, without);
}

#[test]
fn all_the_notation_passes_through_tokens() {
    let call = r#"mod m {
        #![skip = gap] #![allow(free_metanotions)]
        use std::place. use std::cell [CELL = BOX, ITEM = N].
        /// A tally.
        N :: EMPTY; N i. T :: rust [Vec<&'static str>]. C :: chars ["[ab]"].
        gap: " ".
        #[total] N twice: !, rust [::other::f::<u8>(N) -> T], effect [super::g(T)].
        PLACE C word: PLACE here, C symbol.
        pub fn f(text): PLACE C word <- text, i^3 twice, new BOX holding i^2, error at PLACE ["no"].
        #[test] fn t() -> "a": PLACE C word <- "a", C symbol.
    }"#;
    for change in [std::convert::identity, without_positions] {
        let code = expansion(call, change);
        assert!(
            code.replace(' ', "").contains("::other::f::<u8>") && !code.contains("compile_error"),
            "{code:.2000}"
        );
    }
}

#[test]
fn a_file_is_then_sought_in_the_usual_folders() {
    let found = expansion("mod m = \"grammars/hello.wg\";", without_positions);
    assert!(found.contains("pub fn hello"), "{found}");
    let missing = expansion("mod m = \"absent.wg\";", without_positions);
    assert_eq!(missing.matches("absent.wg").count(), 6, "{missing}");
}
