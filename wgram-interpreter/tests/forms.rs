//! Values at the edges of how they are stored.

use wgram_compiler::plan::Options;
use wgram_interpreter::Interpreter;
use wgram_runtime::Argument;

#[test]
fn an_alternative_may_have_more_metanotions_than_a_node_has_fields() {
    for fields in [4095, 4096, 8200] {
        let letters = "B ".repeat(fields - 1);
        let rules = format!(
            "#![allow(free_metanotions)] B :: a; b. T :: z; ({letters} T). pub fn f(T) -> T1: T is T1. T is T: ."
        );
        let mut loaded = wgram_compiler::load_text("wide.wg", &rules);
        let plan = loaded.plan(&Options::default()).unwrap_or_else(|| panic!("{}", loaded.render(false)));
        let interpreter = Interpreter::new(loaded.accepted().unwrap(), &plan);
        let given = format!("({}b({}z))", "a".repeat(fields - 2), "b".repeat(fields - 1));
        let (_, notions) = interpreter.run(0, &[Argument::Written(&given)]).first().unwrap().into_parts();
        assert!(notions[0].to_string().replace(' ', "") == given, "{fields}");
    }
}
