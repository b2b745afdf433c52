//! From the syntax tree to a [`Grammar`].
//!
//! There is a grammar even after a fault, so that the checks can find the other faults in the same run.

mod faults;
mod metarules;
mod rules;

use std::collections::{BTreeMap, BTreeSet};

use super::scopes::Scopes;
use super::{Grammar, Hypernotion, Item, MetaId, Metanotion, VarId, Variable, settle, size, skip};
use crate::diagnostic::Diagnostic;
use crate::hash::Map;
use crate::limits;
use crate::source::{FileId, Sources, Span};
use crate::syntax::stem;
use crate::syntax::tree::{Name, Notion, Piece, Rename, Tree};

const EMPTY: MetaId = MetaId(0);

/// What the checks need to know that the grammar no longer shows.
#[derive(Debug, Default)]
pub(crate) struct Remarks {
    /// Metanotions whose values a fault has hidden. They stand for any notion.
    pub unknown: BTreeSet<MetaId>,
    /// Metanotions with more than one metarule. They have the alternatives of all.
    pub redefined: BTreeSet<MetaId>,
    /// Metanotions that no hyperrule or entry needs.
    pub unused: Vec<MetaId>,
    /// Where each hypernotion, by its span, first names each variable.
    pub first_uses: Map<(Span, VarId), Span>,
    /// The heads of the `#[reading]` rules.
    pub reading_only: BTreeSet<Span>,
    /// Every place where a metanotion is named, in the order of the text.
    pub mentions: Vec<(Span, VarId)>,
}

pub(crate) fn resolve(
    tree: &Tree,
    sources: &Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> (Grammar, Remarks) {
    let mut resolver = Resolver {
        tree,
        sources,
        diagnostics,
        grammar: Grammar {
            docs: tree.docs.clone(),
            representations: tree.representations,
            ..Grammar::default()
        },
        remarks: Remarks::default(),
        scopes: Scopes::new(tree, sources),
        variables: BTreeMap::new(),
        parameters: Vec::new(),
        hidden: BTreeSet::new(),
        undefined: BTreeMap::new(),
        user: None,
        uses: BTreeMap::new(),
    };
    resolver.metarules();
    tree.rules.iter().for_each(|rule| resolver.rule(rule));
    tree.entries.iter().for_each(|entry| resolver.entry(entry));
    tree.skip_rule.iter().for_each(|notion| resolver.skip_entry(notion));
    resolver.name_metanotions();
    resolver.report_idle_renames();
    resolver.report_undefined();
    resolver.find_unused();
    let Resolver { mut grammar, mut remarks, .. } = resolver;
    remarks.mentions.sort();
    remarks.mentions.dedup();
    match size::too_large(&grammar) {
        Some(fault) => diagnostics.push(fault),
        None => settle::settle(&mut grammar, &mut remarks.unknown, diagnostics),
    }
    grammar.skip_pattern.clone_from(&tree.skip);
    if let Some((pattern, span)) = &tree.skip {
        grammar.skip = skip::compile(pattern, *span).map_err(|fault| diagnostics.push(*fault)).ok();
    }
    (grammar, remarks)
}

struct Resolver<'a> {
    tree: &'a Tree,
    sources: &'a Sources,
    diagnostics: &'a mut Vec<Diagnostic>,
    grammar: Grammar,
    remarks: Remarks,
    scopes: Scopes<'a>,
    variables: BTreeMap<(String, MetaId), VarId>,
    /// The renames that give a module a parameter.
    parameters: Vec<(FileId, &'a Rename)>,
    /// The metanotions that stand for a class among other alternatives.
    hidden: BTreeSet<MetaId>,
    /// For each stem with no metarule, its stand-in and its uses.
    undefined: BTreeMap<String, (MetaId, Vec<(String, Span)>)>,
    /// The metanotion whose metarule is being resolved, if any.
    user: Option<MetaId>,
    /// What each `user` names.
    uses: BTreeMap<Option<MetaId>, BTreeSet<MetaId>>,
}

impl Resolver<'_> {
    fn add_metanotion(&mut self, name: &str, span: Span) -> MetaId {
        self.grammar.metanotions.push(Metanotion {
            name: name.to_owned(),
            span,
            alternatives: Vec::new(),
            class: None,
            docs: Vec::new(),
        })
    }

    /// The variable of a whole name.
    fn variable(&mut self, name: &str, span: Span) -> VarId {
        let meta = self.scopes.names(span.file).get(name).unwrap_or_else(|| self.stand_in(name, span));
        self.diagnostics.extend(self.scopes.clash(stem(name), meta, span));
        self.uses.entry(self.user).or_default().insert(meta);
        self.mention(name, meta, span)
    }

    fn mention(&mut self, name: &str, meta: MetaId, span: Span) -> VarId {
        let var = self.variable_of(name, meta);
        self.remarks.mentions.push((span, var));
        var
    }

    fn variable_of(&mut self, name: &str, meta: MetaId) -> VarId {
        let entry = self.variables.entry((name.to_owned(), meta));
        *entry.or_insert_with(|| self.grammar.variables.push(Variable { name: name.to_owned(), meta }))
    }

    /// The metanotion that takes the place of an undefined one.
    fn stand_in(&mut self, name: &str, span: Span) -> MetaId {
        let known = self.undefined.get(stem(name)).map(|(meta, _)| *meta);
        let meta = known.unwrap_or_else(|| self.add_metanotion(stem(name), span));
        self.remarks.unknown.insert(meta);
        self.undefined
            .entry(stem(name).to_owned())
            .or_insert((meta, Vec::new()))
            .1
            .push((name.to_owned(), span));
        meta
    }

    fn hypernotion(&mut self, notion: &Notion) -> Hypernotion {
        let mut items = Vec::new();
        for piece in &notion.pieces {
            match piece {
                &Piece::Mark { mark, starts_word } => items.push((Item::Mark(mark), starts_word)),
                Piece::Name(name) => {
                    for (part, span) in self.parts(name) {
                        let var = self.variable(part, span);
                        self.remarks.first_uses.entry((notion.span, var)).or_insert(name.span);
                        items.push((Item::Var(var), true));
                    }
                }
            }
        }
        let (items, starts_word) = items.into_iter().unzip();
        Hypernotion { items, starts_word, span: notion.span }
    }

    /// The names that run together in one, or it alone unless there is just one way to split it.
    fn parts<'n>(&self, Name { text, span }: &'n Name) -> Vec<(&'n str, Span)> {
        let names = self.scopes.names(span.file);
        let is_whole = names.get(text).is_some() || text.len() > limits::NOTION_ITEMS;
        let splits = if is_whole { Vec::new() } else { names.splits(text) };
        let [parts] = &splits[..] else { return vec![(text, *span)] };
        // Offsets in the name are offsets in the text, unless it held a subscript or the like.
        let is_plain = span.range().len() == text.len();
        let mut end = span.range().start;
        let placed = |&part: &&'n str| {
            end += part.len();
            (part, if is_plain { Span::new(span.file, end - part.len()..end) } else { *span })
        };
        parts.iter().map(placed).collect()
    }
}
