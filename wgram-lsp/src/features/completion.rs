//! Completion: metanotions and words in any notion, whole heads in a member, and the library's modules.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionList, CompletionParams, CompletionResponse,
    InsertTextFormat, TextEdit,
};
use wgram_compiler::diagnostic::Check;
use wgram_compiler::library::MODULES;
use wgram_compiler::source::Span;
use wgram_compiler::syntax::stem;
use wgram_format::concrete::{Atom, Item, ItemKind, Role, spell};

use super::cursor::Cursor;
use crate::resolved::Resolved;
use crate::workspace::Workspace;

/// What the grammars around the cursor have to offer.
#[derive(Default)]
struct Vocabulary {
    /// Each with its metarule.
    metanotions: BTreeMap<String, Option<String>>,
    words: BTreeSet<String>,
    /// Each also as a snippet, whose metanotions can be typed over.
    heads: BTreeMap<String, String>,
}

pub fn complete(workspace: &Workspace, parameters: CompletionParams) -> Option<CompletionResponse> {
    let cursor = Cursor::new(workspace, &parameters.text_document_position_params)?;
    let items = cursor.text.items();
    // A rule that lacks its full stop goes on through the blanks after it.
    let item = items[..items.partition_point(|item| item.atoms[0].range.start < cursor.offset)].last();
    let before: Vec<&Atom> = item
        .iter()
        .flat_map(|item| &item.atoms)
        .take_while(|atom| atom.range.start < cursor.offset)
        .collect();
    if before.last().is_some_and(|atom| is_in_prose(atom, &cursor)) {
        return None;
    }
    let has_ended = |item: &&Item| {
        let last = before.iter().rfind(|atom| atom.role != Role::Comment).map(|atom| atom.role);
        last.is_none_or(|role| {
            role == Role::FullStop || item.kind == ItemKind::Attribute && role == Role::CloseBracket
        })
    };
    let kind = item.filter(|item| !has_ended(item)).map(|item| item.kind);
    let has = |role| before.iter().any(|atom| atom.role == role);

    let mut list = List { cursor: &cursor, word: word_before(&cursor), items: Vec::new() };
    match kind {
        Some(ItemKind::Attribute) if has(Role::OpenParenthesis) => {
            Check::ALL.iter().for_each(|check| list.word(check.name(), CompletionItemKind::Constant, None));
        }
        Some(ItemKind::Attribute) => return None,
        Some(ItemKind::Use) if !has(Role::OpenBracket) => {
            let modules = MODULES.iter().filter(|_| has(Role::Module));
            modules.for_each(|(name, _)| list.word(name, CompletionItemKind::Module, None));
        }
        _ => {
            let mut vocabulary = Vocabulary::default();
            workspace
                .units_with(&cursor.path)
                .iter()
                .for_each(|unit| vocabulary.add(&unit.resolved, &cursor));
            list.notion(&vocabulary);
            if matches!(kind, Some(ItemKind::Hyperrule | ItemKind::Entry)) && has(Role::Colon) {
                let member = before.iter().rev().take_while(|atom| atom.role.is_in_notion()).last();
                let start = member.map_or(cursor.offset, |atom| atom.range.start);
                list.heads(&vocabulary, start, workspace.inputs.client.has_snippets);
            }
        }
    }
    Some(CompletionList { is_incomplete: false, items: list.items, ..Default::default() }.into())
}

/// Whether the cursor is in a comment or between quotes.
fn is_in_prose(atom: &Atom, cursor: &Cursor) -> bool {
    let is_open_ended = matches!(atom.role, Role::Comment | Role::Stray);
    let is_inside = cursor.offset < atom.range.end || cursor.offset == atom.range.end && is_open_ended;
    is_inside && matches!(atom.role, Role::Comment | Role::Text | Role::Quoted | Role::Stray)
}

fn word_before(cursor: &Cursor) -> Range<usize> {
    let is_in_word = |character: char| character.is_ascii_alphanumeric() || character == '_';
    cursor.text.plain[..cursor.offset].trim_end_matches(is_in_word).len()..cursor.offset
}

impl Vocabulary {
    fn add(&mut self, resolved: &Resolved, cursor: &Cursor) {
        let grammar = resolved.grammar();
        let tree = &resolved.loaded.tree;
        let private =
            tree.metarules.iter().filter(|metarule| metarule.private).map(|metarule| metarule.name.span);
        let hidden: BTreeSet<Span> = private.filter(|&name| resolved.place(name).0 != cursor.path).collect();
        for (meta, metanotion) in grammar.metanotions.iter().filter(|(_, it)| !hidden.contains(&it.span)) {
            let metarule = resolved.metarule(meta).and_then(|span| {
                Some(spell(resolved.item(span)?.tokens(), &resolved.files[span.file].text.plain))
            });
            if metarule.is_some() || metanotion.name == "EMPTY" {
                self.metanotions.insert(metanotion.name.clone(), metarule);
            }
        }
        // What is being typed is no part of the vocabulary.
        let is_elsewhere = |span: Span| {
            let (path, range) = resolved.place(span);
            path != cursor.path || !(range.start..=range.end).contains(&cursor.offset)
        };
        let heads = grammar.rules.values().map(|rule| &rule.head);
        let alternatives = grammar.metanotions.values().flat_map(|metanotion| &metanotion.alternatives);
        for notion in heads.clone().chain(alternatives).filter(|notion| is_elsewhere(notion.span)) {
            let shown = grammar.show(notion);
            let words = shown.split(|mark: char| !mark.is_ascii_alphanumeric());
            let is_word =
                |word: &&str| word.len() > 1 && word.starts_with(|first: char| first.is_ascii_lowercase());
            self.words.extend(words.filter(is_word).map(str::to_owned));
        }
        heads
            .map(|head| head.span)
            .filter(|&span| is_elsewhere(span))
            .for_each(|span| self.add_head(resolved, span));
    }

    /// As it is written, but with the names that a `use` gave its metanotions.
    fn add_head(&mut self, resolved: &Resolved, head: Span) {
        let escape = |text: &str| text.replace('\\', "\\\\").replace('$', "\\$").replace('}', "\\}");
        let mut label = String::new();
        let mut snippet = String::new();
        let mut rest = head;
        let first = resolved
            .mentions
            .partition_point(|mention| (mention.span.file, mention.span.start) < (head.file, head.start));
        let mentions = resolved.mentions[first..]
            .iter()
            .take_while(|it| it.span.file == head.file && it.span.end <= head.end);
        for (number, mention) in (1..).zip(mentions) {
            let marks = resolved.text(Span { end: mention.span.start.max(rest.start), ..rest });
            let written = resolved.text(mention.span);
            let own = &resolved.grammar().metanotions[mention.meta].name;
            let name = if own == stem(own) {
                format!("{own}{}", &written[stem(written).len()..])
            } else {
                own.clone()
            };
            label += &format!("{marks}{name}");
            snippet += &format!("{}${{{number}:{name}}}", escape(marks));
            rest.start = mention.span.end;
        }
        label += resolved.text(rest);
        snippet += &escape(resolved.text(rest));
        self.heads.insert(on_one_line(&label), on_one_line(&snippet));
    }
}

/// Blanks in quotes are marks, but no two of them are side by side.
fn on_one_line(text: &str) -> String {
    text.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
}

struct List<'a> {
    cursor: &'a Cursor,
    /// What has been typed of the word at the cursor.
    word: Range<usize>,
    items: Vec<CompletionItem>,
}

impl List<'_> {
    fn item(
        &self,
        label: &str,
        kind: CompletionItemKind,
        typed: Range<usize>,
        new_text: &str,
    ) -> CompletionItem {
        let edit = TextEdit::new(self.cursor.text.range(typed), new_text.to_owned());
        CompletionItem {
            label: label.to_owned(),
            kind: Some(kind),
            text_edit: Some(edit.into()),
            ..Default::default()
        }
    }

    fn word(&mut self, label: &str, kind: CompletionItemKind, detail: Option<String>) {
        self.items.push(CompletionItem { detail, ..self.item(label, kind, self.word.clone(), label) });
    }

    fn notion(&mut self, vocabulary: &Vocabulary) {
        for (name, metarule) in &vocabulary.metanotions {
            self.word(name, CompletionItemKind::Class, metarule.clone());
        }
        vocabulary.words.iter().for_each(|word| self.word(word, CompletionItemKind::Text, None));
    }

    /// A head takes the place of all that was typed of the member, from `start`, so it must go on from that.
    fn heads(&mut self, vocabulary: &Vocabulary, start: usize, has_snippets: bool) {
        let start = start.min(self.word.start);
        let earlier_words = &self.cursor.text.plain[start..self.word.start];
        for (head, snippet) in vocabulary.heads.iter().filter(|(head, _)| head.starts_with(earlier_words)) {
            let new_text = if has_snippets { snippet } else { head };
            self.items.push(CompletionItem {
                insert_text_format: has_snippets.then_some(InsertTextFormat::Snippet),
                ..self.item(head, CompletionItemKind::Function, start..self.cursor.offset, new_text)
            });
        }
    }
}
