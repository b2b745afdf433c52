//! Looking ahead must not make reading much dearer, however long the blocks are or deeply they nest.

use crate::typed;

/// Steps for each byte of a program. Skimming afresh at each level would take far more.
const MOST_STEPS_PER_BYTE: u64 = 200;

fn mode_of(program: &str) -> String {
    let steps = MOST_STEPS_PER_BYTE * program.len() as u64 + 100_000;
    typed::check(program).max_steps(steps).first().unwrap()
}

#[test]
fn a_long_block_takes_linear_time() {
    let program = format!("begin {} real x; let int y = 1; x end", "x := y + 1; ".repeat(1000));
    assert_eq!(mode_of(&program), "ref real\n");
}

#[test]
fn deep_blocks_take_linear_time() {
    let opening = "begin x := y + 1; real x; ".repeat(50);
    let closing = "; let int y = 1; y end".repeat(50);
    assert_eq!(mode_of(&format!("{opening} x {closing}")), "int\n");
}
