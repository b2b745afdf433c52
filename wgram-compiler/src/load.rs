//! The first two passes: from a source to a resolved grammar.

use std::path::{Path, PathBuf};

use crate::diagnostic::{Check, Diagnostic};
use crate::grammar::{self, Grammar, Remarks, VarId};
use crate::source::{self, Disk, Loader, Overlay, Source, Sources, Span, Unreadable};
use crate::syntax::{self, tree::Tree};

/// A grammar and what is wrong with it so far.
#[derive(Debug)]
pub struct Loaded {
    /// Its files, for showing the diagnostics.
    pub sources: Sources,
    /// There unless the syntax or the names have a fault.
    pub grammar: Option<Grammar>,
    /// The grammar that runs, if `order` had to rewrite it.
    pub arranged: Option<Grammar>,
    /// In the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// After such a fault, what could be saved: good for finding other faults, but not to run.
    pub(crate) salvaged: Option<Grammar>,
    /// What was resolved, if text is missing too: good only for finding one's way about.
    fragment: Option<Grammar>,
    pub(crate) remarks: Remarks,
    /// As it was written.
    pub tree: Tree,
}

/// Parses and resolves a file.
pub fn load_file(path: &Path) -> Result<Loaded, Unreadable> {
    load_from(path, &Disk)
}

/// Like [`load_file`], but `read` is asked for the text of each file before the disk is.
pub fn load_with(path: &Path, read: &dyn Fn(&Path) -> Option<String>) -> Result<Loaded, Unreadable> {
    load_from(path, &Overlay(read))
}

/// Like [`load_file`], but every file comes from `loader`.
pub fn load_from(path: &Path, loader: &dyn Loader) -> Result<Loaded, Unreadable> {
    load_named(&path.to_string_lossy(), path, loader)
}

/// Parses and resolves a file, which messages call `name`.
pub(crate) fn load_file_as(name: &str, path: &Path) -> Result<Loaded, Unreadable> {
    load_named(name, path, &Disk)
}

/// Parses and resolves a text as if it were the file `name`.
pub fn load_text(name: &str, text: &str) -> Loaded {
    load(Source::new(name, text), &[source::folder(Path::new(name))])
}

/// Parses and resolves a source, whose `use`s are relative to the first of `folders` that has the file.
pub(crate) fn load(source: Source, folders: &[PathBuf]) -> Loaded {
    load_source(source, folders, &Disk)
}

fn load_named(name: &str, path: &Path, loader: &dyn Loader) -> Result<Loaded, Unreadable> {
    let mut source = Source::new(name, &loader.read(path)?);
    source.path = Some(path.to_owned());
    Ok(load_source(source, &[source::folder(path)], loader))
}

fn load_source(source: Source, folders: &[PathBuf], loader: &dyn Loader) -> Loaded {
    let mut diagnostics = Vec::new();
    let (sources, tree) = syntax::parse(source, folders, loader, &mut diagnostics);
    let (grammar, remarks) = grammar::resolve(&tree, &sources, &mut diagnostics);
    syntax::foreign::explain_later(&tree.gaps.foreign, &sources, &mut diagnostics);
    tree.levels.apply(&mut diagnostics);
    let is_too_large = diagnostics.iter().any(|fault| fault.check == Check::TooLarge);
    let mut loaded = Loaded {
        sources,
        grammar: None,
        arranged: None,
        diagnostics: Vec::new(),
        salvaged: None,
        fragment: None,
        remarks,
        tree,
    };
    let place = if diagnostics.is_empty() {
        &mut loaded.grammar
    } else if loaded.tree.gaps.text {
        &mut loaded.fragment
    } else {
        &mut loaded.salvaged
    };
    *place = (!is_too_large).then_some(grammar);
    Loaded { diagnostics, ..loaded }
}

impl Loaded {
    /// Whether any diagnostic is more than a warning.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// The grammar that runs, unless it has an error.
    pub fn accepted(&self) -> Option<&Grammar> {
        self.arranged.as_ref().or(self.grammar.as_ref()).filter(|_| !self.has_errors())
    }

    /// The grammar or, after a fault, what could be saved of it.
    pub fn salvaged(&self) -> Option<&Grammar> {
        self.grammar.as_ref().or(self.salvaged.as_ref())
    }

    /// Whatever was resolved, even if text is missing. None only if it is too large.
    pub fn resolved(&self) -> Option<&Grammar> {
        self.salvaged().or(self.fragment.as_ref())
    }

    /// Every place where a metanotion is named, in the order of the text.
    pub fn mentions(&self) -> &[(Span, VarId)] {
        &self.remarks.mentions
    }

    /// Every diagnostic as text, each followed by an empty line.
    pub fn render(&self, colour: bool) -> String {
        self.diagnostics.iter().map(|found| found.render(&self.sources, colour) + "\n\n").collect()
    }
}
