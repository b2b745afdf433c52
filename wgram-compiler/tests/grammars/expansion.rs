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
