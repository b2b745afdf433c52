//! Values at the edges of how they are stored.

use wgram_compiler::plan::Options;
use wgram_interpreter::Interpreter;
use wgram_runtime::{Argument, Error};

/// The first result of the grammar's entry, without its blanks.
fn first(rules: &str, argument: &str) -> Result<String, Error> {
    let mut loaded = wgram_compiler::load_text("wide.wg", &format!("#![allow(free_metanotions)] {rules}"));
    let plan = loaded.plan(&Options::default()).unwrap_or_else(|| panic!("{}", loaded.render(false)));
    let interpreter = Interpreter::new(loaded.accepted().unwrap(), &plan);
    let (_, notions) = interpreter.run(0, &[Argument::Written(argument)]).first()?.into_parts();
    Ok(notions.iter().map(|notion| notion.to_string().replace(' ', "")).collect())
}

/// A rule that gives so many letters back in reverse, asked twice with a different last one.
fn reversed(count: usize, attribute: &str, members: &str) -> Result<String, Error> {
    let letters = Vec::from_iter((1..=count).map(|number| format!("B{number} ")));
    let (forward, back) = (letters.concat(), String::from_iter(letters.into_iter().rev()));
    let start = "B ".repeat(count - 1);
    let xs = "x ".repeat(count);
    let rules = format!(
        "B :: x; y. L :: EMPTY; B L. N :: EMPTY; N i. Y :: x; y.
         pub fn f(B) -> (L1, L2): see {start} B is L1, other B is Y, see {start} Y is L2.
         other x is y: .  down N i: down N, down N.  down: .
         #[memo] again: see {xs} is L, ends L; .  ends L x: .
         {attribute} see {forward} is {back}: {members}."
    );
    first(&rules, "x")
}

#[test]
fn an_alternative_may_have_more_metanotions_than_a_node_has_fields() {
    for fields in [4095, 4096, 8200] {
        let letters = "B ".repeat(fields - 1);
        let rules = format!("B :: a; b. T :: z; ({letters} T). pub fn f(T) -> T1: T is T1. T is T: .");
        let given = format!("({}b({}z))", "a".repeat(fields - 2), "b".repeat(fields - 1));
        assert!(first(&rules, &given).unwrap() == given, "{fields}");
    }
}

#[test]
fn so_may_a_notion_in_a_table_and_a_frame() {
    let expected = format!("{}y{}", "x".repeat(4100), "x".repeat(4099));
    for (attribute, members) in [("#[memo]", ""), ("", "down ii"), ("#[memo]", "down ii")] {
        assert!(reversed(4100, attribute, members).unwrap() == expected, "{attribute} {members}");
    }
}

#[test]
fn a_frame_that_is_too_large_to_wait_for_a_table_is_a_limit() {
    assert!(reversed(3, "", "again").is_ok());
    assert!(reversed(4100, "", "again").unwrap_err().is_limit());
}
