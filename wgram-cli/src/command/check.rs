//! `wgram check`, and the checking that every other subcommand begins with.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde_json::json;
use wgram_compiler::Loaded;
use wgram_compiler::diagnostic::Diagnostic;
use wgram_compiler::grammar::Grammar;

use super::console::{Console, wants_colour};
use super::options::Format;
use super::report::{Failure, Status};

#[derive(clap::Args)]
pub struct Arguments {
    /// The grammar
    pub file: PathBuf,
    /// How to print each fault
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
}

pub fn check(options: &Arguments, console: &mut Console) -> Result<(), Failure> {
    let mut loaded = read(&options.file)?;
    loaded.check();
    let verdict = if loaded.has_errors() { Err(Failure::quiet(Status::Failed)) } else { Ok(()) };
    if options.format == Format::Text {
        _ = write!(io::stderr(), "{}", loaded.render(wants_colour(&io::stderr())));
        return verdict;
    }
    for found in &loaded.diagnostics {
        let place = loaded.sources.place(found.span);
        let object = json!({
            "check": found.check.name(),
            "level": found.level.name(),
            "file": place.file,
            "line": place.line,
            "column": place.column,
            "message": found.message,
        });
        console.print(&format!("{object}\n"));
    }
    verdict
}

pub fn read(file: &Path) -> Result<Loaded, Failure> {
    wgram_compiler::load_file(file).map_err(|reason| Failure::new(Status::Usage, reason))
}

/// The grammar, unless it has an error. Warnings are left to `wgram check`.
pub fn accept(file: &Path) -> Result<Grammar, Failure> {
    accept_despite(file, |_| false)
}

pub fn accept_despite(file: &Path, is_excused: fn(&Diagnostic) -> bool) -> Result<Grammar, Failure> {
    let mut loaded = read(file)?;
    loaded.check();
    let refusal = errors(&loaded, is_excused);
    loaded.arranged.or(loaded.grammar).filter(|_| refusal.message.is_empty()).ok_or(refusal)
}

pub fn errors(loaded: &Loaded, is_excused: fn(&Diagnostic) -> bool) -> Failure {
    let errors = loaded.diagnostics.iter().filter(|found| found.is_error() && !is_excused(found));
    let colour = wants_colour(&io::stderr());
    let message = errors.map(|found| found.render(&loaded.sources, colour) + "\n\n").collect();
    Failure { status: Status::Failed, message }
}
