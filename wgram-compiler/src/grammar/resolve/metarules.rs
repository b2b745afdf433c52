//! Resolves the metarules, and the renames that tie modules to their users.

use std::collections::BTreeSet;

use super::{EMPTY, Resolver};
use crate::diagnostic::{Check, Diagnostic};
use crate::grammar::{Hypernotion, Item, MarkClass, MetaId, classes};
use crate::source::{FileId, Span};
use crate::syntax::stem;
use crate::syntax::tree::{MetaAlternative, Metarule, Name, Rename};

/// What one alternative of a metarule comes to.
enum Values {
    Notions(Vec<Hypernotion>),
    Class(MarkClass, Span),
}

impl Resolver<'_> {
    pub(super) fn metarules(&mut self) {
        let start = Span::new(FileId::FIRST, 0..0);
        self.add_metanotion("EMPTY", start);
        self.scopes.predefine("EMPTY", EMPTY);
        let nothing = Hypernotion { items: Vec::new(), starts_word: Vec::new(), span: start };
        self.grammar.metanotions[EMPTY].alternatives.push(nothing);

        let metas: Vec<MetaId> = self.tree.metarules.iter().map(|metarule| self.declare(metarule)).collect();
        self.scopes.import(self.diagnostics);
        self.bind_parameters();
        let widest = classes::widest_spelt(self.tree);
        for (metarule, &meta) in self.tree.metarules.iter().zip(&metas) {
            match &metarule.alternatives {
                _ if meta == EMPTY => {}
                Some(alternatives) => self.define(meta, alternatives, widest),
                None => _ = self.remarks.unknown.insert(meta),
            }
        }
        self.user = None;
        for (metarule, meta) in self.tree.metarules.iter().zip(metas) {
            self.mention(&metarule.name.text, meta, metarule.name.span);
        }
    }

    fn declare(&mut self, metarule: &Metarule) -> MetaId {
        let Name { text: name, span } = &metarule.name;
        let Some(meta) = self.scopes.earlier(metarule) else {
            let meta = self.add_metanotion(name, *span);
            self.grammar.metanotions[meta].docs.clone_from(&metarule.docs);
            self.scopes.define(metarule, meta);
            return meta;
        };
        let is_empty =
            |it: &MetaAlternative| matches!(it, MetaAlternative::Notion(it) if it.pieces.is_empty());
        let redefined = |message| Diagnostic::new(Check::RedefinedMetanotions, *span, message);
        if meta != EMPTY {
            self.remarks.redefined.insert(meta);
            let fault = redefined(format!("`{name}` has two metarules"))
                .related(self.grammar.metanotions[meta].span, "the first is here")
                .help("join their alternatives in one metarule, or rename one");
            self.diagnostics.push(fault);
        } else if !metarule.alternatives.iter().flatten().all(is_empty) {
            let fault = redefined("`EMPTY` can only be defined as empty".to_owned());
            self.diagnostics
                .push(fault.help("it is predefined: remove this metarule, or choose another name"));
        }
        meta
    }

    /// A module's `use` comes before those in it, so its parameters are bound before it passes them on.
    fn bind_parameters(&mut self) {
        for include in &self.tree.includes {
            for rename in &include.renames {
                let Rename { inner, outer } = rename;
                if let Some(meta) = self.scopes.aliased(include.file, rename) {
                    self.mention(&outer.text, meta, outer.span);
                    continue;
                }
                let var = self.variable(&outer.text, outer.span);
                let meta = self.grammar.meta_of(var);
                if self.scopes.bound(include.file, &inner.text).is_some_and(|bound| bound != meta) {
                    let message = format!("`{}` is another metanotion in that module", inner.text);
                    let fault = Diagnostic::new(Check::RedefinedMetanotions, inner.span, message);
                    self.diagnostics.push(fault.note("a `#[private]` name cannot be renamed or shared"));
                    continue;
                }
                self.scopes.bind(include.file, &inner.text, meta);
                self.parameters.push((include.file, rename));
            }
        }
    }

    fn define(&mut self, meta: MetaId, alternatives: &[MetaAlternative], widest: usize) {
        self.user = Some(meta);
        let is_alone = alternatives.len() == 1 && !self.remarks.redefined.contains(&meta);
        for alternative in alternatives {
            match self.values(alternative, widest) {
                Values::Notions(notions) => self.grammar.metanotions[meta].alternatives.extend(notions),
                Values::Class(class, _) if is_alone => self.grammar.metanotions[meta].class = Some(class),
                Values::Class(class, span) => {
                    let name = format!("{}MARK", stem(&self.grammar.metanotions[meta].name));
                    let hidden = self.add_metanotion(&name, span);
                    self.grammar.metanotions[hidden].class = Some(class);
                    self.hidden.insert(hidden);
                    let item = Item::Var(self.variable_of(&name, hidden));
                    self.grammar.metanotions[meta].alternatives.push(single(item, span));
                }
            }
        }
    }

    fn values(&mut self, alternative: &MetaAlternative, widest: usize) -> Values {
        match alternative {
            MetaAlternative::Notion(notion) => Values::Notions(vec![self.hypernotion(notion)]),
            MetaAlternative::Range(marks, span) if classes::width(marks) <= widest => {
                Values::Notions(marks.clone().map(|mark| single(Item::Mark(mark), *span)).collect())
            }
            MetaAlternative::Range(marks, span) => {
                Values::Class(MarkClass::Chars(vec![marks.clone()]), *span)
            }
            MetaAlternative::Chars(ranges, span) => match &ranges[..] {
                [only] if only.start() == only.end() => {
                    Values::Notions(vec![single(Item::Mark(*only.start()), *span)])
                }
                _ => Values::Class(MarkClass::Chars(ranges.clone()), *span),
            },
            MetaAlternative::Rust(path, span) => {
                let has_parameters = self.parameters.iter().any(|&(module, _)| module == span.file);
                Values::Class(classes::rust_class(path, span.file, has_parameters, self.sources), *span)
            }
        }
    }

    /// Gives each metanotion a name of its own: the one that the first file knows it by, if it has one.
    pub(super) fn name_metanotions(&mut self) {
        let mut named = BTreeSet::from([EMPTY]);
        let mut taken = BTreeSet::from(["EMPTY".to_owned()]);
        for (name, meta) in self.scopes.global_names() {
            if taken.insert(name.to_owned()) && named.insert(meta) {
                name.clone_into(&mut self.grammar.metanotions[meta].name);
            }
        }
        for meta in self.grammar.metanotions.ids().filter(|meta| !named.contains(meta)) {
            let name = &mut self.grammar.metanotions[meta].name;
            let mut number = 1;
            while !taken.insert(name.clone()) {
                number += 1;
                *name = format!("{}{number}", stem(name));
            }
        }
    }
}

fn single(item: Item, span: Span) -> Hypernotion {
    Hypernotion { items: vec![item], starts_word: vec![true], span }
}
