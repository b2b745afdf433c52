//! From the syntax tree to a [`Grammar`].
//!
//! There is a grammar even after a fault, so that the checks can find the other faults in the same run.

use std::collections::{BTreeMap, BTreeSet};

use super::names::Names;
use super::*;
use crate::diagnostic::{Check, Diagnostic};
use crate::hash::Map;
use crate::limits;
use crate::source::{FileId, Sources, Span};
use crate::syntax::stem;
use crate::syntax::tree::{self, Name, Notion, Piece, Tree};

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
        grammar: Grammar { docs: tree.docs.clone(), ..Grammar::default() },
        remarks: Remarks::default(),
        names: Names::default(),
        variables: BTreeMap::new(),
        undefined: BTreeMap::new(),
        user: None,
        uses: BTreeMap::new(),
    };
    resolver.metarules();
    tree.rules.iter().for_each(|rule| resolver.rule(rule));
    tree.entries.iter().for_each(|entry| resolver.entry(entry));
    resolver.report_undefined();
    resolver.find_unused();
    let Resolver { mut grammar, mut remarks, .. } = resolver;
    match size::too_large(&grammar) {
        Some(fault) => diagnostics.push(fault),
        None => settle::settle(&mut grammar, &mut remarks.unknown, diagnostics),
    }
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
    names: Names,
    variables: BTreeMap<String, VarId>,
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

    fn metarules(&mut self) {
        let start = Span::new(FileId::FIRST, 0..0);
        self.add_metanotion("EMPTY", start);
        self.names.define("EMPTY", EMPTY);
        let nothing = Hypernotion { items: Vec::new(), starts_word: Vec::new(), span: start };
        self.grammar.metanotions[EMPTY].alternatives.push(nothing);

        let metas: Vec<MetaId> = self.tree.metarules.iter().map(|metarule| self.declare(metarule)).collect();
        for (metarule, meta) in self.tree.metarules.iter().zip(metas).filter(|&(_, meta)| meta != EMPTY) {
            self.user = Some(meta);
            let Some(alternatives) = &metarule.alternatives else {
                self.remarks.unknown.insert(meta);
                continue;
            };
            for alternative in alternatives {
                let alternative = self.hypernotion(alternative);
                self.grammar.metanotions[meta].alternatives.push(alternative);
            }
        }
        self.user = None;
    }

    fn declare(&mut self, metarule: &tree::Metarule) -> MetaId {
        let Name { text: name, span } = &metarule.name;
        let Some(meta) = self.names.exactly(name) else {
            let meta = self.add_metanotion(name, *span);
            self.names.define(name, meta);
            return meta;
        };
        let redefined = |message| Diagnostic::new(Check::RedefinedMetanotions, *span, message);
        if meta != EMPTY {
            self.remarks.redefined.insert(meta);
            let fault = redefined(format!("`{name}` has two metarules"))
                .related(self.grammar.metanotions[meta].span, "the first is here")
                .help("join their alternatives in one metarule, or rename one");
            self.diagnostics.push(fault);
        } else if metarule.alternatives.iter().flatten().any(|notion| !notion.pieces.is_empty()) {
            let fault = redefined("`EMPTY` can only be defined as empty".to_owned());
            self.diagnostics
                .push(fault.help("it is predefined: remove this metarule, or choose another name"));
        }
        meta
    }

    /// The variable of a whole name.
    fn variable(&mut self, name: &str, span: Span) -> VarId {
        let meta = self.names.get(name).unwrap_or_else(|| self.stand_in(name, span));
        self.uses.entry(self.user).or_default().insert(meta);
        if let Some(&var) = self.variables.get(name) {
            return var;
        }
        let var = self.grammar.variables.push(Variable { name: name.to_owned(), meta });
        self.variables.insert(name.to_owned(), var);
        var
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
                Piece::Name(Name { text, span }) => {
                    let is_whole = self.names.get(text).is_some() || text.len() > limits::NOTION_ITEMS;
                    let splits = if is_whole { Vec::new() } else { self.names.splits(text) };
                    let parts =
                        <[_; 1]>::try_from(splits).map_or_else(|_| vec![text.as_str()], |[parts]| parts);
                    for part in parts {
                        let var = self.variable(part, *span);
                        self.remarks.first_uses.entry((notion.span, var)).or_insert(*span);
                        items.push((Item::Var(var), true));
                    }
                }
            }
        }
        let (items, starts_word) = items.into_iter().unzip();
        Hypernotion { items, starts_word, span: notion.span }
    }

    fn rule(&mut self, rule: &tree::Rule) {
        let id = RuleId(self.grammar.rules.len() as u32);
        let head = self.hypernotion(&rule.head);
        let alternatives = (rule.alternatives.iter().enumerate())
            .map(|(index, members)| self.members(members, Owner::Alternative(id, index)))
            .collect();
        let tree::Attributes { commit, token, memo } = rule.attributes;
        let commit = match (commit, self.tree.committed.contains(&head.span.file)) {
            (true, _) => Commit::Rule,
            (false, true) => Commit::File,
            (false, false) => Commit::No,
        };
        let place = self.sources.place(head.span);
        self.grammar.rules.push(Rule {
            head,
            alternatives,
            commit,
            token,
            memo,
            total: false,
            docs: Vec::new(),
            place,
        });
    }

    fn entry(&mut self, entry: &tree::Entry) {
        let Some(signature) = &entry.signature else { return };
        let parameters = (signature.parameters.iter())
            .map(|parameter| match parameter {
                tree::Parameter::Notion(name) => Parameter::Notion(self.variable(&name.text, name.span)),
                tree::Parameter::Text(name) => Parameter::Text(name.text.clone()),
            })
            .collect();
        let result = match &signature.result {
            tree::Outcome::Text => Outcome::Text,
            tree::Outcome::Notions(names) => {
                Outcome::Notions(names.iter().map(|name| self.variable(&name.text, name.span)).collect())
            }
        };
        let members = self.members(&entry.members, Owner::Entry(self.grammar.entries.len()));
        self.grammar.entries.push(Entry {
            name: entry.name.text.clone(),
            visibility: entry.visibility.clone(),
            span: entry.name.span,
            docs: entry.docs.clone(),
            parameters,
            result,
            members,
            role: Role::Function,
            typed: false,
        });
    }

    fn members(&mut self, members: &[tree::Member], owner: Owner) -> Vec<Member> {
        members.iter().filter_map(|member| self.member(member, owner)).collect()
    }

    fn member(&mut self, member: &tree::Member, owner: Owner) -> Option<Member> {
        Some(match member {
            tree::Member::Notion(notion) => Member::Call(self.call(notion, owner)?),
            tree::Member::Terminal(text, span) => Member::Terminal(text.clone(), *span),
            tree::Member::Not(members, span) => Member::Not(self.members(members, owner), *span),
            tree::Member::Error(members, span) => {
                Member::Error { members: self.members(members, owner), at: None, span: *span }
            }
            tree::Member::Read { member, text } => {
                let member = match (self.member(member, owner), &**member) {
                    (None, tree::Member::Notion(empty)) => Member::Terminal(String::new(), empty.span),
                    (member, _) => member?,
                };
                Member::Read { member: Box::new(member), text: *text }
            }
        })
    }

    /// None if it is empty as written.
    fn call(&mut self, notion: &Notion, owner: Owner) -> Option<CallId> {
        let notion = self.hypernotion(notion);
        if notion
            .items
            .iter()
            .all(|item| matches!(*item, Item::Var(var) if self.grammar.meta_of(var) == EMPTY))
        {
            return None;
        }
        let (symbolic, place) = (is_symbolic(&notion.items), self.sources.place(notion.span));
        Some(self.grammar.calls.push(Call { notion, symbolic, owner, place }))
    }

    fn report_undefined(&mut self) {
        let gaps = &self.tree.gaps;
        let used = self.uses.values().flatten().copied().collect();
        let lost: BTreeSet<&str> = gaps.names.iter().map(|name| stem(name)).collect();
        for (name, (_, uses)) in self.undefined.iter().take(limits::METARULES) {
            let may_be_lost = gaps.text || gaps.heads && lost.contains(name.as_str());
            if !may_be_lost {
                let is_lone =
                    |head: &&Notion| matches!(&head.pieces[..], [Piece::Name(only)] if only.text == *name);
                let lone_head = self.tree.rules.iter().map(|rule| &rule.head).find(is_lone);
                let lone_head =
                    lone_head.map(|head| head.span).filter(|_| self.names.nearest(name).is_none());
                self.diagnostics.extend(self.names.report_undefined(uses, &used, lone_head));
            }
        }
    }

    fn find_unused(&mut self) {
        let meant = self.undefined.keys().take(limits::METARULES).filter_map(|name| self.names.nearest(name));
        let doubtful = meant.chain(self.tree.gaps.names.iter().map(String::as_str));
        let mut pending: Vec<MetaId> = doubtful.filter_map(|name| self.names.get(name)).collect();
        pending.extend(self.uses.remove(&None).into_iter().flatten().chain([EMPTY]));
        pending.extend(&self.remarks.unknown);
        let mut used = BTreeSet::new();
        while let Some(meta) = pending.pop() {
            used.insert(meta);
            pending.extend(self.uses.remove(&Some(meta)).into_iter().flatten());
        }
        self.remarks.unused = self.grammar.metanotions.ids().filter(|meta| !used.contains(meta)).collect();
    }
}

/// Judged as written, before metanotions with one value are replaced.
fn is_symbolic(items: &[Item]) -> bool {
    let is_mark = |item: &Item| matches!(item, Item::Mark(_));
    match items.strip_suffix(&['s', 'y', 'm', 'b', 'o', 'l'].map(Item::Mark)) {
        Some(before) => before.iter().all(is_mark) || !before.iter().any(is_mark),
        None => !items.iter().any(is_mark),
    }
}
