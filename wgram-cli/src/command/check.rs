//! `wgram check`, and the checking that every other subcommand begins with.

use std::io::{self, Write};
use std::path::Path;

use serde_json::json;
use wgram_compiler::Loaded;
use wgram_compiler::diagnostic::Diagnostic;
use wgram_compiler::grammar::Grammar;

use super::console::{Console, wants_colour};
use super::options::{Check, Format};
use super::report::{Failure, Status};

pub fn check(options: &Check, console: &mut Console) -> Result<(), Failure> {
    let loaded = load(&options.file)?;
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

pub fn load(file: &Path) -> Result<Loaded, Failure> {
    let mut loaded = wgram_compiler::load_file(file).map_err(|reason| Failure::new(Status::Usage, reason))?;
    loaded.check();
    Ok(loaded)
}

/// The grammar, unless it has an error. Warnings are left to `wgram check`.
pub fn accept(file: &Path) -> Result<Grammar, Failure> {
    accept_despite(load(file)?, |_| false)
}

pub fn accept_despite(loaded: Loaded, is_excused: impl Fn(&Diagnostic) -> bool) -> Result<Grammar, Failure> {
    let errors = loaded.diagnostics.iter().filter(|found| found.is_error() && !is_excused(found));
    let colour = wants_colour(&io::stderr());
    let message: String = errors.map(|found| found.render(&loaded.sources, colour) + "\n\n").collect();
    loaded.grammar.filter(|_| message.is_empty()).ok_or(Failure { status: Status::Failed, message })
}
