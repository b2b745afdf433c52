//! The text of a grammar, and where each piece of it was written.

mod encoding;
mod loader;

use std::ops::{Index, Range};
use std::path::{Path, PathBuf};

pub use encoding::{Undecodable, Unreadable, decode, read};
pub use loader::{Disk, Loader, Overlay, folded};

use crate::index::{Table, id};

id! {
    /// A grammar file, or the tokens of an inline grammar.
    FileId
}

impl FileId {
    /// The source that includes all the others.
    pub const FIRST: Self = Self(0);
}

/// A range of one source, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(file: FileId, range: Range<usize>) -> Self {
        Self { file, start: range.start as u32, end: range.end as u32 }
    }

    /// From the start of this span to the end of a later one.
    pub fn to(self, last: Self) -> Self {
        Self { end: last.end, ..self }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A place as a person would look it up. Lines and columns count from 1, and columns count characters.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Place {
    /// As the grammar's author named it, so that generated code is the same in every checkout.
    pub file: String,
    pub line: u32,
    pub column: u32,
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// Ties an offset in a source's text to a line and column.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Anchor {
    pub offset: u32,
    pub line: u32,
    pub column: u32,
}

#[derive(Debug)]
pub struct Source {
    /// As the grammar's author named it.
    pub name: String,
    /// Where it was read from, if it is a file.
    pub path: Option<PathBuf>,
    /// Each line ends in a bare line feed.
    pub text: String,
    /// Whether the text was spelt out from the tokens of a macro call.
    pub inline: bool,
    /// The name of its module, if it is one of the library's.
    pub library: Option<&'static str>,
    /// The path in the `use` that included it.
    pub included_at: Option<Span>,
    /// One for each line of a file, or for each token of an inline grammar.
    anchors: Vec<Anchor>,
}

impl Source {
    pub(crate) fn new(name: &str, text: &str) -> Self {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text).replace("\r\n", "\n").replace('\r', "\n");
        let starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at as u32 + 1));
        let anchors = starts.zip(1..).map(|(offset, line)| Anchor { offset, line, column: 1 }).collect();
        Self {
            name: name.to_owned(),
            path: None,
            text,
            inline: false,
            library: None,
            included_at: None,
            anchors,
        }
    }

    pub(crate) fn from_tokens(name: String, text: String, anchors: Vec<Anchor>) -> Self {
        Self { name, path: None, text, inline: true, library: None, included_at: None, anchors }
    }

    /// The index of the line, or of the inline token, that holds an offset.
    pub(crate) fn anchor_at(&self, offset: u32) -> usize {
        self.anchors.partition_point(|anchor| anchor.offset <= offset).saturating_sub(1)
    }
}

/// Every source of one grammar.
#[derive(Debug, Default)]
pub struct Sources(Table<FileId, Source>);

impl Sources {
    pub(crate) fn add(&mut self, source: Source) -> FileId {
        self.0.push(source)
    }

    pub fn ids(&self) -> impl Iterator<Item = FileId> + use<> {
        self.0.ids()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Source> {
        self.0.values()
    }

    pub fn text(&self, span: Span) -> &str {
        &self[span.file].text[span.range()]
    }

    /// Where a span starts.
    pub fn place(&self, span: Span) -> Place {
        let source = &self[span.file];
        let start = Anchor { offset: 0, line: 1, column: 1 };
        let anchor = source.anchors.get(source.anchor_at(span.start)).unwrap_or(&start);
        let before = source.text.get(anchor.offset as usize..span.start as usize).unwrap_or_default();
        let column = anchor.column + before.chars().count() as u32;
        Place { file: source.name.clone(), line: anchor.line, column }
    }
}

impl Index<FileId> for Sources {
    type Output = Source;

    fn index(&self, file: FileId) -> &Source {
        &self.0[file]
    }
}

/// The folder that a file is in.
pub(crate) fn folder(file: &Path) -> PathBuf {
    file.parent().unwrap_or(file).to_owned()
}
