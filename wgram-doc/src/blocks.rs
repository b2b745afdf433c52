//! Cuts a file into what the page shows: prose, remarks and rules.

use wgram_compiler::source::FileId;
use wgram_compiler::syntax::lex;
use wgram_format::concrete::{self, Item, ItemKind, Role};

pub enum Block {
    /// Doc comments, as Markdown.
    Prose(String),
    /// Other comments that have lines to themselves, as plain text.
    Remark(String),
    /// A rule, an entry, a `use` or a file's attribute.
    Item { item: Item, attributes: Vec<Item> },
}

pub fn blocks(text: &str) -> Vec<Block> {
    let mut cutter = Cutter { text, blocks: Vec::new(), end: 0, was_for_file: false };
    let mut attributes = Vec::new();
    for mut item in concrete::items(text) {
        let is_own_block = |comment: &str| item.kind == ItemKind::Comments || doc_text(comment).is_some();
        let comments =
            item.atoms.iter().take_while(|atom| atom.role == Role::Comment && is_own_block(atom.text(text)));
        let count = comments.count();
        item.atoms.drain(..count).for_each(|comment| cutter.comment(comment.range));
        let is_for_next_rule = item.kind == ItemKind::Attribute
            && item.tokens().filter(|atom| atom.role == Role::Hash).count() == 1;
        if is_for_next_rule {
            attributes.push(item);
        } else if item.kind != ItemKind::Comments {
            cutter.blocks.push(Block::Item { item, attributes: std::mem::take(&mut attributes) });
        }
    }
    for block in &mut cutter.blocks {
        if let Block::Prose(text) | Block::Remark(text) = block {
            *text = unindent(text);
        }
    }
    cutter.blocks
}

struct Cutter<'a> {
    text: &'a str,
    blocks: Vec<Block>,
    /// Where the last comment ends.
    end: usize,
    /// Whether it was a `//!`.
    was_for_file: bool,
}

impl Cutter<'_> {
    fn comment(&mut self, range: std::ops::Range<usize>) {
        let is_apart = self.text[self.end..range.start].matches('\n').count() > 1;
        let gap = if is_apart { "\n\n" } else { "\n" };
        self.end = range.end;
        let comment = &self.text[range];
        let is_for_file = comment.starts_with("//!");
        let is_alike = std::mem::replace(&mut self.was_for_file, is_for_file) == is_for_file;
        match (doc_text(comment), self.blocks.last_mut()) {
            (Some(doc), Some(Block::Prose(prose))) if is_alike => prose.extend([gap, &doc]),
            (Some(doc), _) => self.blocks.push(Block::Prose(doc)),
            (None, Some(Block::Remark(remark))) if !is_apart => remark.extend([gap, remark_text(comment)]),
            (None, _) => self.blocks.push(Block::Remark(remark_text(comment).to_owned())),
        }
    }
}

/// None unless the compiler takes the comment for documentation.
fn doc_text(comment: &str) -> Option<String> {
    let mut lexed = lex(FileId::FIRST, &format!("{comment}\nrule"));
    let doc = lexed.docs.pop().or_else(|| lexed.tokens.pop()?.docs.pop())?;
    Some(if comment.starts_with("/*") { without_stars(&doc) } else { doc })
}

/// Takes off the `*` that may begin each later line of a block comment.
fn without_stars(comment: &str) -> String {
    let mut lines = comment.trim_end().lines();
    let first = lines.next();
    let later: Option<Vec<&str>> = lines.map(|line| line.trim_start().strip_prefix('*')).collect();
    later.map_or_else(
        || comment.to_owned(),
        |later| first.into_iter().chain(later).collect::<Vec<_>>().join("\n"),
    )
}

/// A comment without its signs.
pub fn remark_text(comment: &str) -> &str {
    let between = |open, close| comment.strip_prefix(open)?.strip_suffix(close);
    comment
        .strip_prefix("//")
        .or_else(|| between("/*", "*/"))
        .or_else(|| between("{", "}"))
        .unwrap_or(comment)
}

/// Takes off the blanks that all lines begin with, which Markdown would give a meaning.
fn unindent(text: &str) -> String {
    let indent = |line: &str| line.len() - line.trim_start_matches(' ').len();
    let shared = text.lines().filter(|line| !line.trim().is_empty()).map(indent).min().unwrap_or(0);
    text.lines().map(|line| &line[indent(line).min(shared)..]).collect::<Vec<_>>().join("\n")
}
