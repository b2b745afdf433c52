//! Which metanotion each name means in each file.
//!
//! The first file and those that are plainly included share the *global* names. A module has names of its
//! own, and exports them to whoever uses it as a glob import of Rust does: a nearer name hides a farther one,
//! and two that are equally near clash only if the name is used. A rename is as near as a metarule.

use std::collections::BTreeMap;

use super::MetaId;
use super::names::{Dictionary, Names};
use crate::diagnostic::{Check, Diagnostic};
use crate::index::Table;
use crate::source::{FileId, Sources, Span};
use crate::syntax::tree::{Include, Metarule, Rename, Tree};

pub struct Scopes<'a> {
    tree: &'a Tree,
    global: Dictionary,
    /// What only one file sees, which hides what is global.
    local: Table<FileId, Dictionary>,
    /// What each module offers its users. Those of the first file are the global names.
    exports: Table<FileId, Exports>,
}

type Exports = BTreeMap<String, Export>;

#[derive(Clone, Copy, PartialEq)]
struct Export {
    meta: MetaId,
    /// Through how many `use`s it came under this name.
    distance: usize,
    /// Its metarule, its rename, or the `use` that brought it.
    origin: Span,
    /// Where another metanotion comes from that has the name and is as near.
    rival: Option<Span>,
}

impl<'a> Scopes<'a> {
    pub fn new(tree: &'a Tree, sources: &Sources) -> Self {
        let local = sources.ids().map(|_| Dictionary::default()).collect();
        let exports = sources.ids().map(|_| Exports::new()).collect();
        Scopes { tree, global: Dictionary::default(), local, exports }
    }

    pub fn names(&self, file: FileId) -> Names<'_> {
        Names { local: &self.local[file], global: &self.global }
    }

    /// The file whose exports hold the public names of this one.
    fn home(&self, file: FileId) -> FileId {
        if self.tree.modules.contains(&file) { file } else { FileId::FIRST }
    }

    fn dictionary(&mut self, home: FileId) -> &mut Dictionary {
        if home == FileId::FIRST { &mut self.global } else { &mut self.local[home] }
    }

    pub fn predefine(&mut self, name: &str, meta: MetaId) {
        self.global.define(name, meta);
    }

    /// The metanotion that an earlier metarule, in the same scope, gave this one's name.
    pub fn earlier(&self, metarule: &Metarule) -> Option<MetaId> {
        let name = &metarule.name;
        let is_global = !metarule.private && self.home(name.span.file) == FileId::FIRST;
        let global = self.global.exactly(&name.text).filter(|_| is_global || name.text == "EMPTY");
        self.local[name.span.file].exactly(&name.text).or(global)
    }

    pub fn define(&mut self, metarule: &Metarule, meta: MetaId) {
        let name = &metarule.name;
        if metarule.private {
            return self.local[name.span.file].define(&name.text, meta);
        }
        let home = self.home(name.span.file);
        self.dictionary(home).define(&name.text, meta);
        self.exports[home]
            .insert(name.text.clone(), Export { meta, distance: 0, origin: name.span, rival: None });
    }

    /// Brings in what modules export, once every metarule is defined.
    pub fn import(&mut self, diagnostics: &mut Vec<Diagnostic>) {
        let own = self.exports.clone();
        // Modules may use each other, and each round passes names on through one more.
        for _ in 0..self.tree.modules.len() {
            let mut next = own.clone();
            for include in self.tree.includes.iter().filter(|it| self.tree.modules.contains(&it.file)) {
                pass_on(include, &self.exports[include.file], &mut next[self.home(include.span.file)]);
            }
            if next.values().eq(self.exports.values()) {
                break;
            }
            self.exports = next;
        }
        for (home, exports) in self.exports.clone().iter() {
            for (name, export) in exports {
                if self.dictionary(home).exactly(name).is_none() {
                    self.dictionary(home).define(name, export.meta);
                }
                if let (0, Some(rename)) = (export.distance, export.rival) {
                    let message = format!("`{name}` is already the name of another metanotion");
                    let fault = Diagnostic::new(Check::RedefinedMetanotions, rename, message)
                        .related(export.origin, "it is defined here")
                        .note(
                            "the module has a metarule for what is renamed, so the new name must have none",
                        );
                    diagnostics.push(fault);
                }
            }
        }
    }

    /// The metanotion that a rename gives another name, or None if it is of a parameter.
    pub fn aliased(&self, module: FileId, rename: &Rename) -> Option<MetaId> {
        self.exports[module].get(&rename.inner.text).map(|export| export.meta)
    }

    /// What a module has bound a name to already.
    pub fn bound(&self, module: FileId, name: &str) -> Option<MetaId> {
        self.local[module].exactly(name)
    }

    pub fn bind(&mut self, module: FileId, parameter: &str, meta: MetaId) {
        self.local[module].define(parameter, meta);
    }

    /// Reports a name that means `meta` here, if two modules bring it in.
    pub fn clash(&self, name: &str, meta: MetaId, span: Span) -> Option<Diagnostic> {
        let export =
            self.exports[self.home(span.file)].get(name).filter(|it| it.meta == meta && it.distance > 0)?;
        let fault =
            Diagnostic::new(Check::RedefinedMetanotions, span, format!("two modules define `{name}`"))
                .related(export.origin, "one comes from here")
                .related(export.rival?, "and one from here");
        Some(fault.help(format!("rename one on the way in, with `[{name} = NAME]`")))
    }

    /// The global names, those that the grammar's own text gives first.
    pub fn global_names(&self) -> Vec<(&str, MetaId)> {
        let mut exports = Vec::from_iter(&self.exports[FileId::FIRST]);
        exports.sort_by_key(|(_, export)| (export.distance, export.origin));
        exports.into_iter().map(|(name, export)| (name.as_str(), export.meta)).collect()
    }
}

/// Adds what one `use` brings to the exports of the file that says it.
fn pass_on(include: &Include, offered: &Exports, exports: &mut Exports) {
    for (name, export) in offered {
        let rename = include.renames.iter().find(|rename| rename.inner.text == *name);
        let (name, new) = match rename.map(|rename| &rename.outer) {
            Some(outer) => (&outer.text, Export { distance: 0, origin: outer.span, rival: None, ..*export }),
            None => (name, Export { distance: export.distance + 1, origin: include.span, ..*export }),
        };
        let old = exports.entry(name.clone()).or_insert(new);
        if new.distance < old.distance {
            *old = new;
        } else if new.distance == old.distance && new.meta != old.meta {
            old.rival = Some(new.origin);
        }
    }
}
