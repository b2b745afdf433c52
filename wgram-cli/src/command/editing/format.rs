//! `wgram fmt`.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use wgram_format::{Refusal, files};

use super::saved::Saved;
use crate::command::console::{Console, wants_colour};
use crate::command::report::{Failure, Status};

#[derive(clap::Args)]
pub struct Format {
    /// Grammar files, or folders to look for `.wg` files in. `-` reads standard input and prints the result
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing, but name each file that would change, and fail if there is one
    #[arg(long)]
    check: bool,
}

/// One file's failure does not stop the others.
pub fn format(options: &Format, console: &mut Console) -> Result<(), Failure> {
    let mut failures = Vec::new();
    for path in options.paths.iter().flat_map(|path| grammars(path)) {
        failures.extend(path.and_then(|path| format_file(&path, options.check, console)).err());
    }
    match failures.iter().map(|failure| failure.status).max_by_key(|&status| status as u8) {
        None => Ok(()),
        Some(status) => Err(Failure { status, message: failures.into_iter().map(|it| it.message).collect() }),
    }
}

fn grammars(path: &Path) -> Vec<Result<PathBuf, Failure>> {
    if !path.is_dir() {
        return vec![Ok(path.to_owned())];
    }
    let found = files::walk(path, usize::MAX).filter_map(Result::transpose);
    found.map(|file| file.map_err(|error| Failure::new(Status::Usage, error))).collect()
}

fn format_file(path: &Path, only_check: bool, console: &mut Console) -> Result<(), Failure> {
    let is_piped = path == Path::new("-");
    let name = if is_piped { "<stdin>".into() } else { path.to_string_lossy() };
    let cannot = |verb: &str, error: io::Error| {
        Failure::new(Status::Usage, format!("cannot {verb} `{name}`: {error}"))
    };
    let input: io::Result<Box<dyn Read>> = if is_piped {
        Ok(Box::new(io::stdin()))
    } else {
        std::fs::File::open(path).map(|file| Box::new(file) as _)
    };
    let saved = input.and_then(Saved::read).map_err(|error| cannot("read", error))?;
    let formatted = wgram_format::format(&name, &saved.text).map_err(|refusal| refused(&name, refusal))?;

    if is_piped && !only_check {
        Ok(console.write_all(&saved.encode(&formatted))?)
    } else if formatted == saved.text {
        Ok(())
    } else if only_check {
        console.print(&format!("{name}:{}: not formatted\n", first_different_line(&saved.text, &formatted)));
        Err(Failure::quiet(Status::Failed))
    } else {
        saved.replace(path, &formatted).map_err(|error| cannot("write", error))
    }
}

fn refused(name: &str, refusal: Refusal) -> Failure {
    let Refusal::Syntax(sources, faults) = refusal else {
        let reason = "formatting would change the grammar, which is a fault in wgram";
        return Failure::new(Status::Failed, format!("`{name}` is left as it is: {reason}"));
    };
    let colour = wants_colour(&io::stderr());
    let faults: String = faults.iter().map(|fault| fault.render(&sources, colour) + "\n\n").collect();
    let verdict = Failure::new(Status::Failed, format!("`{name}` does not parse, and is left as it is"));
    Failure { message: faults + &verdict.message, ..verdict }
}

fn first_different_line(one: &str, other: &str) -> usize {
    let same = one.bytes().zip(other.bytes()).take_while(|(one, other)| one == other).count();
    let before = String::from_utf8_lossy(&one.as_bytes()[..same]).replace("\r\n", "\n");
    1 + before.matches(['\r', '\n']).count()
}
