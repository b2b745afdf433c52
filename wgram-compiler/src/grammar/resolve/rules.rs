//! Resolves hyperrules and entries.

use super::{EMPTY, Resolver};
use crate::diagnostic::Diagnostic;
use crate::grammar::{
    Call, CallId, Commit, Entry, Item, MarkClass, Member, Origin, Outcome, Owner, Parameter, Role, Rule,
    RuleId, RustCall, RustId, VarId,
};
use crate::source::Span;
use crate::syntax::tree::{self, Name, Notion};

impl Resolver<'_> {
    pub(super) fn rule(&mut self, rule: &tree::Rule) {
        let id = RuleId(self.grammar.rules.len() as u32);
        let head = self.hypernotion(&rule.head);
        let alternatives = (rule.alternatives.iter().enumerate())
            .map(|(index, members)| self.members(members, Owner::Alternative(id, index)))
            .collect();
        let tree::Attributes { commit, token, memo, total, reading } = rule.attributes;
        self.remarks.reading_only.extend(reading.then_some(head.span));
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
            total,
            docs: rule.docs.clone(),
            origin: Origin::Written,
            place,
        });
    }

    pub(super) fn entry(&mut self, entry: &tree::Entry) {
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
            role: match &entry.test {
                Some(test) => Role::Test { expected: test.expected.clone() },
                None => Role::Function,
            },
            arguments: entry.test.iter().flat_map(|test| test.texts.clone()).collect(),
            typed: entry.typed,
        });
    }

    pub(super) fn skip_entry(&mut self, notion: &Notion) {
        let Some(call) = self.call(notion, Owner::Entry(self.grammar.entries.len())) else {
            let fault = Diagnostic::syntax(notion.span, "`#![skip]` needs a notion that is not empty");
            return self.diagnostics.push(fault.help("to skip nothing, write `#![skip = \"\"]`"));
        };
        let entry = Entry::new("skip", notion.span, vec![Member::Call(call)]);
        self.grammar.entries.push(Entry { role: Role::Skip, ..entry });
    }

    fn members(&mut self, members: &[tree::Member], owner: Owner) -> Vec<Member> {
        members.iter().filter_map(|member| self.member(member, owner)).collect()
    }

    fn member(&mut self, member: &tree::Member, owner: Owner) -> Option<Member> {
        Some(match member {
            tree::Member::Notion(notion) => Member::Call(self.call(notion, owner)?),
            tree::Member::Terminal(text, span) => Member::Terminal(text.clone(), *span),
            tree::Member::Not(members, span) => Member::Not(self.members(members, owner), *span),
            tree::Member::Error { members, at, span } => {
                let at = at.as_ref().map(|name| self.place(name, *span));
                Member::Error { members: self.members(members, owner), at, span: *span }
            }
            tree::Member::Rust(call) => Member::Rust(self.rust_call(call, owner)),
            tree::Member::Commit(span) => Member::Commit(*span),
            tree::Member::Read { member, text } => {
                let member = match (self.member(member, owner), &**member) {
                    (None, tree::Member::Notion(empty)) => Member::Terminal(String::new(), empty.span),
                    (member, _) => member?,
                };
                Member::Read { member: Box::new(member), text: *text }
            }
        })
    }

    /// The variable of a name that stands alone in a member, which messages know by its span.
    fn variable_in(&mut self, member: Span, name: &Name) -> VarId {
        let var = self.variable(&name.text, name.span);
        self.remarks.first_uses.entry((member, var)).or_insert(name.span);
        var
    }

    /// The variable of `error at`.
    fn place(&mut self, name: &Name, error: Span) -> VarId {
        let var = self.variable_in(error, name);
        let meta = self.grammar.meta_of(var);
        let class = &self.grammar.metanotions[meta].class;
        let is_place = matches!(class, Some(MarkClass::Rust(it)) if it.in_library && it.path == "place");
        if !is_place && !self.remarks.unknown.contains(&meta) {
            let fault = Diagnostic::syntax(name.span, format!("`{}` is not a place in a text", name.text));
            self.diagnostics
                .push(fault.help("`error at` takes a `PLACE` of `std::place`, found while reading"));
        }
        var
    }

    fn rust_call(&mut self, call: &tree::RustCall, owner: Owner) -> RustId {
        let span = call.path.span;
        let mut variables = |names: &[Name]| names.iter().map(|name| self.variable_in(span, name)).collect();
        let arguments = variables(&call.arguments);
        let results = variables(&call.results);
        self.grammar.rust_calls.push(RustCall {
            path: call.path.text.clone(),
            in_library: self.sources[span.file].library.is_some(),
            reach: call.reach,
            arguments,
            results,
            owner,
            span,
            place: self.sources.place(span),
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
        // The library's rules read and write characters as symbols, whatever their user says.
        let has_symbols = !self.tree.representations || self.sources[notion.span.file].library.is_some();
        let symbolic = has_symbols && is_symbolic(&notion.items);
        let place = self.sources.place(notion.span);
        Some(self.grammar.calls.push(Call::new(notion, symbolic, owner, place)))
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
