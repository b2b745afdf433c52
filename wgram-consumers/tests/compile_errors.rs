//! Pins what rustc shows for each check. `TRYBUILD=overwrite` records a change.

#[test]
fn messages() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
