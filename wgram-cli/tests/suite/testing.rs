//! `wgram test` and `wgram compare`, and the manual's page on them.

use std::fs;
use std::path::Path;

use crate::folder::{Done, Folder};

/// Repeats a word of `a`s and `b`s.
const ECHO: &str = r#"
    #![allow(free_metanotions, endless_recursion)]
    L :: a; b.
    WORD :: L; WORD L.
    N :: EMPTY; N i.
    pub fn echo(text) -> String: WORD word <- text, WORD word.
    pub fn echo_times(N, text) -> String: WORD word <- text, WORD times N.
    pub fn fussy(text) -> String: WORD word <- text, WORD word, WORD checked.
    pub fn spin(text): WORD word <- text, spin.
    L word: L symbol.
    WORD L word: WORD word, L symbol.
    WORD times: .
    WORD times N i: WORD word, WORD times N.
    #[commit] WORD bab checked: error ["no bab"].
    WORD checked: .
    spin: "", spin.
"#;

/// A `text` block whose first line is `// NAME` is a file; only a grammar keeps that line. In a `console` block each
/// `$ wgram` is run, and must print what follows it. `WGRAM_BLESS=1` rewrites those outputs instead.
#[test]
fn the_manual_shows_real_outputs() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/testing.md");
    let manual = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let mut folder = Folder::new("manual");
    let mut blocks = Vec::new();
    for block in manual.split("```") {
        if let Some((name, text)) = block.strip_prefix("text\n// ").and_then(|file| file.split_once('\n')) {
            folder = folder.with(name, if name.ends_with(".wg") { &block["text\n".len()..] } else { text });
        }
        let Some(session) = block.strip_prefix("console\n") else {
            blocks.push(block.to_owned());
            continue;
        };
        let replay = |line: &str| {
            let Done { out, err, .. } = folder.run(line);
            format!("$ wgram {line}\n{out}{err}")
        };
        let lines = session.lines().filter_map(|line| line.strip_prefix("$ wgram "));
        blocks.push(format!("console\n{}", lines.map(replay).collect::<String>()));
    }
    let actual = blocks.join("```");
    if std::env::var_os("WGRAM_BLESS").is_some() {
        return fs::write(path, actual).unwrap();
    }
    manual.lines().zip(actual.lines()).for_each(|(shown, printed)| assert_eq!(shown, printed));
    assert!(manual == actual && actual.contains("shrinks to"));
}

#[test]
fn tests_are_chosen_by_name_and_set_the_status() {
    let grammar = r#"
        #![allow(endless_recursion)]
        #[test] fn good() -> "a\nb": "a\n", "b".
        #[test] fn bad() -> "a\nbc\n": "a\n", "bd\n".
        #[test] fn endless(): spin.
        #[test] fn native(): rust [crate::holds()].
        spin: spin.
    "#;
    let folder = Folder::new("tests").with("g.wg", grammar).with("none.wg", "pub fn f(): .");
    assert_eq!(folder.succeeds("test g.wg oo"), "test good ... ok\n1 test: 1 passed, 0 failed\n");
    folder.fails("test g.wg bad", 1, "differs at 2:2\n  expected \"bc\\n\"\n     wrote \"bd\\n\"\n");
    folder.fails("test --max-steps 99 g.wg endless", 3, "FAILED at g.wg:5");
    folder.fails("test --max-steps 99 g.wg", 1, "4 tests: 1 passed, 2 failed, 1 skipped");
    folder.fails("test g.wg native", 0, "skipped: it can reach `crate::holds`");
    folder.fails("test g.wg missing", 2, "no test's name contains `missing`");
    assert_eq!(folder.succeeds("test none.wg"), "0 tests: 0 passed, 0 failed\n");
}

#[test]
fn coverage_counts_what_a_derivation_kept() {
    let grammar = r#"use std::tally.
pub fn run(text): line <- text, verdict.
line: tried, "x"; kept, "y";
      "?", error ["what?"].
tried: "a".
kept: "a"; kept, "a".
verdict: not [refuting]; not [failing], error ["stop"].
refuting: .
failing: not [refuting].
"#;
    let folder = Folder::new("coverage")
        .with("g.wg", grammar)
        .with("in/deep/two", "aay")
        .with("in/one", "ay")
        .with("in/asks", "?")
        .with("in/.hidden", "ax");
    assert_eq!(
        folder.succeeds("test --lcov out.info g.wg --programs in"),
        "3 programs: 0 succeeded, 3 failed, 0 left out at a limit\n\
         unused: g.wg:3:7: line #1\n\
         unused: g.wg:5:1: tried\n\
         unused: g.wg:7:10: verdict #1\n\
         unused: g.wg:9:1: failing\n\
         6 of 10 alternatives used (60.0%)\n"
    );
    let lcov = "SF:g.wg BRDA:3,0,0,0 BRDA:3,0,1,2 BRDA:4,0,0,1 BRDA:5,0,0,0 BRDA:6,0,0,2 BRDA:6,0,1,1 \
                BRDA:7,0,0,0 BRDA:7,0,1,2 BRDA:8,0,0,2 BRDA:9,0,0,0 BRF:10 BRH:6 \
                DA:3,2 DA:4,1 DA:5,0 DA:6,2 DA:7,2 DA:8,2 DA:9,0 LF:7 LH:5 end_of_record ";
    assert_eq!(fs::read_to_string(folder.0.join("out.info")).unwrap(), lcov.replace(' ', "\n"));
    folder.fails("test g.wg --programs missing", 2, "cannot read missing");
    folder.fails("test g.wg --lcov in", 2, "cannot write in");
}

#[test]
fn random_programs_find_their_way_to_a_rare_rule() {
    // Unguided, one word in 6,561 would begin so.
    let grammar = r#"
        #![allow(free_metanotions)]
        #![commit]
        L :: a; b; c.
        WORD :: EMPTY; L WORD.
        pub fn run(text): WORD word <- text, one WORD.
        EMPTY word: .
        L WORD word: L symbol, WORD word.
        one ab WORD: two WORD.
        two ca WORD: three WORD.
        three cc WORD: four WORD.
        four ba WORD: .
    "#;
    let report = Folder::new("steered").with("g.wg", grammar).succeeds("test g.wg --random 300 --size 12");
    assert!(report.ends_with("6 of 6 alternatives used (100.0%)\n"), "{report}");
}

#[test]
fn a_difference_in_status_alone_is_found_and_shrunk() {
    let folder = Folder::new("status").with("g.wg", ECHO);
    folder.fails(
        "compare g.wg fussy -- wgram run g.wg echo @{}",
        1,
        "  | abab\n  the entry   writes \"abab\" and fails: no bab\n  the command writes \"abab\" and succeeds\n",
    );
    folder.fails("compare --count 5 g.wg fussy -- wgram run g.wg fussy -", 0, "5 the same");
    folder.fails("compare --count 5 --with 1 g.wg echo_times -- wgram run g.wg echo -", 0, "5 the same");
    let done =
        folder.run("compare --count 4 --keep-going --with ii g.wg echo_times -- wgram run g.wg echo -");
    assert!(done.out.ends_with("4 programs: 0 the same, 4 different, 0 left out\n"), "{}", done.out);
}

#[test]
fn a_run_that_reaches_a_limit_is_left_out() {
    let folder = Folder::new("limits").with("g.wg", ECHO);
    folder.fails("compare --count 2 g.wg spin -- wgram run g.wg echo -", 3, "2 at the entry's limits");
    folder.fails(
        "compare --count 2 --timeout 0.1 g.wg echo -- wgram run g.wg spin -",
        3,
        "2 at the command's",
    );
}

#[test]
fn a_faulty_comparison_is_explained() {
    let folder = Folder::new("faulty").with("g.wg", ECHO);
    folder.fails("compare g.wg echo -- 'no-such-command | cat'", 2, "cannot run `no-such-command | cat`");
    folder.fails("compare g.wg echo", 2, "<COMMAND>");
    folder.fails("compare g.wg ecko -- wgram", 2, "those are `echo`, `echo_times`");
    folder.fails("compare g.wg echo_times -- wgram", 2, "needs 1 `--with`");
    folder.fails("compare --with x g.wg echo_times -- wgram", 1, "not a value of N");
    folder.fails("compare --timeout 0 g.wg echo -- wgram", 2, "above 0");
    folder.fails("compare --file-name ../x g.wg echo -- wgram", 2, "no folder");
    folder.fails("test --random 1 g.wg", 2, "say with --entry");
}
