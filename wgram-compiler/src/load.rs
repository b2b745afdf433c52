//! The first two passes: from a source to a resolved grammar.

use std::path::{Path, PathBuf};

use crate::diagnostic::{Check, Diagnostic};
use crate::grammar::{self, Grammar, Remarks};
use crate::source::{self, Source, Sources, Unreadable};
use crate::syntax::{self, tree::Tree};

/// A grammar and what is wrong with it so far.
#[derive(Debug)]
pub struct Loaded {
    /// Its files, for showing the diagnostics.
    pub sources: Sources,
    /// There unless the syntax or the names have a fault.
    pub grammar: Option<Grammar>,
    /// In the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// After such a fault, what could be saved: good for finding other faults, but not to run.
    pub(crate) salvaged: Option<Grammar>,
    pub(crate) remarks: Remarks,
    pub(crate) tree: Tree,
}

/// Parses and resolves a file.
pub fn load_file(path: &Path) -> Result<Loaded, Unreadable> {
    load_file_as(&path.to_string_lossy(), path)
}

/// Parses and resolves a file, which messages call `name`.
pub(crate) fn load_file_as(name: &str, path: &Path) -> Result<Loaded, Unreadable> {
    let mut source = Source::new(name, &source::read(path)?);
    source.path = Some(path.to_owned());
    Ok(load(source, &[source::folder(path)]))
}

/// Parses and resolves a text as if it were the file `name`.
pub fn load_text(name: &str, text: &str) -> Loaded {
    load(Source::new(name, text), &[source::folder(Path::new(name))])
}

pub(crate) fn load(source: Source, folders: &[PathBuf]) -> Loaded {
    let mut diagnostics = Vec::new();
    let (sources, tree) = syntax::parse(source, folders, &mut diagnostics);
    let (grammar, remarks) = grammar::resolve(&tree, &sources, &mut diagnostics);
    tree.levels.apply(&mut diagnostics);
    let is_too_large = diagnostics.iter().any(|fault| fault.check == Check::TooLarge);
    let (grammar, salvaged) = match diagnostics[..] {
        [] => (Some(grammar), None),
        _ => (None, (!is_too_large && !tree.gaps.text).then_some(grammar)),
    };
    Loaded { sources, grammar, diagnostics, salvaged, remarks, tree }
}

impl Loaded {
    /// Whether any diagnostic is more than a warning.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// The grammar, unless it has an error.
    pub fn accepted(&self) -> Option<&Grammar> {
        self.grammar.as_ref().filter(|_| !self.has_errors())
    }

    /// Every diagnostic as text, each followed by an empty line.
    pub fn render(&self, colour: bool) -> String {
        self.diagnostics.iter().map(|found| found.render(&self.sources, colour) + "\n\n").collect()
    }
}
