use fastrand::Rng;

use crate::blocks;

#[test]
fn a_loop_with_calls_leaves_nothing_pending() {
    let program = "program p; var i: integer;
        function next(n: integer): integer; begin next := n + 1 end;
        begin i := 0; while i < 10000 do if i / 2 * 2 = i then i := next(i) else i := i + 1 end.";
    assert_eq!(blocks::run(program).max_depth(500).first().unwrap(), "i = 10000\n");
    let program = include_str!("samples/count.pas").replace("10000000", "20000");
    assert_eq!(blocks::run(&program).max_depth(500).first().unwrap(), "i = 20000\nsum = 200010000\n");
}

#[test]
fn recursion_can_be_deep() {
    let program = "program p; var calls: integer;
        procedure down(n: integer); begin if n > 0 then down(n - 1); calls := calls + 1 end;
        begin calls := 0; down(10000) end.";
    assert_eq!(blocks::run(program).first().unwrap(), "calls = 10001\n");
}

#[test]
fn division_is_that_of_signed_integers() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..100 {
        let a = rng.i128(..) >> rng.u32(1..128);
        let b = rng.i128(..) >> rng.u32(..128) | 1;
        let program = format!("program p; var q, r: integer; begin q := {a} / {b}; r := {a} - q * {b} end.");
        let output = blocks::run(&program).max_steps(50_000).first();
        assert_eq!(output.unwrap(), format!("q = {}\nr = {}\n", a / b, a % b));
    }
}
