//! Parses the rules of a file, and of the files that it includes, into one tree.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::attribute::{Attribute, attribute};
use super::cursor::{Cursor, Parsed};
use super::token::{Kind, Token, is_name};
use super::tree::{Attributes, Entry, Metarule, Name, Piece, Rule, Tree};
use super::{lexer, rules, signature, split};
use crate::diagnostic::{Check, Diagnostic, Setting};
use crate::limits;
use crate::source::{self, FileId, Source, Sources, Span};

/// Parses a source, whose `use`s are relative to the first of `folders` that has the file.
pub fn parse(source: Source, folders: &[PathBuf], diagnostics: &mut Vec<Diagnostic>) -> (Sources, Tree) {
    let mut parser = Parser {
        sources: Sources::default(),
        tree: Tree::default(),
        included: source.path.iter().filter_map(|path| path.canonicalize().ok()).collect(),
        diagnostics,
    };
    parser.file(source, folders);
    (parser.sources, parser.tree)
}

struct Parser<'a> {
    sources: Sources,
    tree: Tree,
    included: BTreeSet<PathBuf>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

/// The attributes that wait for their rule, and where the last one is.
type Pending = Option<(Attributes, Span)>;

impl Parser<'_> {
    fn file(&mut self, source: Source, folders: &[PathBuf]) {
        let has_labels = !source.inline;
        let file = self.sources.add(source);
        let lexed = lexer::lex(file, &self.sources[file].text);
        if file == FileId::FIRST {
            self.tree.docs = lexed.docs;
        }
        let mut rest = &lexed.tokens[..];
        let mut pending = None;
        while !rest.is_empty() {
            let (tokens, after) = rest.split_at(split::rule_length(rest));
            rest = after;
            let is_cut_short = rest.is_empty() && lexed.unclosed_comment.is_some();
            let label = if has_labels { split::label_length(tokens) } else { 0 };
            let label = match label == tokens.len() {
                true if !rest.is_empty() => continue, // It is on a rule's attribute.
                true => 0,
                false => label,
            };
            if let Err(fault) = self.item(tokens, label, &mut pending, folders) {
                self.note_gaps(tokens);
                self.diagnostics.extend((!is_cut_short).then_some(*fault));
            }
            if self.diagnostics.len() >= limits::SYNTAX_ERRORS && !rest.is_empty() {
                self.tree.gaps.text = true;
                return;
            }
        }
        self.tree.gaps.text |= lexed.unclosed_comment.is_some();
        self.diagnostics.extend(lexed.unclosed_comment.or(misplaced(pending)));
    }

    fn item(
        &mut self,
        tokens: &[Token],
        label: usize,
        pending: &mut Pending,
        folders: &[PathBuf],
    ) -> Parsed<()> {
        let cursor = &mut Cursor::new(&tokens[label..]);
        if cursor.peek().is('#') {
            return self.attribute(cursor, pending);
        }
        let mut attributes = pending.take();
        match cursor.rest() {
            [word, Token { kind: Kind::Text(path), span, .. }, ..] if word.is_word("use") => {
                cursor.bump();
                cursor.bump();
                self.include(path, *span, folders)?;
            }
            [Token { kind: Kind::Word(name), .. }, colons, ..]
                if colons.kind == Kind::DoubleColon && is_name(name) =>
            {
                let name = Name { text: name.clone(), span: cursor.bump() };
                cursor.bump();
                let alternatives = rules::meta_alternatives(cursor);
                self.tree
                    .metarules
                    .push(Metarule { name, alternatives: alternatives.as_ref().ok().cloned() });
                alternatives?;
            }
            rest if split::starts_entry(rest) => {
                let docs = tokens[..=label].iter().flat_map(|token| token.docs.clone()).collect();
                self.entry(cursor, docs)?;
            }
            _ => {
                self.rule(cursor, attributes.take().map(|(attributes, _)| attributes).unwrap_or_default())?
            }
        }
        self.diagnostics.extend(misplaced(attributes));
        full_stop(cursor)
    }

    fn attribute(&mut self, cursor: &mut Cursor, pending: &mut Pending) -> Parsed<()> {
        let start = cursor.peek().span;
        let file = start.file;
        let attribute = attribute(cursor).inspect_err(|_| {
            // It may be the very attribute that would have allowed these.
            for &check in Check::ALL.iter().filter(|check| check.default_setting().is_some()) {
                self.tree.levels.set(file, check, Setting::Allow);
            }
        })?;
        let mut attributes = pending.map(|(attributes, _)| attributes).unwrap_or_default();
        match attribute {
            Attribute::Commit => attributes.commit = true,
            Attribute::Token => attributes.token = true,
            Attribute::Memo => attributes.memo = true,
            Attribute::CommitFile => {
                self.tree.committed.insert(file);
                return Ok(());
            }
            Attribute::Levels(setting, checks) => {
                checks.into_iter().for_each(|check| self.tree.levels.set(file, check, setting));
                return Ok(());
            }
            Attribute::Skip(pattern, span) => return self.skip(pattern, span),
        }
        *pending = Some((attributes, start.to(cursor.previous)));
        Ok(())
    }

    fn skip(&mut self, pattern: String, span: Span) -> Parsed<()> {
        if span.file != FileId::FIRST {
            let fault = Diagnostic::syntax(span, "an included file cannot say what to skip");
            return Err(fault.help("move `#![skip]` to the grammar's first file").into());
        }
        if let Some((_, first)) = self.tree.skip {
            let fault = Diagnostic::syntax(span, "`#![skip]` is given twice").related(first, "the first");
            return Err(fault.help("join the two expressions with `|`").into());
        }
        self.tree.skip = Some((pattern, span));
        Ok(())
    }

    fn include(&mut self, written: &str, span: Span, folders: &[PathBuf]) -> Parsed<()> {
        let mut paths = folders.iter().map(|folder| folder.join(written));
        let path = paths.clone().find(|path| path.exists()).or_else(|| paths.next()).unwrap_or_default();
        if !self.included.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
            return Ok(());
        }
        let text = match self.sources.iter().count() {
            limits::FILES.. => Err(Diagnostic::too_large(span, "this grammar", limits::FILES, "files")),
            _ => source::read(&path).map_err(|unreadable| {
                Diagnostic::syntax(span, unreadable.to_string())
                    .note("the path is relative to the file that says `use`")
            }),
        };
        let text = text.inspect_err(|_| self.tree.gaps.text = true)?;
        let name = Path::new(&self.sources[span.file].name).with_file_name(written);
        let mut source = Source::new(&name.to_string_lossy(), &text);
        (source.path, source.included_at) = (Some(path.clone()), Some(span));
        self.file(source, &[source::folder(&path)]);
        Ok(())
    }

    fn entry(&mut self, cursor: &mut Cursor, docs: Vec<String>) -> Parsed<()> {
        let (visibility, name) = signature::declaration(cursor)?;
        if let Some(first) = self.tree.entries.iter().find(|entry| entry.name.text == name.text) {
            let fault = Diagnostic::syntax(name.span, format!("two entries are called `{}`", name.text));
            return Err(fault.related(first.name.span, "the first").into());
        }
        // What parsed is kept after a slip, so that the entry still gets a stub.
        let mut entry = Entry { name, visibility, docs, signature: None, members: Vec::new() };
        let parsed = signature::signature(cursor).and_then(|signature| {
            cursor.expect(':')?;
            entry.members = rules::entry_members(cursor, &entry.signature.insert(signature).parameters)?;
            Ok(())
        });
        self.tree.entries.push(entry);
        parsed
    }

    fn rule(&mut self, cursor: &mut Cursor, attributes: Attributes) -> Parsed<()> {
        let start = cursor.rest();
        if let Some(fault) = private_entry(start) {
            return Err(fault.into());
        }
        let head = rules::notion(cursor, false).inspect_err(|_| self.tree.gaps.heads = true)?;
        if head.pieces.is_empty() || !cursor.eat(':') {
            self.tree.gaps.heads = true;
            return Err(headless(cursor, start, head.pieces.is_empty()));
        }
        let (alternatives, parsed) = match rules::alternatives(cursor) {
            Ok(alternatives) => (alternatives, Ok(())),
            Err(fault) => (vec![Vec::new()], Err(fault)),
        };
        self.tree.rules.push(Rule { attributes, head, alternatives });
        parsed
    }

    /// Records what a rule that did not parse may have held.
    fn note_gaps(&mut self, tokens: &[Token]) {
        let gaps = &mut self.tree.gaps;
        let colons = tokens.iter().filter(|token| token.is(':') || token.kind == Kind::DoubleColon);
        gaps.members = true;
        gaps.heads |= colons.count() > 1;
        for token in tokens {
            let mut pieces = Vec::new();
            for word in token.word().unwrap_or_default().split('_') {
                rules::word_pieces(word, token.span, true, &mut pieces).ok();
            }
            gaps.names.extend(pieces.into_iter().filter_map(|piece| match piece {
                Piece::Name(name) => Some(name.text),
                Piece::Mark { .. } => None,
            }));
        }
    }
}

fn misplaced(attributes: Pending) -> Option<Diagnostic> {
    attributes.map(|(_, span)| Diagnostic::syntax(span, "this attribute must stand before a hyperrule"))
}

fn full_stop(cursor: &mut Cursor) -> Parsed<()> {
    match cursor.peek().kind {
        Kind::Sign('.') => Ok(()),
        Kind::End => {
            let fault = Diagnostic::syntax(cursor.previous, "this rule lacks its full stop");
            Err(fault.label("expected `.` after this").into())
        }
        _ => Err(cursor.expected("`.`")),
    }
}

/// Explains a rule that does not start with a head and a colon.
fn headless(cursor: &Cursor, tokens: &[Token], is_empty: bool) -> Box<Diagnostic> {
    let (expected, help) = match cursor.peek().kind {
        Kind::Sign(':') => ("a head", "the head for the empty notion is `EMPTY`"),
        Kind::DoubleColon if is_empty => {
            ("a metanotion", "a metarule is written `NAME :: alternative; alternative.`")
        }
        Kind::DoubleColon => ("`:`", "`::` follows just one name in capitals; a hyperrule takes one colon"),
        Kind::Sign('.') if is_empty => ("a rule", "remove this full stop"),
        _ if is_empty => {
            ("a rule", "if this belongs to the rule before it, that rule's full stop comes too soon")
        }
        _ if tokens[0].is_word("use") => ("`:`", "a file is included with `use \"name.wg\".`"),
        _ if tokens[0].word().is_some_and(is_name) && tokens.iter().any(|token| token.is('=')) => {
            ("`:` or `::`", "a metarule is written `NAME :: alternative; alternative.`")
        }
        _ => (
            "`:`",
            "a rule is `head: members.`, and a fact is `head: .`; or a full stop before this comes too soon",
        ),
    };
    cursor.expected_with(expected, |fault| fault.help(help))
}

/// `fn name(..) -> String:` would parse as a head, but nobody means that.
fn private_entry(tokens: &[Token]) -> Option<Diagnostic> {
    let [keyword, _, open, rest @ ..] = tokens else { return None };
    let gives_text = |pair: &[Token]| pair[0].kind == Kind::RightArrow && pair[1].is_word("String");
    (keyword.is_word("fn") && open.is('(') && rest.windows(2).any(gives_text))
        .then(|| Diagnostic::syntax(keyword.span, "an entry starts with `pub fn`"))
}
