//! The white space of one item, which the passes adjust.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::concrete::{Item, ItemKind, Role};

const INDENT: usize = 4;

pub struct Layout<'a> {
    pub kind: ItemKind,
    /// One for each atom. The first begins a line.
    pub pieces: Vec<Piece<'a>>,
}

/// An atom, and the white space before it.
pub struct Piece<'a> {
    pub text: &'a str,
    /// Where it was in the file.
    pub offset: usize,
    pub role: Role,
    /// How many brackets are open around it.
    pub depth: usize,
    pub start: Start,
    /// The blanks before it, if it goes on a line.
    pub blanks: usize,
    /// The blanks before it, if it begins a line.
    pub indent: usize,
    /// The blanks that the author put before it, if there was no other white space.
    pub written_blanks: usize,
}

/// Where a piece starts, after the one before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Start {
    SameLine,
    NextLine,
    /// After an empty line.
    NextParagraph,
}

impl<'a> Layout<'a> {
    /// With the author's line breaks, and otherwise the least white space.
    pub fn of_items(items: &[Item], text: &'a str) -> Vec<Self> {
        let mut end = 0;
        items.iter().map(|item| Self::new(item, text, &mut end)).collect()
    }

    /// `end` is where the last atom ended.
    fn new(item: &Item, text: &'a str, end: &mut usize) -> Self {
        let mut pieces = Vec::new();
        let mut depth: usize = 0;
        for (at, atom) in item.atoms.iter().enumerate() {
            let gap = &text[*end..atom.range.start];
            *end = atom.range.end;
            let start = match gap.matches('\n').count() {
                0 if at > 0 => Start::SameLine,
                0 | 1 => Start::NextLine,
                _ => Start::NextParagraph,
            };
            depth = depth.saturating_sub(usize::from(atom.role == Role::CloseBracket));
            pieces.push(Piece {
                text: atom.text(text),
                offset: atom.range.start,
                role: atom.role,
                depth,
                start,
                blanks: usize::from(at > 0 && atom.follows_blank(&item.atoms[at - 1])),
                indent: 0,
                written_blanks: if gap.bytes().all(|byte| byte == b' ') { gap.len() } else { 0 },
            });
            depth += usize::from(atom.role == Role::OpenBracket);
        }
        Self { kind: item.kind, pieces }
    }

    /// The index of the `:` or `::` between the sides of a rule.
    pub fn colon(&self) -> Option<usize> {
        self.pieces.iter().position(|piece| matches!(piece.role, Role::Colon | Role::DoubleColon))
    }

    /// The pieces of each line.
    pub fn lines(&self) -> Vec<Range<usize>> {
        let mut start = 0;
        let lines = self.pieces.chunk_by(|_, next| !next.begins_line()).map(|line| {
            start += line.len();
            start - line.len()..start
        });
        lines.collect()
    }

    /// The column after so many pieces.
    pub fn column_after(&self, count: usize) -> usize {
        self.pieces[..count].iter().fold(0, |column, piece| piece.advance(column))
    }

    /// Works out how far each piece is indented if it begins a line. Call it once the left side is laid out.
    pub fn indent(&mut self) {
        let colon = self.colon();
        let margin = match colon {
            Some(colon) if self.is_hanging(colon) => self.column_after(colon + 1) + 1,
            _ => INDENT,
        };
        // The role of the last token but for labels.
        let mut before: Option<Role> = None;
        for (at, piece) in self.pieces.iter_mut().enumerate() {
            let is_in_body = colon.is_some_and(|colon| at > colon);
            piece.indent = match before {
                None => 0,
                Some(_) if colon.is_none() => INDENT * piece.depth,
                Some(_) if !is_in_body => 2 * INDENT,
                Some(role) if role.is_separator() || role == Role::OpenBracket => {
                    margin + INDENT * piece.depth
                }
                Some(_) if piece.role == Role::CloseBracket => margin + INDENT * piece.depth,
                Some(_) => margin + INDENT * (piece.depth + 1),
            };
            if !matches!(piece.role, Role::Comment | Role::Label) {
                before = Some(piece.role);
            }
        }
    }

    /// Whether the later lines of the right side stand under its start, as in a metarule.
    fn is_hanging(&self, colon: usize) -> bool {
        let starts_at_once = |first: &Piece| !first.begins_line() && !first.is_line_comment();
        self.kind == ItemKind::Metarule && self.pieces.get(colon + 1).is_some_and(starts_at_once)
    }
}

impl Piece<'_> {
    pub fn begins_line(&self) -> bool {
        self.start != Start::SameLine
    }

    pub fn is_line_comment(&self) -> bool {
        self.role == Role::Comment && self.text.starts_with("//")
    }

    /// The column where it starts, given the one after the piece before it.
    pub fn column(&self, before: usize) -> usize {
        if self.begins_line() { self.indent } else { before + self.blanks }
    }

    /// The column after it, given the one after the piece before it.
    pub fn advance(&self, before: usize) -> usize {
        match self.text.rsplit_once('\n') {
            Some((_, last_line)) => last_line.width(),
            None => self.column(before) + self.text.width(),
        }
    }
}
