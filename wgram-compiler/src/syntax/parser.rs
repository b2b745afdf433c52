//! Parses the rules of a file, and of the files that it includes, into one tree.

use std::path::PathBuf;

use super::attribute::{Attribute, Flag, attribute};
use super::cursor::{Cursor, Parsed};
use super::include::{self, Files, Found};
use super::members::{self, Within};
use super::token::{Kind, Token, is_name};
use super::tree::{
    Attributes, Entry, Metarule, Name, Outcome, Parameter, Piece, Rule, Signature, Test, Tree,
};
use super::{foreign, lexer, metarule, notion, signature, split};
use crate::diagnostic::{Check, Diagnostic, Setting};
use crate::limits;
use crate::source::{FileId, Loader, Source, Sources, Span};

/// Parses a source, whose `use`s are relative to the first of `folders` that has the file.
pub fn parse(
    source: Source,
    folders: &[PathBuf],
    loader: &dyn Loader,
    diagnostics: &mut Vec<Diagnostic>,
) -> (Sources, Tree) {
    let files = Some(Files::new(&source, loader));
    let mut parser = Parser { sources: Sources::default(), tree: Tree::default(), files, diagnostics };
    let first = parser.sources.add(source);
    parser.file(first, folders);
    (parser.sources, parser.tree)
}

/// Parses one file, which may be the library's, and follows no `use`.
pub fn parse_alone(name: &str, text: &str) -> (Sources, Tree, Vec<Diagnostic>) {
    let mut diagnostics = Vec::new();
    let mut parser = Parser {
        sources: Sources::default(),
        tree: Tree::default(),
        files: None,
        diagnostics: &mut diagnostics,
    };
    let first = parser.sources.add(Source::new(name, text));
    parser.file(first, &[]);
    (parser.sources, parser.tree, diagnostics)
}

struct Parser<'a> {
    sources: Sources,
    tree: Tree,
    /// None if no `use` is followed.
    files: Option<Files<'a>>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

/// The attributes and doc comments that wait for their rule.
#[derive(Default)]
struct Pending {
    flags: Vec<(Flag, Span)>,
    docs: Vec<String>,
}

impl Pending {
    fn has(&self, flag: Flag) -> bool {
        self.flags.iter().any(|&(given, _)| given == flag)
    }

    fn take(&mut self, flag: Flag) -> bool {
        let was_given = self.has(flag);
        self.flags.retain(|&(given, _)| given != flag);
        was_given
    }

    /// Reports a flag that nothing has taken.
    fn misplaced(&self) -> Option<Diagnostic> {
        let &(flag, span) = self.flags.last()?;
        Some(Diagnostic::syntax(span, format!("this attribute must stand before {}", flag.subject())))
    }
}

impl Parser<'_> {
    fn file(&mut self, file: FileId, folders: &[PathBuf]) {
        let has_labels = !self.sources[file].inline;
        let lexed = lexer::lex(file, &self.sources[file].text);
        if file == FileId::FIRST {
            self.tree.docs = lexed.docs;
        }
        let mut rest = &lexed.tokens[..];
        let mut pending = Pending::default();
        while !rest.is_empty() {
            let (tokens, after) = rest.split_at(split::rule_length(rest));
            rest = after;
            let is_cut_short = rest.is_empty() && lexed.unclosed_comment.is_some();
            let label = if has_labels { split::label_length(tokens) } else { 0 };
            pending.docs.extend(tokens.iter().take(label + 1).flat_map(|token| token.docs.clone()));
            let label = match label == tokens.len() {
                true if !rest.is_empty() => continue, // It is on a rule's attribute.
                true => 0,
                false => label,
            };
            let parsed = self.item(&mut Cursor::new(&tokens[label..]), &mut pending, folders);
            let text = &self.sources[file].text;
            match parsed {
                Ok(()) => {
                    let rule = tokens[0].span.to(tokens[tokens.len() - 1].span);
                    self.tree.gaps.foreign.extend(foreign::recognise(&tokens[label..], text));
                    self.tree.gaps.repetitions.extend(foreign::repetitions(rule, &lexed.comments, text));
                }
                Err(fault) => {
                    let fault = foreign::explain_syntax(*fault, &tokens[label..], text);
                    self.diagnostics.extend((!is_cut_short).then_some(fault));
                    self.note_gaps(tokens);
                }
            }
            if self.diagnostics.len() >= limits::SYNTAX_ERRORS && !rest.is_empty() {
                self.tree.gaps.text = true;
                return;
            }
        }
        self.tree.gaps.text |= lexed.unclosed_comment.is_some();
        self.diagnostics.extend(lexed.unclosed_comment.or(pending.misplaced()));
    }

    fn item(&mut self, cursor: &mut Cursor, pending: &mut Pending, folders: &[PathBuf]) -> Parsed<()> {
        if cursor.peek().is('#') {
            return self.attribute(cursor, pending);
        }
        let pending = &mut std::mem::take(pending);
        let is_test = pending.has(Flag::Test) && cursor.peek().is_word("fn");
        match cursor.rest() {
            rest if split::starts_use(rest) => self.include(cursor, folders)?,
            [Token { kind: Kind::Word(name), .. }, colons, ..]
                if colons.kind == Kind::DoubleColon && is_name(name) =>
            {
                self.metarule(cursor, pending)?
            }
            rest if is_test || split::starts_entry(rest) => self.entry(cursor, pending)?,
            _ => self.rule(cursor, pending)?,
        }
        self.diagnostics.extend(pending.misplaced());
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
        let whole = start.to(cursor.previous);
        match attribute {
            Attribute::Outer(flag) => {
                pending.flags.push((flag, whole));
                return Ok(());
            }
            Attribute::CommitFile => _ = self.tree.committed.insert(file),
            Attribute::Levels(setting, checks) => {
                checks.into_iter().for_each(|check| self.tree.levels.set(file, check, setting));
            }
            Attribute::Representations if file == FileId::FIRST => self.tree.representations = true,
            Attribute::Representations => {
                let fault = Diagnostic::syntax(whole, "an included file cannot say what symbols stand for");
                return Err(fault.help("move `#![representations]` to the grammar's first file").into());
            }
            Attribute::Skip(pattern, span) => {
                let first = self.tree.skip.as_ref().map(|(_, first)| *first);
                may_skip(span, first, "join the two expressions with `|`")?;
                self.tree.skip = Some((pattern, span));
            }
            Attribute::SkipRule(notion) => {
                let first = self.tree.skip_rule.as_ref().map(|first| first.span);
                may_skip(notion.span, first, "name one rule, with these two as its alternatives")?;
                self.tree.skip_rule = Some(notion);
            }
        }
        pending.docs.clear();
        Ok(())
    }

    fn include(&mut self, cursor: &mut Cursor, folders: &[PathBuf]) -> Parsed<()> {
        let request = include::request(cursor).inspect_err(|_| self.tree.gaps.text = true)?;
        let Some(files) = &mut self.files else { return Ok(()) };
        let found = files.find(request, folders, &mut self.sources, &mut self.tree);
        if let Found::New(file, folder) = found.inspect_err(|_| self.tree.gaps.text = true)? {
            self.file(file, &[folder]);
        }
        Ok(())
    }

    fn metarule(&mut self, cursor: &mut Cursor, pending: &mut Pending) -> Parsed<()> {
        let name = notion::metanotion(cursor, "a metanotion")?;
        cursor.bump();
        let (alternatives, parsed) = match metarule::alternatives(cursor) {
            Ok(alternatives) => (Some(alternatives), Ok(())),
            Err(fault) => (None, Err(fault)),
        };
        let private = pending.take(Flag::Private);
        self.tree.metarules.push(Metarule { name, alternatives, private, docs: pending.docs.clone() });
        parsed
    }

    fn entry(&mut self, cursor: &mut Cursor, pending: &mut Pending) -> Parsed<()> {
        let (visibility, name) = signature::declaration(cursor)?;
        if let Some(first) = self.tree.entries.iter().find(|entry| entry.name.text == name.text) {
            let fault = Diagnostic::syntax(name.span, format!("two entries are called `{}`", name.text));
            return Err(fault.related(first.name.span, "the first").into());
        }
        let is_test = pending.take(Flag::Test);
        let typed = !is_test && pending.take(Flag::Typed);
        let docs = pending.docs.clone();
        // What parsed is kept after a slip, so that the entry still gets a stub.
        let mut entry =
            Entry { name, visibility, docs, signature: None, members: Vec::new(), typed, test: None };
        let parsed = if is_test { test(cursor, &mut entry) } else { function(cursor, &mut entry) };
        self.tree.entries.push(entry);
        parsed
    }

    fn rule(&mut self, cursor: &mut Cursor, pending: &mut Pending) -> Parsed<()> {
        let start = cursor.rest();
        if let Some(fault) = private_entry(start) {
            return Err(fault.into());
        }
        let head = notion::notion(cursor, false).inspect_err(|_| self.tree.gaps.heads = true)?;
        if head.pieces.is_empty() || !cursor.eat(':') {
            self.tree.gaps.heads = true;
            return Err(headless(cursor, start, head.pieces.is_empty()));
        }
        let in_library = self.files.is_none() || self.sources[head.span.file].library.is_some();
        let (alternatives, parsed) = match members::alternatives(cursor, in_library) {
            Ok(alternatives) => (alternatives, Ok(())),
            Err(fault) => (vec![Vec::new()], Err(fault)),
        };
        let attributes = Attributes {
            commit: pending.take(Flag::Commit),
            token: pending.take(Flag::Token),
            memo: pending.take(Flag::Memo),
            total: pending.take(Flag::Total),
            reading: pending.take(Flag::Reading),
        };
        self.tree.rules.push(Rule { attributes, head, alternatives, docs: pending.docs.clone() });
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
                notion::word_pieces(word, token.span, true, &mut pieces).ok();
            }
            gaps.names.extend(pieces.into_iter().filter_map(|piece| match piece {
                Piece::Name(name) => Some(name.text),
                Piece::Mark { .. } => None,
            }));
        }
    }
}

/// The rest of an entry, after its name.
fn function(cursor: &mut Cursor, entry: &mut Entry) -> Parsed<()> {
    let signature = signature::signature(cursor)?;
    cursor.expect(':')?;
    entry.members = members::of_entry(cursor, Within::Entry(&entry.signature.insert(signature).parameters))?;
    Ok(())
}

/// The rest of a `#[test]`, after its name.
fn test(cursor: &mut Cursor, entry: &mut Entry) -> Parsed<()> {
    let expected = signature::expectation(cursor)?;
    cursor.expect(':')?;
    let mut texts = Vec::new();
    entry.members = members::of_entry(cursor, Within::Test(&mut texts))?;
    let parameter = |(number, &(_, span))| Parameter::Text(Name { text: format!("text{number}"), span });
    entry.signature = Some(Signature {
        parameters: (1_usize..).zip(&texts).map(parameter).collect(),
        result: if expected.is_some() { Outcome::Text } else { Outcome::Notions(Vec::new()) },
    });
    entry.visibility.clear();
    entry.test = Some(Test { texts: texts.into_iter().map(|(text, _)| text).collect(), expected });
    Ok(())
}

/// Refuses a `#![skip]` that is not in the first file, or that follows the `first` of its kind.
fn may_skip(span: Span, first: Option<Span>, how_to_join: &str) -> Parsed<()> {
    if span.file != FileId::FIRST {
        let fault = Diagnostic::syntax(span, "an included file cannot say what to skip");
        return Err(fault.help("move `#![skip]` to the grammar's first file").into());
    }
    let Some(first) = first else { return Ok(()) };
    Err(Diagnostic::syntax(span, "`#![skip]` is given twice")
        .related(first, "the first")
        .help(how_to_join)
        .into())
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
        Kind::DoubleColon if tokens[0].is_word("use") => ("`:`", include::HOW),
        Kind::Sign(':') => ("a head", "the head for the empty notion is `EMPTY`"),
        Kind::DoubleColon if is_empty => {
            ("a metanotion", "a metarule is written `NAME :: alternative; alternative.`")
        }
        Kind::DoubleColon => ("`:`", "`::` follows just one name in capitals; a hyperrule takes one colon"),
        Kind::Sign('.') if is_empty => ("a rule", "remove this full stop"),
        _ if is_empty => {
            ("a rule", "if this belongs to the rule before it, that rule's full stop comes too soon")
        }
        _ if tokens[0].is_word("use") => ("`:`", include::HOW),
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
