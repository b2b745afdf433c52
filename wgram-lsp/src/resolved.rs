//! One grammar with its names resolved, and what refers to what in it. It needs no check to have passed.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use wgram_compiler::Loaded;
use wgram_compiler::analysis::Analysis;
use wgram_compiler::diagnostic::Check;
use wgram_compiler::grammar::{CallId, Grammar, MetaId, RuleId};
use wgram_compiler::index::Table;
use wgram_compiler::source::{FileId, Span};
use wgram_compiler::syntax::stem;
use wgram_format::concrete::{Item, ItemKind};

use crate::text::Text;

pub struct Resolved {
    pub loaded: Loaded,
    /// One file may be here twice, with different metanotions put in.
    pub files: Table<FileId, File>,
    /// In the order of the text.
    pub mentions: Vec<Mention>,
    heads: OnceLock<Table<CallId, Vec<RuleId>>>,
    /// Stands in for a grammar that is too large to resolve.
    nothing: Grammar,
}

#[derive(Clone)]
pub struct File {
    pub path: PathBuf,
    pub text: Arc<Text>,
}

/// A place where a metanotion is named.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mention {
    pub span: Span,
    pub meta: MetaId,
}

/// What a cursor is on.
#[derive(Clone, Copy)]
pub enum Target {
    Metanotion(Mention),
    Member(CallId),
    Head(RuleId),
    /// A `use`, and the file that it names.
    Inclusion(FileId),
}

impl Resolved {
    pub fn new(loaded: Loaded, files: Table<FileId, File>) -> Self {
        let mut resolved =
            Self { loaded, files, mentions: Vec::new(), heads: OnceLock::new(), nothing: Grammar::default() };
        resolved.mentions = resolved.find_mentions();
        resolved
    }

    pub fn grammar(&self) -> &Grammar {
        self.loaded.resolved().unwrap_or(&self.nothing)
    }

    fn find_mentions(&self) -> Vec<Mention> {
        let grammar = self.grammar();
        let known = self.loaded.mentions().iter().filter(|_| !grammar.variables.is_empty());
        let mut mentions: BTreeMap<Span, MetaId> =
            known.map(|&(span, var)| (span, grammar.meta_of(var))).collect();
        // The compiler drops a rule that does not parse, so the names in one are looked up here.
        for fault in self.loaded.diagnostics.iter().filter(|fault| fault.check == Check::Syntax) {
            let text = &self.files[fault.span.file].text;
            let atoms = text.item_at(fault.span.start as usize).into_iter().flat_map(Item::tokens);
            for name in atoms.flat_map(|atom| atom.names(&text.plain)) {
                if let Some(meta) = self.metanotion_called(&text.plain[name.clone()]) {
                    mentions.entry(Span::new(fault.span.file, name)).or_insert(meta);
                }
            }
        }
        mentions.into_iter().map(|(span, meta)| Mention { span, meta }).collect()
    }

    fn metanotion_called(&self, name: &str) -> Option<MetaId> {
        let exactly = |name: &str| self.grammar().metanotions.iter().find(|(_, meta)| meta.name == name);
        exactly(name).or_else(|| exactly(stem(name))).map(|(meta, _)| meta)
    }

    /// The rules whose heads a member can match.
    pub fn heads(&self, call: CallId) -> &[RuleId] {
        let find = || {
            let analysis = Analysis::new(self.grammar());
            self.grammar().calls.ids().map(|call| analysis.heads(call).to_vec()).collect()
        };
        &self.heads.get_or_init(find)[call]
    }

    /// The members that can match a rule's head.
    pub fn askers(&self, rule: RuleId) -> impl Iterator<Item = CallId> {
        self.grammar().calls.ids().filter(move |&call| self.heads(call).contains(&rule))
    }

    /// The name in a metanotion's metarule. `EMPTY` has none, nor has a name that was never defined.
    pub fn metarule(&self, meta: MetaId) -> Option<Span> {
        let span = self.grammar().metanotions[meta].span;
        let item = self.item(span).filter(|item| item.kind == ItemKind::Metarule)?;
        item.left_side().any(|name| name.range == span.range()).then_some(span)
    }

    /// The rule, or the like, that a span starts in.
    pub fn item(&self, span: Span) -> Option<&Item> {
        self.files[span.file].text.item_at(span.start as usize)
    }

    pub fn text(&self, span: Span) -> &str {
        self.loaded.sources.text(span)
    }

    pub fn is_in_library(&self, file: FileId) -> bool {
        self.loaded.sources[file].library.is_some()
    }

    pub fn has_file(&self, path: &Path) -> bool {
        self.files.values().any(|file| file.path == path)
    }

    /// Where a span is, in terms that hold in every grammar.
    pub fn place(&self, span: Span) -> (&Path, Range<usize>) {
        (&self.files[span.file].path, span.range())
    }

    /// What is at an offset, once for each time that the file is in this grammar.
    pub fn targets(&self, path: &Path, offset: usize) -> Vec<Target> {
        let files = self.files.iter().filter(|(_, file)| file.path == path);
        files.filter_map(|(file, _)| self.target(file, offset as u32)).collect()
    }

    /// The member or the head that is at an offset, even if a metanotion is there too.
    pub fn notion_at(&self, file: FileId, offset: u32) -> Option<Target> {
        let holds = |span: Span| span.file == file && (span.start..=span.end).contains(&offset);
        let grammar = self.grammar();
        let member = grammar.calls.iter().find(|(_, call)| holds(call.notion.span));
        let head = || grammar.rules.iter().find(|(_, rule)| holds(rule.head.span));
        member.map(|(call, _)| Target::Member(call)).or_else(|| head().map(|(rule, _)| Target::Head(rule)))
    }

    fn target(&self, file: FileId, offset: u32) -> Option<Target> {
        let holds = |span: Span| span.file == file && (span.start..=span.end).contains(&offset);
        // Between two names that are run together, the cursor is on the second.
        let mention = self.mentions.iter().rfind(|mention| holds(mention.span));
        let inclusion = || self.loaded.tree.includes.iter().find(|include| holds(include.span));
        mention
            .map(|&mention| Target::Metanotion(mention))
            .or_else(|| self.notion_at(file, offset))
            .or_else(|| inclusion().map(|include| Target::Inclusion(include.file)))
    }
}
