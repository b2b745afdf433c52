//! Running the `wgram` command in a folder of its own.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Folder(pub PathBuf);

pub struct Done {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    /// An empty one. Each test has a name of its own.
    pub fn new(name: &str) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("testing").join(name);
        if folder.exists() {
            fs::remove_dir_all(&folder).unwrap();
        }
        fs::create_dir_all(&folder).unwrap();
        Folder(folder)
    }

    pub fn with(self, name: &str, text: &str) -> Self {
        let path = self.0.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
        self
    }

    /// Words are split at blanks, but for those in single quotes. The word `wgram` is the command under test.
    pub fn run(&self, line: &str) -> Done {
        const WGRAM: &str = env!("CARGO_BIN_EXE_wgram");
        let mut command = Command::new(WGRAM);
        for (index, part) in line.split('\'').enumerate() {
            if index % 2 == 0 {
                command.args(part.split_whitespace().map(|word| if word == "wgram" { WGRAM } else { word }));
            } else {
                command.arg(part);
            }
        }
        let output = command.current_dir(&self.0).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Done { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
    }

    #[track_caller]
    pub fn succeeds(&self, line: &str) -> String {
        let done = self.run(line);
        assert_eq!(done.status, 0, "{line}:\n{}{}", done.out, done.err);
        done.out
    }

    /// `message` may be on either stream.
    #[track_caller]
    pub fn fails(&self, line: &str, status: i32, message: &str) {
        let Done { status: got, out, err } = self.run(line);
        assert!(got == status && (out.clone() + &err).contains(message), "{line}: {got}\n{out}{err}");
    }
}
