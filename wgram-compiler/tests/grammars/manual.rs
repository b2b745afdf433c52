//! The examples in `docs/checks.md` do what it says.

use wgram_compiler::diagnostic::Check;

use crate::checked;

#[test]
fn each_check_has_an_example_and_its_fix() {
    let manual = include_str!("../../../docs/checks.md").replace("\r\n", "\n");
    for check in Check::ALL.iter().map(|check| check.name()) {
        let (_, rest) = manual.split_once(&format!("## `{check}`\n")).unwrap_or_else(|| panic!("no {check}"));
        let section = rest.split("\n## ").next().unwrap();
        let (_, diff) = section.split_once("```diff\n").unwrap();
        let diff = diff.split("```").next().unwrap();
        let found_without = |sign: char| {
            let lines = diff.lines().filter(|line| !line.starts_with(sign)).map(|line| &line[1..]);
            let loaded = checked(&lines.collect::<Vec<_>>().join("\n"));
            loaded.diagnostics.iter().map(|it| it.check.name()).collect::<Vec<_>>()
        };
        assert_eq!(found_without('+'), [check]);
        assert_eq!(found_without('-'), [""; 0], "the fix for {check}");
    }
}

#[test]
fn the_sample_message_is_real() {
    let manual = include_str!("../../../docs/checks.md").replace("\r\n", "\n");
    let mut loaded =
        wgram_compiler::load_text("stars.wg", "N :: EMPTY; N i.\nstars: .\nN i stars: N stras, \"*\".");
    loaded.check();
    assert!(manual.contains(loaded.render(false).trim_end()), "{}", loaded.render(false));
}
