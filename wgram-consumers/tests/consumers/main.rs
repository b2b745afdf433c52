//! Builds other people's crates on `wgram`, with cargo. `workspace/` has their sources.

mod damage;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// A copy of `workspace/` that tests may edit, one at a time.
struct Workspace(PathBuf);

fn workspace() -> MutexGuard<'static, Workspace> {
    static WORKSPACE: LazyLock<Mutex<Workspace>> = LazyLock::new(|| {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("consumers");
        fs::remove_dir_all(&folder).ok();
        copy(&Path::new(ROOT).join("wgram-consumers/tests/consumers/workspace"), &folder);
        // The versions that this build has already fetched.
        fs::copy(Path::new(ROOT).join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
        let workspace = Workspace(folder);
        workspace.edit("Cargo.toml", "../../../..", &ROOT.replace('\\', "/"));
        Mutex::new(workspace)
    });
    WORKSPACE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn goto_grammar() -> PathBuf {
    Path::new(ROOT).join("examples/goto/goto.wg")
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() { copy(&from, &to) } else { fs::write(to, fs::read(from).unwrap()).unwrap() }
    }
}

impl Workspace {
    fn edit(&self, file: &str, old: &str, new: &str) {
        let text = fs::read_to_string(self.0.join(file)).unwrap();
        assert!(text.contains(old), "{file} lacks {old}");
        fs::write(self.0.join(file), text.replace(old, new)).unwrap();
    }

    fn target(&self) -> PathBuf {
        self.0.with_file_name("consumers-target")
    }

    fn cargo(&self, folder: &str, arguments: &str) -> Output {
        let mut command = Command::new(env!("CARGO"));
        command.args(arguments.split(' ')).current_dir(self.0.join(folder));
        command.env("GOTO_GRAMMAR", goto_grammar());
        command.env("CARGO_TARGET_DIR", self.target()).env("CARGO_NET_OFFLINE", "true").output().unwrap()
    }

    /// Always the whole workspace, so that features unify alike and the compiler is built once.
    #[track_caller]
    fn succeed(&self, folder: &str, arguments: &str) -> String {
        let output = self.cargo(folder, &format!("{arguments} --workspace"));
        let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
        assert!(output.status.success(), "cargo {arguments}\n{out}\n{err}");
        format!("{out}{err}")
    }

    #[track_caller]
    fn run(&self, binary: &str) -> String {
        self.succeed("", "build");
        String::from_utf8(Command::new(self.target().join("debug").join(binary)).output().unwrap().stdout)
            .unwrap()
    }
}

#[test]
fn paths_names_and_macros_work_from_any_folder() {
    let workspace = workspace();
    for folder in ["", "strict/code"] {
        let report = workspace.succeed(folder, "test --test calls");
        assert!(report.contains("5 passed"), "{report}");
    }
}

#[test]
fn generated_code_passes_strict_lints() {
    let workspace = workspace();
    // The crates deny rustc's lints themselves, so even without clippy this tests something.
    let has_clippy = workspace.cargo("", "clippy --version").status.success();
    workspace.succeed("", if has_clippy { "clippy" } else { "check" });
}

#[test]
fn editing_any_grammar_file_rebuilds() {
    let workspace = workspace();
    assert_eq!(workspace.run("indirect"), "<one two> inline two wrapped\n");
    workspace.edit("indirect/src/first.wg", "one", "1");
    assert_eq!(workspace.run("indirect"), "<1 two> inline two wrapped\n");
    workspace.edit("indirect/src/second.wg", "two", "2");
    assert_eq!(workspace.run("indirect"), "<1 2> inline 2 wrapped\n");
}

#[test]
fn a_build_script_rebuilds_warns_and_refuses() {
    let workspace = workspace();
    assert_eq!(workspace.run("scripted"), "***\n");
    workspace.edit("scripted/src/star.wg", "\"*\".", "\"+\".");
    workspace.edit("scripted/src/stars.wg", "stars: .", "stars: . spare: .");
    assert!(workspace.succeed("", "build").contains("no entry ever asks for `spare`"));
    assert_eq!(workspace.run("scripted"), "+++\n");

    workspace.edit("scripted/src/star.wg", "\"+\".", "\"+\"");
    let refusal = String::from_utf8(workspace.cargo("", "build --workspace").stderr).unwrap();
    workspace.edit("scripted/src/star.wg", "\"+\"", "\"+\".");
    assert!(refusal.contains("lacks its full stop") && refusal.contains("star.wg:1:7"), "{refusal}");
}

#[test]
fn another_process_generates_the_same_bytes() {
    let workspace = workspace();
    workspace.succeed("", "build");
    let generated = fs::read_to_string(workspace.0.join("scripted/goto.generated")).unwrap();
    let mut loaded = wgram_compiler::load_file(&goto_grammar()).unwrap();
    assert!(loaded.expand(&Default::default()) == Some(generated));
}

#[test]
fn the_crates_require_each_other_exactly() {
    for manifest in ["Cargo.toml", "wgram-macros/Cargo.toml"] {
        let text = fs::read_to_string(Path::new(ROOT).join(manifest)).unwrap();
        let exact = format!("version = \"={}\"", env!("CARGO_PKG_VERSION"));
        let mut own =
            text.lines().filter(|line| line.starts_with("wgram") && line.contains("path")).peekable();
        assert!(own.peek().is_some() && own.all(|line| line.contains(&exact)), "{manifest}");
    }
}
