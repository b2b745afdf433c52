//! The `wgram` command, as a user runs it.

use std::fs;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const LOOPS: &str = r#"
    #![allow(endless_recursion, free_metanotions)]
    N :: EMPTY; N i.
    L :: a; b.
    pub fn chatter() -> String: chatter.
    chatter: "on and on\n", chatter.
    pub fn descend(): descend.
    descend: descend, L symbol.
    pub fn stumble() -> String: "so far", error ["oh <", "no>"].
    pub fn copy(text) -> String: L symbol <- text, L symbol.
    pub fn nest(N) -> String: N nest.
    N i nest: "<", N nest, "&".
    nest: .
    pub fn fan(N) -> L: N gathers L.
    #[memo]
    N gathers L: N fans L.
    N i fans L1: N fans L2.
    fans L: .
"#;

/// A folder with a grammar in `g.wg`.
struct Folder(PathBuf);

struct Done {
    status: i32,
    out: String,
    err: String,
}

impl Folder {
    fn new(name: &str, grammar: &str) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("command").join(name);
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join("g.wg"), grammar).unwrap();
        Folder(folder)
    }

    /// Words are split at blanks, but for those in single quotes.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wgram"));
        for (index, part) in line.split('\'').enumerate() {
            if index % 2 == 0 {
                command.args(part.split_whitespace())
            } else {
                command.arg(part)
            };
        }
        command.current_dir(&self.0).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn feed(&self, line: &str, input: &[u8]) -> Done {
        let mut child = self.command(line).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Done { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
    }

    fn run(&self, line: &str) -> Done {
        self.feed(line, b"")
    }

    #[track_caller]
    fn fails(&self, line: &str, status: i32, message: &str) {
        let done = self.run(line);
        assert!(done.status == status && done.err.contains(message), "{line}: {}, {}", done.status, done.err);
    }
}

/// A `text` block whose first line is `// NAME` is a file. In a `console` block each `$ wgram` is run, and must
/// print what follows it. `WGRAM_BLESS=1` rewrites those outputs instead.
#[test]
fn the_manual_shows_real_outputs() {
    let (folder, path) =
        (Folder::new("manual", ""), Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/command.md"));
    let manual = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let mut commands = 0;
    let blocks = manual.split("```").map(|block| {
        if let Some((name, _)) = block.strip_prefix("text\n// ").and_then(|file| file.split_once('\n')) {
            fs::write(folder.0.join(name), &block["text\n".len()..]).unwrap();
        }
        let Some(session) = block.strip_prefix("console\n") else { return block.to_owned() };
        session.lines().filter_map(|line| line.strip_prefix("$ wgram ")).fold(
            "console\n".to_owned(),
            |text, line| {
                commands += 1;
                let Done { out, err, .. } = folder.run(line);
                format!("{}\n", format!("{text}$ wgram {line}\n{out}{err}").trim_end())
            },
        )
    });
    let actual = Vec::from_iter(blocks).join("```");
    if std::env::var_os("WGRAM_BLESS").is_some() {
        return fs::write(path, actual).unwrap();
    }
    manual.lines().zip(actual.lines()).for_each(|(shown, printed)| assert_eq!(shown, printed));
    assert!(manual == actual && commands > 10);
}

/// The interpreter lays a small function out at each call, where it has no record of its caller.
#[test]
fn a_small_rule_with_two_askers_names_the_one_that_failed() {
    let grammar = "N :: EMPTY; N i.
        pub fn both(N1, N2): N1 first, N2 second.
        N first: N is small, \"1\".
        N second: N is small, \"2\".
        is small: .
        i is small: .";
    let folder = Folder::new("askers", grammar);
    folder.fails("run g.wg both iii i", 1, "asked for by `N first`");
    folder.fails("run g.wg both i iii", 1, "asked for by `N second`");
}

#[test]
fn each_kind_of_failure_has_its_status() {
    let folder = Folder::new("status", LOOPS);
    folder.fails("run g.wg copy c", 1, "expected \"a\" or \"b\"");
    folder.fails("run g.wg nest iix", 1, "argument 1 is not a value of N");
    folder.fails("run --reference g.wg nest iix", 1, "none goes on with `x` after `ii`");
    folder.fails("generate g.wg 'X nest'", 1, "no metanotion `X`");
    folder.fails("generate g.wg nothing", 1, "has no sentences");
    folder.fails("run missing.wg copy a", 2, "missing.wg");
    folder.fails("run g.wg copy @missing.txt", 2, "missing.txt");
    folder.fails("run g.wg cpy a", 2, "\n  copy(text) -> String\n");
    folder.fails("run g.wg copy", 2, "takes 1 argument, but got 0");
    folder.fails("trace --rule zzz g.wg copy a", 2, "no rule has");
    folder.fails("run --frobnicate g.wg copy a", 2, "--frobnicate");
    folder.fails("run --max-steps 10 g.wg chatter", 3, "limit of steps");
    folder.fails("run --max-steps 100 g.wg fan 600", 3, "limit of steps");
    folder.fails("run --max-depth 100000 g.wg descend", 3, "limit of pending derivations");
    folder.fails("run g.wg nest 99999999999999999999", 3, "18446744073709551615");
    folder.fails("run --reference --max-steps 10 g.wg chatter", 3, "more than 10 steps");
    folder.fails("run --reference --max-steps 1000 g.wg fan 60", 3, "more than 1000 steps");
    folder.fails(
        "run --reference --max-depth 100000 g.wg descend",
        3,
        "more than 100000 members and choices",
    );
    folder.fails("run --reference g.wg nest 99999999999999999999", 3, "256 MiB");

    let faulty = Folder::new("faulty", "pub fn f(): X.");
    for line in ["check g.wg", "expand g.wg", "explain g.wg", "run g.wg f", "tree g.wg f", "generate g.wg x"]
    {
        faulty.fails(line, 1, "undefined_metanotions");
    }
}

#[test]
fn text_is_streamed_up_to_an_error_or_a_limit() {
    let folder = Folder::new("stream", LOOPS);
    let done = folder.run("run g.wg stumble");
    assert_eq!((done.status, &*done.out, &*done.err), (1, "so far", "error: oh <no>\n"));
    // A loop that leaves no choice needs no depth.
    assert_eq!(folder.run("run --max-steps 500 --max-depth 9 g.wg chatter").out, "on and on\n".repeat(500));
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let folder = Folder::new("pipe", LOOPS);
    for line in [
        "run g.wg chatter",
        "run --reference g.wg chatter",
        "trace g.wg chatter",
        "generate g.wg 'N nest'",
        "tree g.wg nest 1000",
    ] {
        let mut child = folder.command(line).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]), "{line}");
    }
}

#[test]
fn arguments_come_from_files_and_standard_input() {
    let folder = Folder::new("arguments", LOOPS);
    fs::write(folder.0.join("utf16.txt"), b"\xff\xfeb\0\r\0\n\0").unwrap();
    fs::write(folder.0.join("latin1.txt"), b"\xe9 ").unwrap();
    assert_eq!(folder.run("run g.wg copy @utf16.txt").out, "b");
    assert_eq!(folder.feed("run g.wg copy -", b"\xef\xbb\xbfa\n").out, "a");
    assert_eq!(folder.run("run g.wg nest -- '-i i^2'").out, "<<<&&&");
    folder.fails("run g.wg copy @latin1.txt", 2, "latin1.txt");
    folder.fails("run g.wg copy @@a", 1, "| @a");
}

#[test]
fn a_deep_derivation_needs_no_native_stack() {
    let folder = Folder::new("deep", "pub fn read(text): nest <- text. nest: \"(\", nest, \")\"; .");
    let text = "(".repeat(20_000) + &")".repeat(20_000);
    let done = folder.feed("tree --depth 2 g.wg read -", text.as_bytes());
    assert_eq!((done.status, done.out.lines().count()), (0, 6), "{}", done.err);
    let done = folder.feed("tree --svg g.wg read -", text.as_bytes());
    assert!(done.status == 3 && done.err.contains("try --depth"), "{}", done.err);
}

#[test]
fn a_picture_has_every_node_and_escapes_its_text() {
    let svg = Folder::new("svg", LOOPS).run("tree --svg g.wg nest ii").out;
    assert!(svg.starts_with("<svg ") && svg.ends_with("</svg>\n"));
    let counts = ["<text ", "<path ", "\"&lt;\"", "\"&amp;\""].map(|part| svg.matches(part).count());
    assert_eq!(counts, [8, 7, 2, 2]);
}

#[test]
fn every_sentence_comes_although_branches_never_end() {
    let grammar = r#"
        #![allow(endless_recursion, free_metanotions)]
        N :: EMPTY; N i.
        start: spin, "never"; fork, "never"; "x", N stars, N is odd; stuck, "late".
        spin: spin; "", spin.
        fork: fork, fork; "", wait.
        wait: wait.
        stuck: stuck; .
        N i stars: "*", N stars.
        stars: .
        i is odd: .
        N ii is odd: N is odd.
    "#;
    let done = Folder::new("fair", grammar).run("generate g.wg start --count 4");
    assert_eq!(done.out, "x*\nx***\nlate\nx*****\n", "{}", done.err);
}

#[test]
fn generating_invents_what_nothing_determines_and_respects_not_and_commit() {
    let grammar = r#"
        #![allow(free_metanotions)]
        N :: EMPTY; N i.
        pub fn refused() -> String: line.
        line: not [N is two], N rank as N1, N1 stars, "/", N stars.
        ii is two: .
        #[commit] N i rank as i: .
        N rank as: .
        N i stars: "*", N stars.
        stars: .
    "#;
    let folder = Folder::new("invent", grammar);
    folder.fails("run g.wg refused", 1, "undetermined_metanotions");
    assert_eq!(folder.run("generate g.wg line --count 3").out, "/\n*/*\n*/***\n");
}

#[test]
fn expansion_is_what_a_build_script_gets() {
    let folder = Folder::new("expand", LOOPS);
    wgram_compiler::build(folder.0.join("g.wg"), folder.0.join("g.rs")).unwrap();
    let expanded = folder.run("expand g.wg").out;
    let signatures =
        |rust: &str| Vec::from_iter(rust.lines().filter(|it| it.contains("fn ")).map(str::to_owned));
    assert!(expanded.contains("pub fn chatter"));
    assert_eq!(signatures(&expanded), signatures(&fs::read_to_string(folder.0.join("g.rs")).unwrap()));
}

#[test]
fn a_profile_counts_uses_blind_alleys_and_matches_as_text() {
    let grammar = r#"
        N :: EMPTY; N i.
        pub fn f(N) -> String: N tries.
        N i tries: "x", N stuck; N tries.
        tries: .
        N iiiiiiiiii stuck: "y", N stuck.
        pub fn spin(): spin.
        spin: spin.
    "#;
    let folder = Folder::new("profile", grammar);
    let rows = |line: &str| {
        let done = folder.run(line);
        let rows = done.out.lines().map(|row| serde_json::from_str::<serde_json::Value>(row).unwrap());
        (done.status, Vec::from_iter(rows))
    };
    let (status, found) = rows("profile --format json g.wg f 3");
    let row = |rule: &str| {
        found.iter().find(|row| row["rule"] == rule).unwrap_or_else(|| panic!("{rule}: {found:?}"))
    };
    assert_eq!(status, 0);
    assert_eq!(
        [&row("N i tries")["uses"], &row("N i tries")["blind_alleys"], &row("tries")["uses"]],
        [6, 3, 1]
    );
    let shares = Vec::from_iter(found.iter().map(|row| row["share"].as_f64().unwrap()));
    assert!(shares.is_sorted_by(|one, next| one >= next) && (shares.iter().sum::<f64>() - 1.0).abs() < 1e-9);

    let (status, found) = rows("profile --format json --max-steps 1000 g.wg spin");
    assert_eq!((status, found.len(), &found[0]["rule"]), (3, 1, &"spin".into()));

    let text = Folder::new(
        "profile-text",
        "L :: a; b. N :: EMPTY; N a. ANY :: EMPTY; L ANY. pub fn f(ANY): ANY scan. ANY1 N b ANY2 scan: .",
    );
    let row: serde_json::Value =
        serde_json::from_str(&text.run("profile --format json g.wg f abb").out).unwrap();
    assert_eq!(row["as_text"], row["uses"]);
}

#[test]
fn the_command_says_that_it_cannot_call_rust_only_if_a_run_gets_there() {
    let grammar = r#"
        N :: EMPTY; N i.
        pub fn f(N) -> String: N check.
        check: "none".
        N i check: rust [crate::is_fine(N)], "some".
    "#;
    let folder = Folder::new("rust", grammar);
    assert_eq!(folder.run("run g.wg f 0").out, "none");
    folder.fails("run g.wg f 1", 1, "cannot call `crate::is_fine`");
}
