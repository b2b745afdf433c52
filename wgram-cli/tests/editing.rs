//! The commands `fmt`, `doc`, `lsp` and `completions`, as a shell sees them.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const UNTIDY: &str = "N::EMPTY;N i.\r\nN stars:\"é𝄞\".";
const TIDY: &str = "N :: EMPTY; N i.\r\nN stars: \"é𝄞\".\r\n";

struct Folder(PathBuf);

impl Folder {
    fn new(test: &str, files: &[(&str, &str)]) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("editing").join(test);
        _ = fs::remove_dir_all(&folder);
        fs::create_dir_all(&folder).unwrap();
        for (name, text) in files {
            fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
            fs::write(folder.join(name), text).unwrap();
        }
        Self(folder)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).unwrap()
    }

    /// The exit status, the output and the error output.
    fn run(&self, line: &str, input: &str) -> (i32, String, String) {
        self.run_by(Command::new(env!("CARGO_BIN_EXE_wgram")).args(line.split(' ')), input)
    }

    fn run_by(&self, command: &mut Command, input: &str) -> (i32, String, String) {
        command.current_dir(&self.0).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
    }
}

#[test]
fn fmt_checks_and_rewrites_the_grammars_of_a_folder() {
    let untouched = ["notes.txt", "target/a.wg", ".hidden/a.wg"];
    let mut files = vec![("a.wg", TIDY), ("b.wg", "a: .\nb:.\n")];
    files.extend(untouched.into_iter().chain(["inner/c.wg"]).map(|name| (name, UNTIDY)));
    let folder = Folder::new("folder", &files);
    let (status, listed, _) = folder.run("fmt --check .", "");
    assert_eq!(
        (status, &*listed.replace('\\', "/")),
        (1, "./b.wg:2: not formatted\n./inner/c.wg:1: not formatted\n")
    );
    assert_eq!(folder.read("inner/c.wg"), UNTIDY);

    assert_eq!(folder.run("fmt .", ""), (0, String::new(), String::new()));
    assert_eq!(folder.read("inner/c.wg"), TIDY);
    untouched.iter().for_each(|name| assert_eq!(folder.read(name), UNTIDY));
    assert_eq!(folder.run("fmt --check .", "").0, 0);
    assert_eq!(folder.run("fmt -", UNTIDY), (0, TIDY.to_owned(), String::new()));
}

#[test]
fn fmt_leaves_what_it_cannot_read_and_goes_on() {
    let folder = Folder::new("faults", &[("broken.wg", "a:b"), ("good.wg", UNTIDY)]);
    let (status, _, errors) = folder.run("fmt broken.wg good.wg", "");
    assert_eq!((status, &*folder.read("broken.wg"), &*folder.read("good.wg")), (1, "a:b", TIDY));
    assert!(errors.contains("broken.wg:1:3") && errors.contains("left as it is"), "{errors}");

    fs::write(folder.0.join("legacy.wg"), b"a:\"\xe9\".").unwrap();
    let (status, _, errors) = folder.run("fmt legacy.wg missing.wg", "");
    assert_eq!((status, &fs::read(folder.0.join("legacy.wg")).unwrap()[..]), (2, &b"a:\"\xe9\"."[..]));
    assert!(
        errors.contains("save the file as UTF-8") && errors.contains("cannot read `missing.wg`"),
        "{errors}"
    );
}

#[test]
fn fmt_keeps_the_encoding() {
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{feff}{text}").into_bytes(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| format!("\u{feff}{text}").chars().flat_map(|it| u32::from(it).to_le_bytes()).collect(),
    ];
    let folder = Folder::new("encodings", &[]);
    for encode in encodings {
        fs::write(folder.0.join("a.wg"), encode(UNTIDY)).unwrap();
        assert_eq!(folder.run("fmt a.wg", "").0, 0);
        assert_eq!(fs::read(folder.0.join("a.wg")).unwrap(), encode(TIDY));
    }
}

#[cfg(unix)]
#[test]
fn fmt_keeps_links_and_modes_and_a_failed_write_loses_nothing() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::new("writes", &[("a.wg", UNTIDY)]);
    let set_mode =
        |mode| fs::set_permissions(folder.0.join("a.wg"), fs::Permissions::from_mode(mode)).unwrap();
    // No file may grow, as on a full disk.
    let script = "trap '' XFSZ; ulimit -f 0; exec \"$0\" fmt a.wg";
    let (status, _, errors) =
        folder.run_by(Command::new("sh").args(["-c", script, env!("CARGO_BIN_EXE_wgram")]), "");
    assert!(status == 2 && errors.contains("cannot write `a.wg`"), "{errors}");
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 1);
    set_mode(0o444);
    assert!(folder.run("fmt a.wg", "").2.contains("read-only"));
    assert_eq!(folder.read("a.wg"), UNTIDY);

    set_mode(0o640);
    symlink("a.wg", folder.0.join("link.wg")).unwrap();
    assert_eq!(folder.run("fmt link.wg", "").0, 0);
    assert_eq!(folder.read("a.wg"), TIDY);
    assert!(folder.0.join("link.wg").is_symlink());
    assert_eq!(fs::metadata(folder.0.join("a.wg")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn doc_prints_a_grammar_that_cannot_run_but_not_a_faulty_one() {
    let free = "N :: EMPTY; N i. a: N b. N b: N symbol. pub fn f() -> String: a.";
    let folder = Folder::new("doc", &[("free.wg", free), ("faulty.wg", "pub fn f(): nothing.")]);
    assert_eq!(folder.run("check free.wg", "").0, 1);
    let (status, page, _) = folder.run("doc free.wg", "");
    assert!(status == 0 && page.starts_with("<!DOCTYPE html>") && page.ends_with("</html>\n"));
    let (status, page, errors) = folder.run("doc faulty.wg", "");
    assert!(status == 1 && page.is_empty() && errors.contains("blind_alleys"), "{errors}");
}

#[test]
fn lsp_succeeds_only_if_it_was_shut_down() {
    let frame = |body: &str| format!("Content-Length: {}\r\n\r\n{body}", body.len());
    let start = frame(r#"{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}"#);
    let end = frame(r#"{"jsonrpc":"2.0","id":2,"method":"shutdown"}"#)
        + &frame(r#"{"jsonrpc":"2.0","method":"exit"}"#);
    let folder = Folder::new("lsp", &[]);
    let (status, output, _) = folder.run("lsp --stdio", &(start.clone() + &end));
    assert_eq!(status, 0);
    assert!(output.ends_with(&frame(r#"{"jsonrpc":"2.0","id":2,"result":null}"#)), "{output}");
    assert_eq!(folder.run("lsp", &start).0, 1);
}

#[test]
fn each_shell_is_given_the_commands_and_their_options() {
    let folder = Folder::new("completions", &[]);
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let (status, script, _) = folder.run(&format!("completions {shell}"), "");
        assert!(status == 0 && script.contains("fmt") && script.contains("max-steps"), "{shell}");
    }
}
