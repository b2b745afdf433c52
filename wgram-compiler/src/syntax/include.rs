//! `use`: finds a file or one of the library's modules, and decides whether it is included already.
//!
//! A plain `use "file"` includes the file once, and its names are the grammar's. With `[..]`, and from the
//! library, it is a *module*, whose names are its own. A name that a module mentions and does not define is a
//! *parameter*, and there is one *instance* of the module for each way in which its parameters are renamed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::cursor::{Cursor, Parsed, did_you_mean};
use super::notion::metanotion;
use super::token::Kind;
use super::tree::{Include, Rename, Tree};
use crate::diagnostic::{Check, Diagnostic, Setting, nearest};
use crate::source::{self, FileId, Loader, Source, Sources, Span};
use crate::{library, limits};

pub const HOW: &str = "a file is included with `use \"name.wg\".`, and a module with `use std::name.`";

/// A `use`, as it is written.
pub struct Request {
    target: Target,
    span: Span,
    /// None without brackets.
    renames: Option<Vec<Rename>>,
}

enum Target {
    File(String),
    Library { name: &'static str, text: &'static str },
}

pub enum Found {
    Included,
    /// A file to parse, and the folder that its own paths start from.
    New(FileId, PathBuf),
}

/// What has been included so far.
pub struct Files<'a> {
    loader: &'a dyn Loader,
    instances: Vec<Instance>,
}

struct Instance {
    identity: Identity,
    file: FileId,
    /// Those of the first `use` of it, with the module in which that stands.
    renames: Vec<Rename>,
    user: FileId,
}

#[derive(PartialEq)]
enum Identity {
    Plain(PathBuf),
    Module(PathBuf),
    Library(&'static str),
}

pub fn request(cursor: &mut Cursor) -> Parsed<Request> {
    cursor.bump();
    let start = cursor.peek().span;
    let target = match cursor.eat_word("std") && cursor.eat_kind(&Kind::DoubleColon) {
        true => library_module(cursor)?,
        false => Target::File(cursor.string("a path")?.0),
    };
    let span = start.to(cursor.previous);
    let renames = if cursor.eat('[') { Some(renames(cursor)?) } else { None };
    if cursor.peek().is(';') {
        return Err(
            cursor.expected_with("`.`", |fault| fault.help("a `use` ends with a full stop, as rules do"))
        );
    }
    Ok(Request { target, span, renames })
}

fn library_module(cursor: &mut Cursor) -> Parsed<Target> {
    let word = cursor.peek().word().ok_or_else(|| cursor.expected("the name of a module"))?.to_owned();
    let span = cursor.bump();
    if let Some(&(name, text)) = library::MODULES.iter().find(|(name, _)| *name == word) {
        return Ok(Target::Library { name, text });
    }
    let names: Vec<&str> = library::MODULES.iter().map(|&(name, _)| name).collect();
    let fault = Diagnostic::syntax(span, format!("the library has no module `{word}`"));
    Err(Box::new(match nearest(&word, names.iter().copied()) {
        Some(nearest) => did_you_mean(fault, nearest),
        None => fault.help(format!("its modules are `{}`", names.join("`, `"))),
    }))
}

/// Parses `A = B, C = D]`.
fn renames(cursor: &mut Cursor) -> Parsed<Vec<Rename>> {
    let mut renamed = BTreeSet::new();
    cursor.list_until(']', |cursor| {
        let inner = metanotion(cursor, "a metanotion of that file")?;
        if !renamed.insert(inner.text.clone()) {
            return Err(Diagnostic::syntax(inner.span, format!("`{}` is renamed twice", inner.text)).into());
        }
        cursor.expect('=')?;
        Ok(Rename { inner, outer: metanotion(cursor, "its name here")? })
    })
}

impl<'a> Files<'a> {
    pub fn new(first: &Source, loader: &'a dyn Loader) -> Self {
        let instance = |path: &PathBuf| Instance {
            identity: Identity::Plain(loader.identity(path)),
            file: FileId::FIRST,
            renames: Vec::new(),
            user: FileId::FIRST,
        };
        Files { loader, instances: first.path.iter().map(instance).collect() }
    }

    /// Adds the `use` to the tree, and its file to the sources if that is new.
    pub fn find(
        &mut self,
        Request { target, span, renames }: Request,
        folders: &[PathBuf],
        sources: &mut Sources,
        tree: &mut Tree,
    ) -> Parsed<Found> {
        let path = match &target {
            Target::File(written) => self.locate(written, folders),
            Target::Library { .. } => PathBuf::new(),
        };
        let identity = match target {
            Target::Library { name, .. } => Identity::Library(name),
            Target::File(_) if renames.is_some() => Identity::Module(self.loader.identity(&path)),
            Target::File(_) => Identity::Plain(self.loader.identity(&path)),
        };
        let renames = renames.unwrap_or_default();
        let user = if tree.modules.contains(&span.file) { span.file } else { FileId::FIRST };
        if let Some(file) = self.instance(&identity, &renames, user, tree) {
            tree.includes.push(Include { span, file, renames });
            return Ok(Found::Included);
        }
        if sources.iter().count() >= limits::FILES {
            return Err(Diagnostic::too_large(span, "this grammar", limits::FILES, "files").into());
        }
        let file = sources.add(self.read(&target, &path, span, sources)?);
        if !matches!(identity, Identity::Plain(_)) {
            tree.modules.insert(file);
        }
        if matches!(identity, Identity::Library(_)) {
            // A warning there is nothing that the user could mend.
            for &check in Check::ALL.iter().filter(|check| check.default_setting() == Some(Setting::Warn)) {
                tree.levels.set(file, check, Setting::Allow);
            }
        }
        self.instances.push(Instance { identity, file, renames: renames.clone(), user });
        tree.includes.push(Include { span, file, renames });
        Ok(Found::New(file, source::folder(&path)))
    }

    fn locate(&self, written: &str, folders: &[PathBuf]) -> PathBuf {
        let mut paths = folders.iter().map(|folder| folder.join(written));
        paths.clone().find(|path| self.loader.exists(path)).or_else(|| paths.next()).unwrap_or_default()
    }

    fn read(&self, target: &Target, path: &Path, span: Span, sources: &Sources) -> Parsed<Source> {
        let mut source;
        match *target {
            Target::Library { name, text } => {
                source = Source::new(&format!("std::{name}"), text);
                source.library = Some(name);
            }
            Target::File(ref written) => {
                let text = self.loader.read(path).map_err(|unreadable| {
                    Diagnostic::syntax(span, unreadable.to_string())
                        .note("the path is relative to the file that says `use`")
                })?;
                let name = Path::new(&sources[span.file].name).with_file_name(written);
                source = Source::new(&name.to_string_lossy(), &text);
                source.path = Some(path.to_owned());
            }
        }
        source.included_at = Some(span);
        Ok(source)
    }

    /// The instance whose parameters are renamed in the same way, if there is one.
    fn instance(&self, identity: &Identity, renames: &[Rename], user: FileId, tree: &Tree) -> Option<FileId> {
        let mut instances =
            self.instances.iter().filter(|instance| instance.identity == *identity).peekable();
        let first = instances.peek()?.file;
        let bindings = |renames: &[Rename]| -> BTreeSet<(String, String)> {
            let of_parameters = renames.iter().filter(|rename| !exports(tree, first, &rename.inner.text));
            of_parameters.map(|rename| (rename.inner.text.clone(), rename.outer.text.clone())).collect()
        };
        let wanted = bindings(renames);
        let is_same =
            |it: &&Instance| bindings(&it.renames) == wanted && (wanted.is_empty() || it.user == user);
        instances.find(is_same).map(|instance| instance.file)
    }
}

/// Whether a module defines a name for its users, or passes it on from a module that it uses.
fn exports(tree: &Tree, module: FileId, name: &str) -> bool {
    let mut seen = BTreeSet::from([(module, name)]);
    let mut pending = vec![(module, name)];
    while let Some((module, name)) = pending.pop() {
        let public = tree.metarules.iter().filter(|metarule| !metarule.private);
        if public.map(|metarule| &metarule.name).any(|it| it.span.file == module && it.text == name) {
            return true;
        }
        let used =
            tree.includes.iter().filter(|it| it.span.file == module && tree.modules.contains(&it.file));
        for Include { file, renames, .. } in used {
            let aliases = renames.iter().filter(|it| it.outer.text == name).map(|it| it.inner.text.as_str());
            let unchanged = renames.iter().all(|it| it.inner.text != name).then_some(name);
            pending
                .extend(aliases.chain(unchanged).map(|inner| (*file, inner)).filter(|&it| seen.insert(it)));
        }
    }
    false
}
