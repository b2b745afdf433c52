//! The manual's page agrees with the library's sources, and those with the runtime's primitives.

use wgram_compiler::library::MODULES;

const PAGE: &str = include_str!("../../docs/library.md");

/// A row of the manual for each rule or metarule that has a doc comment.
fn rows_of(source: &str) -> Vec<String> {
    let mut lines = source.lines().filter(|line| !line.starts_with("#["));
    let mut rows = Vec::new();
    while let Some(doc) = lines.find_map(|line| line.strip_prefix("/// ")) {
        let (head, _) =
            lines.next().and_then(|rule| rule.split_once(':')).expect("a rule follows one line of doc");
        rows.push(format!("| `{}` | {doc} |", head.trim_end()));
    }
    rows
}

#[test]
fn the_page_lists_each_module_as_it_is() {
    for (name, source) in MODULES {
        let (_, after) = PAGE.split_once(&format!("### `std::{name}`")).expect("each module has a section");
        let section = after.lines().take_while(|line| !line.starts_with("##"));
        let rows: Vec<&str> = section.filter(|line| line.starts_with("| `")).collect();
        assert_eq!(rows, rows_of(source), "in std::{name}");
    }
    assert_eq!(PAGE.matches("### `std::").count(), MODULES.len());
}

#[test]
fn each_primitive_that_a_rule_names_exists() {
    let brackets = MODULES.iter().flat_map(|(_, source)| source.split('['));
    let paths: Vec<&str> = brackets.filter_map(|rest| Some(rest.split_once('(')?.0)).collect();
    let primitives: Vec<&str> =
        paths.into_iter().filter(|path| path.contains("::") && !path.contains(' ')).collect();
    assert!(primitives.contains(&"real::add"));
    for path in primitives {
        assert!(wgram::__private::library::find(path).is_some(), "the runtime has no `{path}`");
    }
}
