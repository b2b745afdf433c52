//! A file as it was written: every token and comment, each with its role, grouped by rule.
//!
//! The compiler's tree drops comments, labels and whatever does not parse. This keeps them, for the tools that
//! show or rewrite text. It rests on the compiler's own lexer, and accepts any text.

use std::ops::Range;

use wgram_compiler::source::FileId;
use wgram_compiler::syntax::{lex, split};

use crate::roles;
pub use crate::roles::{ItemKind, Role};

/// A rule, an attribute or a `use`, with the comments on its lines; or a line of comments alone.
#[derive(Clone, Debug)]
pub struct Item {
    pub kind: ItemKind,
    /// Never empty.
    pub atoms: Vec<Atom>,
}

/// A token or a comment.
#[derive(Clone, Debug)]
pub struct Atom {
    pub range: Range<usize>,
    pub role: Role,
}

/// The items of a text whose lines end in bare line feeds.
pub fn items(text: &str) -> Vec<Item> {
    let lexed = lex(FileId::FIRST, text);
    let mut comments = lexed.comments.iter().map(|span| span.range()).peekable();
    let mut grouper = Grouper { text, items: Vec::new(), end: 0 };
    let mut rest = &lexed.tokens[..];
    let mut is_test = false;
    while !rest.is_empty() {
        let mut length = split::rule_length(rest);
        let mut label = split::label_length(&rest[..length]);
        if label == length {
            // A label alone is on the attribute after it, or else it is a head.
            match rest.get(length) {
                Some(_) => length += split::rule_length(&rest[length..]),
                None => label = 0,
            }
        }
        let (tokens, after) = rest.split_at(length);
        rest = after;
        let (kind, roles) = roles::assign(tokens, label, is_test);
        is_test =
            kind == ItemKind::Attribute && (is_test || tokens.iter().any(|token| token.is_word("test")));
        for (at, (token, role)) in tokens.iter().zip(roles).enumerate() {
            let range = token.span.range();
            while let Some(comment) = comments.next_if(|comment| comment.start < range.start) {
                grouper.comment(comment, at > 0);
            }
            if at == 0 {
                grouper.begin(kind, range.start);
            }
            grouper.push(range, role);
        }
    }
    comments.for_each(|comment| grouper.comment(comment, false));
    grouper.items
}

struct Grouper<'a> {
    text: &'a str,
    items: Vec<Item>,
    /// Where the last atom ends.
    end: usize,
}

impl Grouper<'_> {
    fn shares_line(&self, start: usize) -> bool {
        !self.items.is_empty() && !self.text[self.end..start].contains('\n')
    }

    fn begin(&mut self, kind: ItemKind, start: usize) {
        let shares_line = self.shares_line(start);
        match self.items.last_mut() {
            Some(last) if last.kind == ItemKind::Comments && shares_line => last.kind = kind,
            _ => self.items.push(Item { kind, atoms: Vec::new() }),
        }
    }

    fn comment(&mut self, range: Range<usize>, is_in_rule: bool) {
        // As in `: {..} :`, which is one token.
        if range.start < self.end {
            return;
        }
        if !is_in_rule && !self.shares_line(range.start) {
            self.begin(ItemKind::Comments, range.start);
        }
        self.push(range, Role::Comment);
    }

    fn push(&mut self, range: Range<usize>, role: Role) {
        self.end = range.end;
        self.items.last_mut().expect("an item was begun").atoms.push(Atom { range, role });
    }
}

impl Item {
    /// Its atoms but for comments.
    pub fn tokens(&self) -> impl DoubleEndedIterator<Item = &Atom> + Clone {
        self.atoms.iter().filter(|atom| atom.role != Role::Comment)
    }

    /// From its first token to its last. For comments alone, all of them.
    pub fn range(&self) -> Range<usize> {
        let first = self.tokens().next().unwrap_or(&self.atoms[0]);
        let last = self.tokens().next_back().unwrap_or(&self.atoms[self.atoms.len() - 1]);
        first.range.start..last.range.end
    }

    /// The tokens between the label and the colon.
    pub fn left_side(&self) -> impl Iterator<Item = &Atom> + Clone {
        let tokens = self.tokens().skip_while(|atom| atom.role == Role::Label);
        tokens.take_while(|atom| !matches!(atom.role, Role::Colon | Role::DoubleColon | Role::FullStop))
    }
}

impl Atom {
    pub fn text<'a>(&self, text: &'a str) -> &'a str {
        &text[self.range.clone()]
    }

    /// Whether it is in one word of a notion with the atom before it. Lining up goes by words.
    pub fn continues(&self, before: &Atom) -> bool {
        self.role.is_in_notion() && before.role.is_in_notion() && before.range.end == self.range.start
    }

    /// Whether a blank belongs between the atom before it and this one.
    pub fn follows_blank(&self, before: &Atom) -> bool {
        use Role::*;
        match (before.role, self.role) {
            (_, Comment) => true,
            (Colon | DoubleColon | Semicolon | Comma, Semicolon | Comma | FullStop) => true,
            (_, Colon | Semicolon | Comma | FullStop | CloseBracket | CloseParenthesis) => false,
            (Comment, _) => true,
            (OpenBracket | OpenParenthesis | Hash, _) | (Label, Label) | (Module, Module) => false,
            (before, OpenParenthesis) => before == Operator,
            _ => !self.continues(before),
        }
    }

    /// The runs of capitals in a word, each with its digits. One may be several metanotions, run together.
    pub fn names(&self, text: &str) -> Vec<Range<usize>> {
        let mut names: Vec<Range<usize>> = Vec::new();
        if self.role != Role::Word {
            return names;
        }
        let mut in_digits = false;
        for (at, character) in self.text(text).char_indices() {
            let start = self.range.start + at;
            let end = start + character.len_utf8();
            let is_capital = character.is_ascii_uppercase();
            match names.last_mut().filter(|name| name.end == start) {
                Some(name) if character.is_numeric() || is_capital && !in_digits => name.end = end,
                _ if is_capital => names.push(start..end),
                _ => {}
            }
            in_digits = character.is_numeric();
        }
        names
    }
}

/// Atoms on one line, with blanks where they belong.
pub fn spell<'a>(atoms: impl IntoIterator<Item = &'a Atom>, text: &str) -> String {
    let mut spelt = String::new();
    let mut before = None;
    for atom in atoms {
        if before.replace(atom).is_some_and(|before| atom.follows_blank(before)) {
            spelt.push(' ');
        }
        spelt.push_str(atom.text(text));
    }
    spelt
}

/// The item that holds an offset, or ends at it.
pub fn item_at(items: &[Item], offset: usize) -> Option<&Item> {
    let after = items.partition_point(|item| item.atoms[0].range.start <= offset);
    items[..after].last().filter(|item| offset <= item.atoms[item.atoms.len() - 1].range.end)
}
