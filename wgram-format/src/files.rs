//! Finds the grammar files in a folder.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

/// Folders that hold what a build made or fetched.
const GENERATED: [&str; 2] = ["target", "node_modules"];

/// Each entry of a folder and of those in it, in order. Hidden and generated folders are not entered, and links
/// are not followed. The path is there if the entry is a `.wg` file, so a caller can limit how much is visited.
pub fn walk(folder: &Path, depth: usize) -> impl Iterator<Item = walkdir::Result<Option<PathBuf>>> + use<> {
    let entries = WalkDir::new(folder).max_depth(depth).sort_by_file_name().into_iter();
    entries.filter_entry(|entry| entry.depth() == 0 || !is_passed_over(entry)).map(|entry| {
        let entry = entry?;
        let is_grammar = entry.file_type().is_file() && entry.path().extension().is_some_and(|it| it == "wg");
        Ok(is_grammar.then(|| entry.into_path()))
    })
}

fn is_passed_over(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    name.starts_with('.') || GENERATED.contains(&&*name)
}
