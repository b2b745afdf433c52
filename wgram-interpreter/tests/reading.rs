//! Reading at size, and what a syntax error says. Each long text would take minutes in quadratic time.

use wgram_compiler::plan::Options;
use wgram_interpreter::Interpreter;
use wgram_runtime::{Argument, Error, ErrorKind};

const ITEMS: usize = 40_000;

/// A grammar with one entry, which takes one argument.
struct Grammar(Interpreter);

impl Grammar {
    fn new(rules: &str) -> Self {
        let mut loaded =
            wgram_compiler::load_text("test.wg", &format!("#![allow(free_metanotions)]\n{rules}"));
        let plan = loaded.plan(&Options { validate: true, ..Options::default() });
        let plan = plan.unwrap_or_else(|| panic!("{}", loaded.render(false)));
        Grammar(Interpreter::new(loaded.accepted().unwrap(), &plan))
    }

    /// Each result, without its blanks.
    fn all<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Result<String, Error>> {
        self.0.run(0, &[Argument::Written(text)]).all().map(|found| {
            let (text, notions) = found?.into_parts();
            Ok(notions.iter().map(|notion| notion.to_string().replace(' ', "")).chain([text]).collect())
        })
    }

    fn first(&self, text: &str) -> String {
        self.all(text).next().unwrap().unwrap()
    }

    fn error(&self, text: &str) -> Error {
        self.all(text).next().unwrap().unwrap_err()
    }

    /// The line, the column and the message.
    fn slip(&self, text: &str) -> String {
        let error = self.error(text);
        format!("{}:{}: {}", error.line().unwrap(), error.column().unwrap(), error.message())
    }
}

#[test]
fn a_list_whose_separator_may_trail_is_read_in_linear_time() {
    let grammar = Grammar::new(
        r#"L :: EMPTY; L a.
        pub fn f(text) -> L: L row <- text.
        L row: "[", L cells, "]"; "[", L cells, ",", "]".
        a cells: "a".
        a L cells: "a", ",", L cells."#,
    );
    let cells = "a, ".repeat(ITEMS);
    assert_eq!(grammar.first(&format!("[{cells}]")).len(), ITEMS);
    assert_eq!(grammar.first(&format!("[{cells}a]")).len(), ITEMS + 1);
    let slip = format!(r#"1:{}: expected "]" or "a", found ",""#, 3 * ITEMS + 2);
    assert_eq!(grammar.slip(&format!("[{cells},]")), slip);
}

#[test]
fn a_tree_that_leans_right_is_read_in_linear_time_before_what_starts_alike() {
    let grammar = Grammar::new(
        r#"LETTER :: a; ...; z.  T :: nil; (cons T).  N :: EMPTY; N i.
        pub fn f(text) -> N: N program <- text.
        N program: T declarations, name, "(", ")", T counts N.
        (cons T) declarations: name, ":", T more.
        T more: name, ";", T declarations.
        nil declarations: .
        #[token] name: LETTER symbol; LETTER symbol, name.
        nil counts: .
        (cons T) counts N i: T counts N."#,
    );
    assert_eq!(grammar.first(&format!("{} main()", "width: real; ".repeat(ITEMS / 4))).len(), ITEMS / 4);
}

#[test]
fn right_recursion_is_linear_with_tables_too() {
    // The nested brackets take exponential time without tables.
    let grammar = Grammar::new(
        r#"N :: EMPTY; N i.
        pub fn f(text) -> N: N all <- text.
        N all: nest, N list, ";".
        nest: ; open, nest, ")"; "(", nest, "]".
        open: "(".
        i list: "x".
        N i list: "x", ";", N list."#,
    );
    let text = format!("{}{}{}", "(".repeat(40), "]".repeat(40), "x;".repeat(ITEMS / 2));
    assert_eq!(grammar.first(&text).len(), ITEMS / 2);
}

#[test]
fn looking_far_ahead_loses_no_reading_and_no_commit() {
    let grammar = Grammar::new(
        r#"N :: EMPTY; N i.
        pub fn f(text) -> N: N all <- text.
        N all: N list, ";", "x", ";", "x", "."; N list, "."; N list, ";", "x", ".".
        i list: "x".
        N i list: "x", ";", N list."#,
    );
    let text = format!("{}x.", "x;".repeat(999));
    let mut lengths: Vec<usize> = grammar.all(&text).map(|found| found.unwrap().len()).collect();
    lengths.sort_unstable();
    assert_eq!(lengths, [998, 999, 1000]);

    let committing = Grammar::new(
        r#"N :: EMPTY; N i.
        pub fn f(text): all <- text.
        all: N list, where N is i^900, !, "?"; N list, ".".
        where N is N: .
        i list: "x".
        N i list: "x", N list."#,
    );
    assert_eq!(committing.first(&format!("{}.", "x".repeat(899))), "");
    assert_eq!(committing.error(&format!("{}.", "x".repeat(1000))).kind(), ErrorKind::Syntax);
}

#[test]
fn a_slip_in_an_ambiguous_text_is_found_without_its_trees() {
    let head = r#"T :: n; (T times T). pub fn f(text) -> T: T term <- text. n term: "n"."#;
    let direct = r#"(T1 times T2) term: T1 term, "*", T2 term."#;
    let indirect = r#"(T1 times T2) term: T1 factor, "*", T2 factor. T factor: T term."#;
    for rules in [direct, indirect] {
        let grammar = Grammar::new(&format!("{head} {rules}"));
        assert_eq!(grammar.slip(&format!("{}*n", "n*".repeat(40))), r#"1:81: expected "n", found "*""#);
        assert_eq!(grammar.all("n*n*n*n*n*n*n*n*n").map(Result::unwrap).count(), 1430);
    }
}

#[test]
fn values_that_a_condition_looks_at_are_still_told_apart() {
    let grammar = Grammar::new(
        r#"T :: n; (T times T).  P :: even; odd.
        pub fn f(text) -> T: T line <- text.
        T line: T of P term, where P is odd, ".".
        n of odd term: "n".
        (T1 times T2) of P term: T1 of P1 term, "*", T2 of P2 term, P1 and P2 make P.
        P and P make even: .  even and odd make odd: .  odd and even make odd: .
        where P is P: ."#,
    );
    let error = grammar.error(&format!("{}n.", "n*".repeat(29)));
    assert_eq!((error.column(), error.notion()), (Some(60), Some("where even is odd")));
    assert_eq!(grammar.all("n*n*n*n*n.").map(Result::unwrap).count(), 14);
}

#[test]
fn a_slip_inside_a_token_is_where_it_is() {
    let grammar = Grammar::new(
        r#"LETTER :: a; ...; z.  WORD :: LETTER; WORD LETTER.
        pub fn f(text): item <- text.
        item: "=", quotation; "=", name.
        #[token] quotation: "'", insides, "'".
        insides: ; insides, LETTER symbol; insides, "%", escape.
        escape: "%"; "'".
        #[token] name: WORD letters, not [WORD is reserved].
        LETTER letters: LETTER symbol.
        WORD LETTER letters: WORD letters, LETTER symbol.
        if is reserved: ."#,
    );
    assert_eq!(grammar.slip("= 'a%b'"), r#"1:6: expected "%" or "'" in quotation, found "b""#);
    assert_eq!(grammar.slip("= 'ab"), r#"1:6: expected "'" in quotation, found the end of the text"#);
    assert_eq!(grammar.slip("= 1"), r#"1:3: expected quotation or name, found "1""#);
    assert_eq!(grammar.slip("= ab cd"), r#"1:6: expected the end of the text, found "cd""#);
}

#[test]
fn a_token_that_a_predicate_refuses_is_expected_by_name() {
    let grammar = Grammar::new(
        r#"LETTER :: a; ...; z.  WORD :: LETTER; WORD LETTER.
        pub fn f(text): name <- text.
        #[token] name: WORD letters, not [LETTER symbol], not [WORD is reserved].
        LETTER letters: LETTER symbol.
        WORD LETTER letters: WORD letters, LETTER symbol.
        if is reserved: ."#,
    );
    assert_eq!(grammar.slip(" if"), r#"1:2: expected name, found "if""#);
}

#[test]
fn a_condition_is_named_even_where_the_text_could_go_on() {
    let grammar = Grammar::new(
        r#"N :: EMPTY; N i.
        pub fn f(text): pair <- text.
        pair: N dots, "/", N1 dots, N1 halves N2, where N2 is N, ";".
        dots: .  N i dots: N dots, ".".
        EMPTY halves EMPTY: .  N ii halves N1 i: N halves N1.
        where N is N: ."#,
    );
    assert_eq!(
        grammar.slip("../..;"),
        r#"1:6: expected ".", found ";", and this does not hold: where i is ii"#
    );
    assert_eq!(grammar.error("./...;").notion(), Some("iii halves N2"));
    // These conditions hold, so they are not to blame.
    assert_eq!(grammar.slip("./..!"), r#"1:5: expected "." or ";", found "!""#);
}

#[test]
fn a_look_ahead_is_named_only_if_nothing_is_expected() {
    let rules = r#"pub fn f(text): item <- text. name: not ["if"], "i", "f"; "x"."#;
    assert_eq!(
        Grammar::new(&format!("{rules} item: name.")).slip("if"),
        r#"1:1: expected "i" or "x", found "if""#
    );
    let alone = Grammar::new(r#"pub fn f(text): item <- text. item: not ["if"], nothing. nothing: ."#);
    assert_eq!(alone.error("if").notion(), Some(r#"not ["if"]"#));
}

#[test]
fn line_ends_and_a_byte_order_mark_make_no_difference() {
    let lines =
        r#"N :: EMPTY; N i. pub fn f(text) -> N: N lines <- text. lines: . N i lines: N lines, "x", "\n"."#;
    let grammar = Grammar::new(&format!("#![skip = r\"^#.*\\n| \"] {lines}"));
    for text in ["#!\nx\nx\n", "\u{feff}#!\r\nx\r\nx\r\n", "#!\rx\rx\r\n"] {
        assert_eq!(grammar.first(text), "ii", "{text:?}");
    }
    let error = grammar.error("\u{feff}x\r\nx\r\n\r\n");
    assert_eq!((error.line(), error.column(), error.offset()), (Some(3), Some(1), Some(9)));

    let particular = Grammar::new(&format!("#![skip = r\"\\r\"] {lines}"));
    assert_eq!(particular.first("x\r\r\n"), "i");
    assert_eq!(particular.error("x\rx\r").kind(), ErrorKind::Syntax);
}

#[test]
fn a_value_that_nothing_looks_at_is_not_made() {
    let read = Grammar::new(r#"N :: i; N i. pub fn f(text): i folds <- text. N folds: "/", N N folds; "."."#);
    assert_eq!(read.first(&format!("{}.", "/".repeat(100))), "");

    let list = Grammar::new(
        r#"N :: i; N i.  L :: a; b; L a; L b.
        pub fn f(text): a folds ii <- text.
        L folds N N: "/", L L b folds N N N N; "."."#,
    );
    assert_eq!(list.first(&format!("{}.", "/".repeat(50))), "");

    let written = Grammar::new(
        r#"N :: EMPTY; N i.
        pub fn f(N) -> String: N from i.
        N ii from N1: ".", N from N1 N1.
        EMPTY from N1: "!"."#,
    );
    assert_eq!(written.first("i^200").len(), 101);
    assert_eq!(written.error("i^201").notion(), Some("i from N1"));
}

#[test]
fn a_rule_skips_comments_that_nest() {
    let grammar = Grammar::new(
        r#"#![skip = r"\s+"] #![skip = comment]
        N :: EMPTY; N i.  CHAR :: chars ["(?s)."].
        pub fn f(text) -> N: N xs <- text.
        xs: .  N i xs: N xs, "x".
        comment: "(", remarks, ")"; "(", remarks, not [CHAR symbol], error ["this comment is never closed"].
        remarks: ; remarks, comment; remarks, not ["("], not [")"], CHAR symbol."#,
    );
    assert_eq!(grammar.first("(a (x) é) x () (x)x(())"), "ii");
    assert_eq!(grammar.slip("x (a))"), r#"1:6: expected "x" or the end of the text, found ")""#);
    assert_eq!(grammar.slip(&format!("x {}", "(".repeat(50))), "1:53: this comment is never closed");
}

#[test]
fn a_skip_rule_counts_towards_the_limits() {
    let grammar = Grammar::new(
        r##"#![skip = gap] N :: EMPTY; N i.
        pub fn f(text): "x" <- text.
        gap: "#", i^900 down.  down: .  N i down: N down."##,
    );
    let error = grammar.0.run(0, &[Argument::Written("x#")]).max_steps(500).first().err().unwrap();
    assert!(error.is_limit(), "{error}");
}

#[test]
fn an_error_can_name_a_place() {
    let grammar = Grammar::new(
        r#"use std::place.
        pub fn f(text): PLACE item <- text, error at PLACE ["it was here"].
        PLACE item: "x", PLACE here, "y"; "(", PLACE here, "y", error at PLACE ["it is not closed"]."#,
    );
    let error = grammar.error("x\r\n  y");
    assert_eq!((error.kind(), error.offset()), (ErrorKind::Reported, Some(5)));
    assert_eq!(error.to_string(), "line 2, column 3: it was here\n 2 |   y\n   |   ^");
    assert_eq!(grammar.slip("( y  "), "1:3: it is not closed");
}

#[test]
fn a_memo_that_asks_for_the_place_is_not_shared_between_places() {
    let grammar = Grammar::new(
        r#"use std::place.
        pub fn f(text): PLACE second <- text, error at PLACE ["second"].
        PLACE second: PLACE1 noted, "x", PLACE noted, "x".
        #[memo] PLACE noted: PLACE here."#,
    );
    assert_eq!(grammar.slip("x x"), "1:3: second");
}
