//! The Rust that a small grammar becomes. `WGRAM_BLESS=1` accepts a change to it.

use std::path::Path;

use wgram_compiler::plan::Options;

#[test]
fn the_expansion_is_as_it_was_and_names_each_rule() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/snapshot");
    let mut loaded = wgram_compiler::load_text("calculator.wg", include_str!("../snapshot/calculator.wg"));
    let code = loaded.expand(&Options::default()).unwrap_or_else(|| panic!("{}", loaded.render(false)));
    if std::env::var_os("WGRAM_BLESS").is_some() {
        std::fs::write(folder.join("calculator.expanded"), &code).unwrap();
    }
    let expected = std::fs::read_to_string(folder.join("calculator.expanded")).unwrap();
    assert!(code == expected, "the expansion differs: run with WGRAM_BLESS=1, and read `git diff`");

    let grammar = loaded.grammar.as_ref().unwrap();
    for rule in grammar.rules.values() {
        let comment = format!("/// {}: (line {}", grammar.show(&rule.head), rule.place.line);
        assert!(code.contains(&comment), "{comment}");
    }
}

#[test]
fn only_a_shortcut_glances() {
    let rules = "#![allow(free_metanotions)] #![commit]
        N :: EMPTY; N i.  KEY :: a; b.  E :: use KEY; twice E.  ENV :: EMPTY; bind KEY to N ENV.
        pub fn f(E, ENV) -> N: E under ENV is N.
        use KEY under ENV1 bind KEY to N ENV2 is N: !.
        twice E under ENV is N N: E under bind a to i ENV is N.";
    let glances = |options: Options| {
        let code = wgram_compiler::load_text("glance.wg", rules).expand(&options).unwrap();
        [".glance(", ".first("].map(|search| code.contains(search))
    };
    assert_eq!(glances(Options::default()), [true, true]);
    assert_eq!(glances(Options { glances: false, ..Options::default() }), [false, true]);
    assert_eq!(glances(Options { shortcuts: false, ..Options::default() }), [false, true]);
}
