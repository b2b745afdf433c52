//! Which files include which, and so which grammars a file is a part of.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use wgram_compiler::source;
use wgram_compiler::syntax::string_value;
use wgram_format::concrete::{ItemKind, Role};
use wgram_format::files;

use crate::paths;
use crate::text::{Encoding, Text};

/// How much of one folder is searched. An editor may well be started in a home folder.
const MOST_ENTRIES: usize = 50_000;

/// For each file, those that it says `use` of.
#[derive(Clone, Default)]
pub struct Inclusions(BTreeMap<PathBuf, Vec<PathBuf>>);

impl Inclusions {
    /// Adds the files on the disk, down to so many levels. What cannot be read includes nothing.
    pub fn search(&mut self, folder: &Path, depth: usize) {
        for path in files::walk(folder, depth).take(MOST_ENTRIES).filter_map(|entry| entry.ok().flatten()) {
            if !self.0.contains_key(&path)
                && let Ok(text) = source::read(&path)
            {
                self.set(&path, &Text::new(text, Encoding::default()));
            }
        }
    }

    pub fn set(&mut self, path: &Path, text: &Text) {
        let uses = text.items().iter().filter(|item| item.kind == ItemKind::Use);
        let strings = uses.filter_map(|item| item.tokens().find(|atom| atom.role == Role::Text));
        let names = strings.filter_map(|atom| string_value(atom.text(&text.plain)));
        let folder = path.parent().unwrap_or(path);
        self.0.insert(path.to_owned(), names.map(|name| paths::identity(&folder.join(name))).collect());
    }

    /// The first files of the grammars that a file is in: itself, unless another includes it.
    pub fn roots(&self, file: &Path) -> Vec<PathBuf> {
        let mut roots = Vec::new();
        let mut seen = BTreeSet::from([file]);
        let mut pending = vec![file];
        let mut last = file;
        while let Some(file) = pending.pop() {
            let includers: Vec<&Path> = self.includers(file).collect();
            if includers.is_empty() {
                roots.push(file.to_owned());
            }
            pending.extend(includers.into_iter().filter(|includer| seen.insert(includer)));
            last = file;
        }
        // Files that include each other in a ring are all one grammar, from wherever it is begun.
        if roots.is_empty() {
            roots.push(last.to_owned());
        }
        roots.sort();
        roots
    }

    fn includers<'a>(&'a self, file: &'a Path) -> impl Iterator<Item = &'a Path> {
        let others = self.0.iter().filter(move |(includer, _)| *includer != file);
        others
            .filter(move |(_, used)| used.iter().any(|used| used == file))
            .map(|(includer, _)| includer.as_path())
    }
}
