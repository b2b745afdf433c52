//! Renames a metanotion, with its numbered variants, in every grammar that the change reaches.
//!
//! Names that are run together, or that end in digits, can come to be read in another way. So the renamed
//! grammars are loaded, and the edit is refused unless each name still means what it did.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{PrepareRenameParams, PrepareRenameResult, RenameParams, TextEdit, WorkspaceEdit};
use wgram_compiler::diagnostic::Check;
use wgram_compiler::grammar::MetaId;
use wgram_compiler::source::{FileId, Span};
use wgram_compiler::syntax::{is_name, stem};

use super::cursor::Cursor;
use super::refusal::Refusal;
use crate::resolved::{Mention, Resolved, Target};
use crate::text::Text;
use crate::unit::Unit;
use crate::workspace::Workspace;

/// The places in one file where the old name starts.
struct Places {
    text: Arc<Text>,
    starts: BTreeSet<usize>,
}

struct Renaming<'a> {
    workspace: &'a Workspace,
    old: String,
    files: BTreeMap<PathBuf, Places>,
    /// The grammars that those files are in, by their first files.
    units: BTreeMap<PathBuf, Arc<Unit>>,
}

pub fn prepare(
    workspace: &Workspace,
    parameters: PrepareRenameParams,
) -> Result<Option<PrepareRenameResult>, Refusal> {
    let Some(cursor) = Cursor::new(workspace, &parameters.text_document_position_params) else {
        return Ok(None);
    };
    let (unit, name) = subject(workspace, &cursor)?;
    Ok(Some(unit.resolved.files[name.file].text.range(name.range()).into()))
}

pub fn rename(workspace: &Workspace, parameters: RenameParams) -> Result<Option<WorkspaceEdit>, Refusal> {
    let Some(cursor) = Cursor::new(workspace, &parameters.text_document_position_params) else {
        return Ok(None);
    };
    let (unit, name) = subject(workspace, &cursor)?;
    let new = parameters.new_name.trim();
    if !is_name(new) {
        return Err(Refusal::failed("a metanotion's name is capitals, and then perhaps digits"));
    }
    let old = unit.resolved.text(name).to_owned();
    let mut renaming = Renaming { workspace, old, files: BTreeMap::new(), units: BTreeMap::new() };
    renaming.add(&unit.resolved, name);
    renaming.spread();
    renaming.verify(new)?;
    Ok(Some(renaming.edit(new)))
}

/// The name at the cursor, without the digits that only number it.
fn subject(workspace: &Workspace, cursor: &Cursor) -> Result<(Arc<Unit>, Span), Refusal> {
    let Some((unit, Target::Metanotion(mention))) = cursor.targets(workspace).into_iter().next() else {
        return Err(Refusal::failed("only a metanotion can be renamed"));
    };
    let resolved = &unit.resolved;
    let span = unnumbered(resolved, mention);
    let name = resolved.text(span);
    if name == "EMPTY" {
        return Err(Refusal::failed("`EMPTY` is predefined"));
    }
    let metarule = resolved.grammar().metanotions[mention.meta].span;
    let is_the_librarys = resolved.is_in_library(metarule.file) && !is_given_by_use(resolved, name);
    if is_the_librarys || resolved.is_in_library(span.file) {
        return Err(Refusal::failed(format!(
            "`{name}` is the library's; a `use` can rename it, with `[{name} = NEW]`"
        )));
    }
    Ok((unit, span))
}

fn is_given_by_use(resolved: &Resolved, name: &str) -> bool {
    let mut renames = resolved.loaded.tree.includes.iter().flat_map(|include| &include.renames);
    renames.any(|rename| rename.outer.text == name)
}

/// The `N` of `N1`, unless `N1` is a name in its own right.
fn unnumbered(resolved: &Resolved, Mention { span, meta }: Mention) -> Span {
    let written = resolved.text(span);
    let has_own_metarule = resolved.metarule(meta).is_some_and(|name| resolved.text(name) == written);
    if has_own_metarule || is_given_by_use(resolved, written) {
        return span;
    }
    Span { end: span.start + written.trim_end_matches(char::is_numeric).len() as u32, ..span }
}

impl Renaming<'_> {
    /// Whether the place is new.
    fn add(&mut self, resolved: &Resolved, name: Span) -> bool {
        let file = &resolved.files[name.file];
        let none_yet = || Places { text: Arc::clone(&file.text), starts: BTreeSet::new() };
        self.files.entry(file.path.clone()).or_insert_with(none_yet).starts.insert(name.start as usize)
    }

    fn has(&self, resolved: &Resolved, span: Span) -> bool {
        let (path, range) = resolved.place(span);
        self.files.get(path).is_some_and(|places| places.starts.contains(&range.start))
    }

    /// A file that changes may be in other grammars, which must then change too.
    fn spread(&mut self) {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            let units = self.files.keys().flat_map(|path| self.workspace.units_with(path));
            self.units = units.map(|unit| (unit.root().to_owned(), unit)).collect();
            for unit in self.units.clone().values() {
                for name in self.same_names(&unit.resolved) {
                    has_grown |= self.add(&unit.resolved, name);
                }
            }
        }
    }

    /// The places in one grammar that must change with those found so far. A module may know the metanotion by
    /// another name, which stays.
    fn same_names(&self, resolved: &Resolved) -> Vec<Span> {
        let changed = || resolved.mentions.iter().filter(|mention| self.has(resolved, mention.span));
        let metas: BTreeSet<MetaId> = changed().map(|mention| mention.meta).collect();
        let mentions = resolved.mentions.iter().filter(|mention| metas.contains(&mention.meta));
        let mut names: Vec<Span> = mentions.map(|&mention| unnumbered(resolved, mention)).collect();
        // In `use "file" [INNER = OUTER]`, the inner name is that file's.
        let files: BTreeSet<FileId> = changed().map(|mention| mention.span.file).collect();
        let includes = resolved.loaded.tree.includes.iter().filter(|include| files.contains(&include.file));
        names.extend(includes.flat_map(|include| &include.renames).map(|rename| rename.inner.span));
        names.retain(|&name| resolved.text(name) == self.old && !resolved.is_in_library(name.file));
        names
    }

    fn verify(&self, new: &str) -> Result<(), Refusal> {
        let mut texts = self.workspace.open_texts();
        for (path, places) in &self.files {
            let mut text = places.text.plain.clone();
            places
                .starts
                .iter()
                .rev()
                .for_each(|&start| text.replace_range(start..start + self.old.len(), new));
            texts.insert(path.clone(), Arc::new(Text::new(text, self.workspace.inputs.client.encoding)));
        }
        for (root, unit) in &self.units {
            let renamed = self.workspace.load(root, &texts);
            if renamed.is_none_or(|renamed| meaning(&renamed.resolved) != meaning(&unit.resolved)) {
                return Err(self.clash(&unit.resolved, root, new));
            }
        }
        Ok(())
    }

    fn clash(&self, resolved: &Resolved, root: &Path, new: &str) -> Refusal {
        let file = root.file_name().unwrap_or_default().to_string_lossy();
        let is_taken = resolved.grammar().metanotions.values().any(|other| other.name == new);
        Refusal::failed(match () {
            () if is_taken => format!("`{file}` already has a metanotion `{new}`"),
            () if stem(new) != new => {
                format!("in `{file}`, the digits of `{new}` would change what other names mean")
            }
            () => {
                format!("in `{file}`, renaming `{}` to `{new}` would change what other names mean", self.old)
            }
        })
    }

    fn edit(&self, new: &str) -> WorkspaceEdit {
        let mut changes = HashMap::new();
        for (path, Places { text, starts }) in &self.files {
            let edit =
                |&start: &usize| TextEdit::new(text.range(start..start + self.old.len()), new.to_owned());
            changes.insert(self.workspace.uri(path), starts.iter().map(edit).collect());
        }
        WorkspaceEdit { changes: Some(changes), ..Default::default() }
    }
}

/// For each mention, the first that is of the same metanotion; and the faults of loading, as a clash adds one.
/// To give a misspelt name its right one changes this too, and is a quick fix and not a renaming.
fn meaning(resolved: &Resolved) -> (Vec<usize>, Vec<Check>) {
    let mut firsts = BTreeMap::new();
    let mentions = resolved.mentions.iter().enumerate();
    let mentions = mentions.map(|(at, mention)| *firsts.entry(mention.meta).or_insert(at)).collect();
    (mentions, resolved.loaded.diagnostics.iter().map(|fault| fault.check).collect())
}
