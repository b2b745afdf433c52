//! Numbers the sections and the rules, as the Algol 68 Report does.
//!
//! Each heading begins a section, and so does each included file. In a section, metarules are lettered from `A`
//! and hyperrules from `a`, so `2.1c` is the third hyperrule of section 2.1.

use std::collections::BTreeMap;
use std::path::Path;

use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd};
use wgram_compiler::Loaded;
use wgram_compiler::source::{FileId, Span};
use wgram_format::concrete::{Item, ItemKind, Role};

use crate::blocks::{Block, blocks};

pub const MARKDOWN: Options = Options::ENABLE_TABLES.union(Options::ENABLE_STRIKETHROUGH);

/// An index into [`Outline::sections`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SectionId(pub usize);

/// An index into [`Outline::rules`]. Their order is that of the page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Anchor(pub usize);

#[derive(Default)]
pub struct Outline {
    pub title: String,
    pub sections: Vec<Section>,
    pub rules: Vec<Shown>,
    pub parts: Vec<Part>,
    /// Each of `rules`, by its file and where it starts.
    starts: BTreeMap<(FileId, usize), Anchor>,
}

pub struct Section {
    /// As in `[2, 1]`.
    pub path: Vec<usize>,
    pub title: String,
    /// The file that it begins, if it does.
    pub file: Option<FileId>,
}

/// A rule, or anything else that is typeset as one.
pub struct Shown {
    pub file: FileId,
    pub item: Item,
    pub attributes: Vec<Item>,
    pub label: Label,
}

pub enum Label {
    /// `rank` counts the rules of its kind before it in its section.
    Lettered { section: SectionId, rank: usize, is_metarule: bool },
    /// An entry, or a file's attribute, goes by its name.
    Named(String),
}

/// What the page has, in order.
pub enum Part {
    Heading(SectionId),
    /// Markdown, and for each heading in it the section that it begins. The title of a file begins none.
    Prose(String, Vec<Option<SectionId>>),
    Remark(String),
    Rule(Anchor),
}

impl Outline {
    pub fn new(loaded: &Loaded) -> Self {
        let sources = &loaded.sources;
        let (library, own): (Vec<FileId>, Vec<FileId>) =
            sources.ids().partition(|&file| sources[file].library.is_some());
        let mut numberer = Numberer::default();
        own.into_iter().for_each(|file| numberer.file(loaded, file, Level::Chapter));
        if !library.is_empty() {
            numberer.begin_with_heading(Level::Chapter, "The library".to_owned(), None);
        }
        library.into_iter().for_each(|file| numberer.file(loaded, file, Level::Module));
        numberer.outline
    }

    /// What a span starts in.
    pub fn anchor(&self, span: Span) -> Option<Anchor> {
        let (&(file, _), &anchor) = self.starts.range(..=(span.file, span.start as usize)).next_back()?;
        let is_inside = file == span.file && span.end as usize <= self.rules[anchor.0].item.range().end;
        (is_inside && span.start < span.end).then_some(anchor)
    }

    /// What a link to it says after `#`.
    pub fn id(&self, anchor: Anchor) -> String {
        let Shown { item, label, .. } = &self.rules[anchor.0];
        match label {
            Label::Lettered { section, .. } => {
                format!("{}{}", self.sections[section.0].number(), label.letters())
            }
            Label::Named(name) if item.kind == ItemKind::Entry => format!("fn-{name}"),
            Label::Named(name) => format!("{name}-{}", anchor.0),
        }
    }
}

impl Section {
    pub fn number(&self) -> String {
        self.path.iter().map(usize::to_string).collect::<Vec<_>>().join(".")
    }
}

impl Label {
    /// After `z` come `aa` and `ab`.
    pub fn letters(&self) -> String {
        match *self {
            Self::Named(ref name) => name.clone(),
            Self::Lettered { rank, is_metarule, .. } => {
                let first = if is_metarule { b'A' } else { b'a' };
                let ranks: Vec<usize> =
                    std::iter::successors(Some(rank), |rank| (rank / 26).checked_sub(1)).collect();
                ranks.iter().rev().map(|rank| char::from(first + (rank % 26) as u8)).collect()
            }
        }
    }

    pub fn section(&self) -> Option<SectionId> {
        match *self {
            Self::Lettered { section, .. } => Some(section),
            Self::Named(_) => None,
        }
    }
}

/// How high a section is. The highest comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    /// An included file, or the whole library.
    Chapter,
    Module,
    Heading(HeadingLevel),
}

#[derive(Default)]
struct Numberer {
    outline: Outline,
    /// The levels of the sections that are open.
    open: Vec<Level>,
    metarules: usize,
    hyperrules: usize,
}

impl Numberer {
    fn file(&mut self, loaded: &Loaded, file: FileId, level: Level) {
        let source = &loaded.sources[file];
        let blocks = blocks(&source.text);
        let mut title = title(&blocks);
        let name = Path::new(&source.name).file_name().unwrap_or_default().to_string_lossy().into_owned();
        if file == FileId::FIRST {
            self.outline.title = title.clone().unwrap_or(name);
        } else {
            self.begin_with_heading(
                level,
                title.clone().unwrap_or(name) + &renames(loaded, file),
                Some(file),
            );
        }
        for block in blocks {
            let part = match block {
                Block::Prose(prose) => {
                    let headings = headings(&prose).into_iter();
                    let begin = |(level, text)| {
                        title.take().is_none().then(|| self.begin(Level::Heading(level), text, None))
                    };
                    let sections = headings.map(begin).collect();
                    Part::Prose(prose, sections)
                }
                Block::Remark(remark) => Part::Remark(remark),
                Block::Item { item, attributes } => {
                    let label = self.label(&item, &source.text);
                    let anchor = Anchor(self.outline.rules.len());
                    self.outline.starts.insert((file, item.range().start), anchor);
                    self.outline.rules.push(Shown { file, item, attributes, label });
                    Part::Rule(anchor)
                }
            };
            self.outline.parts.push(part);
        }
    }

    fn begin(&mut self, level: Level, title: String, file: Option<FileId>) -> SectionId {
        self.open.retain(|&open| open < level);
        self.open.push(level);
        let mut path = self.outline.sections.last().map_or(Vec::new(), |last| last.path.clone());
        path.resize(self.open.len(), 0);
        path[self.open.len() - 1] += 1;
        self.outline.sections.push(Section { path, title, file });
        self.metarules = 0;
        self.hyperrules = 0;
        SectionId(self.outline.sections.len() - 1)
    }

    /// Begins a section that has no heading in the prose.
    fn begin_with_heading(&mut self, level: Level, title: String, file: Option<FileId>) {
        let section = self.begin(level, title, file);
        self.outline.parts.push(Part::Heading(section));
    }

    /// For the rules before any heading.
    fn begin_first_section(&mut self) {
        // A comment just before the first rule is about that rule, unless it opens the file.
        let parts = &mut self.outline.parts;
        let is_opening = parts.len() == 1;
        let comment = parts.pop_if(|part| !is_opening && matches!(part, Part::Prose(..) | Part::Remark(_)));
        // At the lowest level, so that the author's first heading comes beside it and not under it.
        self.begin_with_heading(Level::Heading(HeadingLevel::H6), "Rules".to_owned(), None);
        self.outline.parts.extend(comment);
    }

    fn label(&mut self, item: &Item, text: &str) -> Label {
        if !matches!(item.kind, ItemKind::Metarule | ItemKind::Hyperrule) {
            let name = item.tokens().find(|atom| matches!(atom.role, Role::Function | Role::Attribute));
            return Label::Named(
                name.map_or("use", |name| name.text(text).trim_start_matches("r#")).to_owned(),
            );
        }
        if self.outline.sections.is_empty() {
            self.begin_first_section();
        }
        let is_metarule = item.kind == ItemKind::Metarule;
        let count = if is_metarule { &mut self.metarules } else { &mut self.hyperrules };
        *count += 1;
        Label::Lettered { section: SectionId(self.outline.sections.len() - 1), rank: *count - 1, is_metarule }
    }
}

/// As in ` [KEY = NAME]`, which tells one instance of a module from another.
fn renames(loaded: &Loaded, file: FileId) -> String {
    let first_use = loaded.tree.includes.iter().find(|include| include.file == file);
    let renames = first_use.into_iter().flat_map(|include| &include.renames);
    let renames: Vec<String> =
        renames.map(|rename| format!("{} = {}", rename.inner.text, rename.outer.text)).collect();
    if renames.is_empty() { String::new() } else { format!(" [{}]", renames.join(", ")) }
}

/// A file's first heading is its title if no other is as high, and no rule comes before it.
fn title(blocks: &[Block]) -> Option<String> {
    let mut found = Vec::new();
    for block in blocks {
        match block {
            Block::Prose(prose) => found.extend(headings(prose)),
            Block::Item { item, .. }
                if found.is_empty() && !matches!(item.kind, ItemKind::Attribute | ItemKind::Use) =>
            {
                return None;
            }
            _ => {}
        }
    }
    let ((level, text), others) = found.split_first()?;
    (*level == HeadingLevel::H1 && others.iter().all(|(other, _)| other > level)).then(|| text.clone())
}

/// The level and the plain text of each.
fn headings(markdown: &str) -> Vec<(HeadingLevel, String)> {
    let mut headings = Vec::new();
    let mut open: Option<(HeadingLevel, String)> = None;
    for event in Parser::new_ext(markdown, MARKDOWN) {
        match (event, &mut open) {
            (Event::Start(Tag::Heading { level, .. }), _) => open = Some((level, String::new())),
            (Event::End(TagEnd::Heading(_)), _) => headings.extend(open.take()),
            (Event::Text(more) | Event::Code(more) | Event::InlineHtml(more), Some((_, text))) => {
                text.push_str(&more)
            }
            (Event::SoftBreak | Event::HardBreak, Some((_, text))) => text.push(' '),
            _ => {}
        }
    }
    headings
}
