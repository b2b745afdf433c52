//! How members meet heads: classes, large metanotions, and blanks.

use std::fmt::Write;

use wgram_compiler::analysis::{Analysis, Letter};
use wgram_compiler::grammar::{CallId, Grammar, MetaId, RuleId, VarSet};
use wgram_compiler::load_text;

use crate::assert_marked;

/// Metarules with too many states to copy, as `LOOPS` has, or those of a real language.
const LARGE: &str = "#![allow(unused_metanotions, unused_rules)]
    COIN :: h; t. COINS :: ; COINS COIN.
    LOOPS :: toss COINS h COIN COIN COIN COIN COIN COIN COIN COIN COIN COIN COIN COIN end.
    EXPR :: one; minus EXPR; (EXPR plus EXPR); LOOPS.
    STMT :: print EXPR; if EXPR then STMT fi.
    STMTS :: ; STMTS STMT.\n";

fn grammar(text: &str) -> Grammar {
    let loaded = load_text("test.wg", text);
    assert!(!loaded.has_errors(), "{}", loaded.render(false));
    loaded.grammar.unwrap()
}

fn meta(grammar: &Grammar, name: &str) -> MetaId {
    grammar.metanotions.iter().find(|(_, it)| it.name == name).unwrap().0
}

/// The ways in which the first member lines up against the first head, as `member/head` for each stretch that
/// has a metanotion.
fn line_ups(metarules: &str, member: &str, known: &[&str], head: &str) -> Vec<String> {
    let grammar = grammar(&format!("{metarules} {head}: {member}."));
    let is_known = |&var: &_| known.contains(&grammar.variables[var].name.as_str());
    let known: VarSet = grammar.variables.ids().filter(is_known).collect();
    let ways = Analysis::new(&grammar).line_ups(CallId(0), RuleId(0), &known);
    let show = |notion: &wgram_compiler::grammar::Hypernotion, range: &std::ops::Range<usize>| {
        let mut part = notion.clone();
        part.items = part.items[range.clone()].to_vec();
        grammar.show(&part).replace(' ', "")
    };
    let ways = ways.iter().map(|way| {
        let (member, head) = (&grammar.calls[CallId(0)].notion, &grammar.rules[RuleId(0)].head);
        let shown =
            way.stretches.iter().map(|it| format!("{}/{}", show(member, &it.member), show(head, &it.head)));
        shown.filter(|it| it.contains(char::is_uppercase)).collect::<Vec<_>>().join(" ")
    });
    ways.collect()
}

#[test]
fn a_class_of_any_size_takes_two_states() {
    let grammar = grammar(
        r#"ALL :: chars ["[\\s\\S]"]. FEW :: chars ["[a-c]"]. REAL :: rust [f64]. x ALL FEW REAL: ."#,
    );
    let analysis = Analysis::new(&grammar);
    let [all, few, real] = ["ALL", "FEW", "REAL"].map(|name| meta(&grammar, name));
    assert_eq!(analysis.automaton(all).states().len(), 2);
    assert_eq!(analysis.automaton(all).count(), Some(('\0'..=char::MAX).count() as u64));
    assert_eq!(analysis.values(few).unwrap().concat(), ['a', 'b', 'c']);
    assert!(analysis.values(all).is_none() && analysis.is_finite(all) && !analysis.is_finite(real));
    assert!(analysis.automaton(real).step_on(0, Letter::rust(0)).is_some());
    assert!(analysis.automaton(all).step_on(0, Letter::rust(0)).is_none());
}

#[test]
fn rust_marks_are_unlike_characters_and_each_other() {
    assert_marked(
        r#"ALL :: chars ["[\\s\\S]"]. REAL :: rust [f64]. TEXT :: rust [String]. EITHER :: REAL; TEXT.
        x ALL REAL TEXT EITHER: y REAL, y EITHER,
            y ALL,     //~ blind_alleys
            y TEXT.    //~ blind_alleys
        y REAL: ."#,
    );
}

#[test]
fn classes_can_make_a_metanotion_ambiguous() {
    assert_marked(
        r#"LOW :: chars ["[\u{100}-\u{9000}]"]. HIGH :: chars ["[\u{9000}-\u{a000}]"]. TOP :: chars ["[\u{b000}-\u{c000}]"].
        BOTH :: LOW; HIGH.    //~ ambiguous_metanotions
        APART :: LOW; TOP; a.
        x BOTH APART: ."#,
    );
}

#[test]
fn a_large_metanotion_keeps_its_first_words_last_words_neighbours_and_brackets() {
    for (value, is_possible) in [
        ("print one if one then print (one plus one) fi", true),
        ("then print one", false),
        ("print minus", false),
        ("print plus one", false),
        ("print (one plus one", false),
        ("print one plus one)", false),
    ] {
        let grammar = grammar(&format!("{LARGE} STMTS run: {value} run."));
        assert_eq!(Analysis::new(&grammar).heads(CallId(0)).len(), usize::from(is_possible), "{value}");
    }
}

#[test]
fn a_large_metanotion_invents_no_line_up() {
    assert_marked(&format!(
        r#"{LARGE} pub fn parse(text) -> STMTS: STMTS list <- text.
        list: .
        STMTS print one list: STMTS list, "p".
        toss COINS list: ."#
    ));
}

#[test]
fn what_only_the_sharper_languages_show_is_a_warning() {
    let loaded = assert_marked(&format!("{LARGE} STMTS run: .\nx: print shot run. //~ dead_ends"));
    assert!(!loaded.has_errors());
}

#[test]
fn hundreds_of_nested_metanotions_keep_their_first_words() {
    let name = |number: usize| {
        format!("{:03}", number % 150).bytes().map(|it| char::from(it + 17)).collect::<String>()
    };
    let mut text = String::new();
    for number in 0..150 {
        let [this, next, far] = [number, number + 1, number * 7].map(name);
        let word = this.to_lowercase();
        writeln!(
            text,
            "{this} :: leaf {word}; pair {word} {next} {far} end {word} end {word}; {word} ({far}) {word}."
        )
        .unwrap();
    }
    let grammar =
        grammar(&format!("{text} AAA x: leaf aaa x, pair aaa AAB AAA end aaa end aaa x, leaf aab x."));
    let analysis = Analysis::new(&grammar);
    assert_eq!(grammar.calls.ids().map(|call| analysis.heads(call).len()).collect::<Vec<_>>(), [1, 1, 0]);
}

const WORDS: &str = "L :: a; ...; z. X :: ; X L. Y :: ; Y L.";

#[test]
fn blanks_do_not_change_a_line_up() {
    for (member, known, head, expected) in [
        ("X1 o X2", &[][..], "ab o coc", "X1oX2/abococ"),
        ("X1 o X2", &[], "ab o Y", "X1oX2/aboY"),
        ("X1 is X2", &["X1"], "Y1 is Y2", "X1/Y1 X2/Y2"),
        ("X1 has type X2", &["X1"], "Y1 not has Y2", "X1/Y1not typeX2/Y2"),
    ] {
        let joined =
            |notion: &str| notion.replace(" o ", "o").replace(" type", "type").replace("not ", "not");
        let apart =
            |notion: &str| notion.replace("is", "i s").replace("has", "h a s").replace("coc", "c o c");
        for member in [member.to_owned(), joined(member), apart(member)] {
            for head in [head.to_owned(), joined(head), apart(head)] {
                assert_eq!(line_ups(WORDS, &member, known, &head), [expected], "{member} against {head}");
            }
        }
    }
}
