//! What shows only once every name is resolved: those that are undefined, and those that nothing uses.

use std::collections::BTreeSet;

use super::{EMPTY, Resolver};
use crate::diagnostic::{Check, Diagnostic, nearest};
use crate::grammar::MetaId;
use crate::limits;
use crate::source::{FileId, Span};
use crate::syntax::stem;
use crate::syntax::tree::{Notion, Piece};

impl Resolver<'_> {
    /// Reports each rename of a name that its module does not have.
    pub(super) fn report_idle_renames(&mut self) {
        if self.tree.gaps.members {
            return;
        }
        for &(module, rename) in &self.parameters {
            let mentions = self.remarks.mentions.iter().filter(|(span, _)| span.file == module);
            let names = mentions.map(|&(_, var)| self.grammar.variables[var].name.as_str());
            let names: BTreeSet<&str> = names.flat_map(|name| [name, stem(name)]).collect();
            let inner = &rename.inner;
            if names.contains(inner.text.as_str()) {
                continue;
            }
            let stems = BTreeSet::from_iter(names.into_iter().map(stem).filter(|&name| name != "EMPTY"));
            let help = match nearest(&inner.text, stems.iter().copied()) {
                _ if stems.contains(rename.outer.text.as_str()) => {
                    format!("its own name comes first: `{} = {}`", rename.outer.text, inner.text)
                }
                Some(nearest) => format!("did you mean `{nearest}`?"),
                None => format!("it names `{}`", Vec::from_iter(stems).join("`, `")),
            };
            let message = format!("`{}` has no `{}` to rename", self.sources[module].name, inner.text);
            self.diagnostics
                .push(Diagnostic::new(Check::UndefinedMetanotions, inner.span, message).help(help));
            // The name that was meant is left undefined, and that is the same slip.
            self.undefined.retain(|_, (_, uses)| uses.iter().all(|(_, span)| span.file != module));
        }
    }

    pub(super) fn report_undefined(&mut self) {
        let gaps = &self.tree.gaps;
        let used = self.uses.values().flatten().copied().collect();
        let lost: BTreeSet<&str> = gaps.names.iter().map(|name| stem(name)).collect();
        for (name, (_, uses)) in self.undefined.iter().take(limits::METARULES) {
            let may_be_lost = gaps.text || gaps.heads && lost.contains(name.as_str());
            if may_be_lost {
                continue;
            }
            let file = uses[0].1.file;
            if let (Some(module), Some(span)) = (self.sources[file].library, self.sources[file].included_at) {
                self.diagnostics.push(missing_parameter(module, name, span));
                continue;
            }
            let names = self.scopes.names(file);
            let is_lone =
                |head: &&Notion| matches!(&head.pieces[..], [Piece::Name(only)] if only.text == *name);
            let lone_head = self.tree.rules.iter().map(|rule| &rule.head).find(is_lone);
            let lone_head = lone_head.map(|head| head.span).filter(|_| names.nearest(name).is_none());
            self.diagnostics.extend(names.report_undefined(uses, &used, lone_head));
        }
    }

    pub(super) fn find_unused(&mut self) {
        let names = self.scopes.names(FileId::FIRST);
        let meant = self.undefined.keys().take(limits::METARULES).filter_map(|name| names.nearest(name));
        let doubtful = meant.chain(self.tree.gaps.names.iter().map(String::as_str));
        let mut pending: Vec<MetaId> = doubtful.filter_map(|name| names.get(name)).collect();
        pending.extend(self.uses.remove(&None).into_iter().flatten().chain([EMPTY]));
        pending.extend(self.remarks.unknown.iter().chain(&self.hidden));
        let mut used = BTreeSet::new();
        while let Some(meta) = pending.pop() {
            used.insert(meta);
            pending.extend(self.uses.remove(&Some(meta)).into_iter().flatten());
        }
        self.remarks.unused = self.grammar.metanotions.ids().filter(|meta| !used.contains(meta)).collect();
    }
}

fn missing_parameter(module: &str, name: &str, span: Span) -> Diagnostic {
    Diagnostic::new(
        Check::UndefinedMetanotions,
        span,
        format!("`std::{module}` needs to be told what `{name}` is"),
    )
    .help(format!("name one of your metanotions with `[{name} = NAME]`, or give `{name}` a metarule"))
}
