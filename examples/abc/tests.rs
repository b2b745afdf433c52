use fastrand::Rng;

use crate::abc;

#[test]
fn a_loop_leaves_nothing_pending() {
    let program = include_str!("samples/count.abc").replace("10000000", "20000");
    assert_eq!(abc::run(&program).max_depth(500).first().unwrap(), "200010000\n");
}

#[test]
fn arithmetic_is_that_of_signed_integers() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..100 {
        let [a, b, c] = [(); 3].map(|()| i128::from(rng.i64(..) >> rng.u32(..64)));
        let output = abc::run(&format!("WRITE {a} * {b} - {c}")).max_steps(20_000).first();
        assert_eq!(output.unwrap(), format!("{}\n", a * b - c));
    }
}

#[test]
fn each_relation_holds_when_it_should() {
    for (relation, expected) in
        [("<", "100"), ("<=", "110"), ("=", "010"), ("<>", "101"), (">=", "011"), (">", "001")]
    {
        let program = [4, 5, 6].map(|n| format!("IF {n} {relation} 5: WRITE 1\nELSE: WRITE 0\n")).concat();
        assert_eq!(abc::run(&program).first().unwrap().replace('\n', ""), expected, "{relation}");
    }
}
