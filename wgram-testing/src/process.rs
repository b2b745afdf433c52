//! Running another implementation on a program, with no shell and with limits.
//!
//! Its input and output are files, so it can never block on a pipe, and nor can this.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

/// In an argument, this stands for the path of a file that holds the program.
const PATH_MARK: &str = "{}";
/// A command that writes more bytes than this is ended.
const MOST_OUTPUT: u64 = 16 << 20;
const SHORTEST_NAP: Duration = Duration::from_micros(200);
const LONGEST_NAP: Duration = Duration::from_millis(20);

pub struct Peer {
    command: OsString,
    arguments: Vec<OsString>,
    file_name: OsString,
    time_limit: Duration,
    folder: TempDir,
}

pub struct Finished {
    pub status: ExitStatus,
    pub output: Vec<u8>,
    pub errors: Vec<u8>,
}

impl Peer {
    /// `file_name` is that of the program's file, for a command that goes by its extension.
    pub fn new(
        command: &OsStr,
        arguments: &[OsString],
        file_name: &OsStr,
        time_limit: Duration,
    ) -> io::Result<Self> {
        let folder = tempfile::Builder::new().prefix("wgram-compare-").tempdir()?;
        fs::create_dir(folder.path().join("in"))?;
        Ok(Peer {
            command: command.into(),
            arguments: arguments.into(),
            file_name: file_name.into(),
            time_limit,
            folder,
        })
    }

    /// What it does with a program, unless it reaches a limit. With no `{}`, the program is its standard input.
    pub fn run(&self, program: &str) -> io::Result<Option<Finished>> {
        let path = self.folder.path().join("in").join(&self.file_name);
        let streams = ["output", "errors"].map(|name| self.folder.path().join(name));
        fs::write(&path, program)?;
        let mut command = Command::new(&self.command);
        command.stdin(File::open(&path)?);
        for argument in &self.arguments {
            match argument.to_str().and_then(|text| text.split_once(PATH_MARK)) {
                Some((before, after)) => {
                    let with_path = [before.as_ref(), path.as_os_str(), after.as_ref()].join(OsStr::new(""));
                    command.arg(with_path).stdin(Stdio::null())
                }
                None => command.arg(argument),
            };
        }
        let files = [File::create(&streams[0])?, File::create(&streams[1])?];
        let mut child = command.stdout(files[0].try_clone()?).stderr(files[1].try_clone()?).spawn()?;
        let status = self.wait(&mut child, &files);
        if !matches!(status, Ok(Some(_))) {
            child.kill()?;
            child.wait()?;
        }
        let Some(status) = status? else { return Ok(None) };
        Ok(Some(Finished { status, output: fs::read(&streams[0])?, errors: fs::read(&streams[1])? }))
    }

    fn wait(&self, child: &mut Child, files: &[File]) -> io::Result<Option<ExitStatus>> {
        let start = Instant::now();
        loop {
            let status = child.try_wait()?;
            for file in files {
                if file.metadata()?.len() > MOST_OUTPUT {
                    return Ok(None);
                }
            }
            if status.is_some() || start.elapsed() >= self.time_limit {
                return Ok(status);
            }
            std::thread::sleep((start.elapsed() / 8).clamp(SHORTEST_NAP, LONGEST_NAP));
        }
    }
}
