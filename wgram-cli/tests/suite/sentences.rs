//! Random sentences, from Rust and from the command.

use std::collections::BTreeSet;

use wgram_testing::Generator;

use crate::folder::Folder;

/// Names must be declared once, and used as declared. No guess at a whole program would pass.
const SCOPES: &str = r#"
    #![allow(free_metanotions)]
    L :: a; ...; z.
    NAME :: L; NAME L.
    KIND :: int; bool.
    TABLE :: EMPTY; TABLE (NAME = KIND).

    program: block with TABLE, where TABLE is unique.
    block with TABLE: TABLE declarations, "begin", TABLE statements, "end".
    EMPTY declarations: .
    TABLE (NAME = KIND) declarations: TABLE declarations, KIND symbol, NAME name, ";".
    TABLE statements: TABLE statement; TABLE statement, ";", TABLE statements.
    TABLE statement: KIND variable in TABLE, ":=", KIND value in TABLE.
    KIND value in TABLE: KIND variable in TABLE.
    int value in TABLE: "0".
    bool value in TABLE: "?".
    KIND variable in TABLE: NAME name, where NAME = KIND is in TABLE.

    where NAME = KIND is in TABLE1 (NAME = KIND) TABLE2: .
    where EMPTY is unique: .
    where TABLE (NAME = KIND) is unique: not [where NAME = KIND1 is in TABLE], where TABLE is unique.

    #[token]
    NAME name: "$", NAME letters.
    L letters: L symbol.
    NAME L letters: NAME letters, L symbol.
"#;

fn sentences(grammar: &str, notion: &str, size: usize, count: usize) -> Vec<String> {
    let grammar = format!("#![allow(free_metanotions)]\n{grammar}");
    Generator::from_text(&grammar, notion).unwrap().size(size).sentences(count).unwrap()
}

fn distinct(sentences: &[String]) -> Vec<&str> {
    Vec::from_iter(BTreeSet::from_iter(sentences.iter().map(String::as_str)))
}

/// Checks a program of `SCOPES` without the grammar, and says how many names it declares.
fn declared_names(program: &str) -> usize {
    let (declarations, statements) = program.strip_suffix("end").unwrap().split_once("begin").unwrap();
    let mut table: Vec<(&str, &str)> = vec![("0", "int"), ("?", "bool")];
    for declaration in declarations.split_terminator(';') {
        let (kind, name) = declaration.split_at(declaration.find('$').unwrap());
        assert!(table.iter().all(|it| it.0 != name), "{program}");
        table.push((name, kind.trim()));
    }
    let kind = |name: &str| table.iter().find(|it| it.0 == name.trim()).expect(program).1;
    for statement in statements.split(';') {
        let (left, right) = statement.split_once(":=").unwrap();
        assert_eq!(kind(left), kind(right), "{program}");
    }
    table.len() - 2
}

#[test]
fn context_conditions_hold_in_long_and_varied_programs() {
    let programs = Generator::from_text(SCOPES, "program").unwrap().size(100).sentences(20).unwrap();
    assert_eq!(distinct(&programs).len(), 20);
    assert!(programs.iter().map(|it| declared_names(it)).max() >= Some(6));
    assert!(programs.iter().map(|it| it.matches(":=").count()).max() >= Some(6));
}

#[test]
fn a_seed_gives_the_same_sentences_from_rust_and_from_the_command() {
    let generator = Generator::from_text(SCOPES, "program").unwrap().size(20);
    let sentences = generator.clone().seed(5).sentences(4).unwrap();
    let folder = Folder::new("seed").with("g.wg", SCOPES);
    let printed = folder.succeeds("generate --random --seed 5 --size 20 --count 3 g.wg program");
    assert_eq!(Vec::from_iter(printed.lines()), sentences[..3]);
    assert_ne!(generator.seed(6).sentences(4).unwrap(), sentences);
}

#[test]
fn a_value_that_one_phrase_finds_binds_the_next() {
    let grammar = r#"
        N :: i; N i.  L :: a; b; c.
        line: N of a, N of b, N of c.
        i of L: L symbol.
        N i of L: N of L, L symbol.
    "#;
    let lines = sentences(grammar, "line", 60, 12);
    for line in &lines {
        assert_eq!(*line, ["a", "b", "c"].map(|letter| letter.repeat(line.len() / 3)).concat());
    }
    assert!(distinct(&lines).len() >= 6, "{lines:?}");
}

#[test]
fn tokens_are_parted_by_what_the_grammar_skips() {
    let words = r#"pair: word, word. #[token] word: "ab"; "abab"."#;
    let both = |gap: &str| ["ab_ab", "ab_abab", "abab_ab", "abab_abab"].map(|it| it.replace('_', gap));
    assert_eq!(distinct(&sentences(words, "pair", 5, 20)), both(" "));
    assert_eq!(distinct(&sentences(&format!("#![skip = \"<>\"] {words}"), "pair", 5, 20)), both("<>"));

    let comment = r#"#![skip = " |//.*"] two: "/", "/", "<", "=". other: "<="."#;
    assert_eq!(sentences(comment, "two", 5, 1), ["/ /< ="]);
    let longest = r#"two: dots, ".". #[token] dots: "."; dots, "."."#;
    assert!(sentences(longest, "two", 5, 5).iter().all(|it| it.ends_with(". .")));
}

#[test]
fn what_is_only_written_keeps_its_own_blanks() {
    assert_eq!(sentences(r#"greeting: "good", " ", "mor", "ning"."#, "greeting", 5, 1), ["good morning"]);
}

#[test]
fn commits_and_look_ahead_are_respected_in_long_sentences() {
    let grammar = r#"
        list: item; item, list.
        #[commit] item: "a", "b"; "a", "c"; not ["x"], letter.
        letter: "x"; "y".
    "#;
    let lists = sentences(grammar, "list", 60, 6);
    assert!(lists.iter().all(|list| list.replace("ab", "").replace(['y', ' '], "").is_empty()), "{lists:?}");
    assert!(lists.iter().any(|list| list.len() > 25), "{lists:?}");
}

#[test]
fn values_that_nothing_determines_are_made_up() {
    let grammar = r#"
        N :: EMPTY; N i.
        line: not [N is two], N stars, "/", N stars.
        ii is two: .
        N i stars: "*", N stars.
        stars: .
    "#;
    let lines = sentences(grammar, "line", 12, 20);
    assert!(lines.iter().all(|line| line.split_once('/').is_some_and(|(a, b)| a == b && a != "**")));
    assert!(distinct(&lines).len() >= 4, "{lines:?}");
}

#[test]
fn a_sentence_may_have_to_be_larger_than_was_asked() {
    let grammar = r#"N :: EMPTY; N i. line: N iiiiiiiiiiii stars. N i stars: "*", N stars. stars: ."#;
    assert!(sentences(grammar, "line", 1, 3).iter().all(|line| line.len() >= 12));
}

#[test]
fn a_counterexample_is_shrunk_and_still_meets_the_conditions() {
    let programs = Generator::from_text(SCOPES, "program").unwrap();
    let found = programs.counterexample(50, |program| !program.contains('?')).unwrap().unwrap();
    assert_eq!((declared_names(&found), found.matches(":=").count()), (1, 1), "{found}");
    assert_eq!(programs.counterexample(3, |program| program.ends_with("end")), Ok(None));
}

#[test]
fn a_notion_with_no_sentence_is_an_error() {
    let grammar = r#"
        #![allow(endless_recursion, free_metanotions)]
        N :: EMPTY; N i.
        spin: "x", spin.
        odd: N N stars, not [N N is even].
        N N is even: .
        N i stars: "*", N stars.
        stars: .
    "#;
    let folder = Folder::new("none").with("g.wg", grammar);
    folder.fails("generate --random g.wg spin", 1, "found no sentence of `spin`");
    folder.fails("generate --random --max-steps 500 g.wg odd", 3, "more than 500 steps");
    folder.fails("generate --random g.wg 'X stars'", 1, "no metanotion `X`");
    folder.fails("generate --seed 1 g.wg spin", 2, "--random");
    assert!(Generator::from_text("a: X.", "a").unwrap_err().to_string().contains("undefined_metanotions"));
}

#[test]
fn a_class_of_characters_gives_mostly_printable_ones() {
    let grammar = r#"C :: chars ["[^\"]"]. #[token] string: "\"", rest. rest: "\""; C symbol, rest."#;
    let text = sentences(grammar, "string", 1, 100).concat().replace('"', "");
    let printable = text.chars().filter(|mark| (' '..='~').contains(mark)).count();
    assert!(printable > 100 && text.chars().count() > printable, "{text}");

    let folder = Folder::new("class").with("g.wg", r#"C :: chars ["[a\\p{Han}]"]. one: C symbol."#);
    assert_eq!(folder.succeeds("generate --count 3 g.wg one"), "a\n\u{2e80}\n\u{2e81}\n");
}

#[test]
fn a_function_of_the_users_crate_cannot_be_called() {
    let grammar = r#"L :: a; b. L one: L symbol, rust [crate::allows(L)]."#;
    let error = Generator::from_text(grammar, "L one").unwrap().sentences(1).unwrap_err();
    assert!(error.to_string().contains("`crate::allows`"), "{error}");
}

#[test]
fn a_grammar_that_is_put_in_order_reads_its_sentences_back() {
    // As it is written, `lowmoremore` could stand for itself. In order, only a level that has a rule is read.
    let grammar = r#"
        #![allow(free_metanotions)]
        LEVEL :: low; LEVEL more.
        pub fn check(text): pair <- text.
        pair: LEVEL symbol, "=", LEVEL symbol.
        low symbol: "0".
        low more symbol: "1".
    "#;
    let pairs = Generator::from_text(grammar, "pair").unwrap().size(10).sentences(8).unwrap();
    assert_eq!(distinct(&pairs), ["0=0", "1=1"]);
}
