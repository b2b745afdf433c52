//! Semantic tokens. They need nothing but the file's tokens, so they never wait for a check.

use std::ops::Range;

use lsp_types::{Position, SemanticToken, SemanticTokens, SemanticTokensLegend, SemanticTokensParams};
use wgram_format::concrete::{Atom, Item, ItemKind, Role};

use super::cursor;
use crate::text::Text;
use crate::workspace::Workspace;

/// In the order of [`TYPES`].
#[derive(Clone, Copy)]
enum Type {
    Comment,
    Keyword,
    String,
    Operator,
    Metanotion,
    Function,
    Parameter,
    Attribute,
    Module,
    Rust,
}

const TYPES: [&str; 10] = [
    "comment",
    "keyword",
    "string",
    "operator",
    "type",
    "function",
    "parameter",
    "decorator",
    "namespace",
    "macro",
];

pub fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend::new(TYPES.map(String::from).into(), vec!["definition".to_owned()])
}

pub fn tokens(workspace: &Workspace, parameters: SemanticTokensParams) -> Option<SemanticTokens> {
    let text = cursor::file(workspace, &parameters.text_document.uri)?.text;
    let mut encoder = Encoder { text: &text, last: Position::new(0, 0), data: Vec::new() };
    text.items().iter().for_each(|item| encoder.item(item));
    Some(SemanticTokens::new(None, encoder.data))
}

struct Encoder<'a> {
    text: &'a Text,
    /// Where the last token starts.
    last: Position,
    data: Vec<SemanticToken>,
}

impl Encoder<'_> {
    fn item(&mut self, item: &Item) {
        let left_side_end = item.left_side().last().map_or(0, |atom| atom.range.end);
        for atom in &item.atoms {
            let kind = match atom.role {
                Role::Word => {
                    self.word(atom, Some(item.kind).filter(|_| atom.range.end <= left_side_end));
                    continue;
                }
                Role::Comment | Role::Label => Type::Comment,
                Role::Keyword => Type::Keyword,
                Role::Text | Role::Quoted => Type::String,
                Role::Operator | Role::Colon | Role::DoubleColon => Type::Operator,
                Role::Function => Type::Function,
                Role::Parameter => Type::Parameter,
                Role::Attribute | Role::Hash => Type::Attribute,
                Role::Module => Type::Module,
                Role::Rust => Type::Rust,
                _ => continue,
            };
            self.push(atom.range.clone(), kind, atom.role == Role::Function);
        }
    }

    /// The marks of a head stand out, and those of a member are left plain.
    fn word(&mut self, word: &Atom, left_of: Option<ItemKind>) {
        let is_in_head = left_of == Some(ItemKind::Hyperrule);
        let mut marks = word.range.start;
        for name in word.names(&self.text.plain) {
            if is_in_head {
                self.push(marks..name.start, Type::Function, true);
            }
            marks = name.end;
            self.push(name, Type::Metanotion, left_of == Some(ItemKind::Metarule));
        }
        if is_in_head {
            self.push(marks..word.range.end, Type::Function, true);
        }
    }

    /// One token for each line, as not every client takes more.
    fn push(&mut self, range: Range<usize>, kind: Type, is_definition: bool) {
        let mut offset = range.start;
        for line in self.text.plain[range].split('\n') {
            let lsp_types::Range { start, end } = self.text.range(offset..offset + line.len());
            offset += line.len() + 1;
            if line.is_empty() {
                continue;
            }
            let from = if start.line == self.last.line { self.last.character } else { 0 };
            self.data.push(SemanticToken {
                delta_line: start.line - self.last.line,
                delta_start: start.character - from,
                length: end.character - start.character,
                token_type: kind as u32,
                token_modifiers_bitset: is_definition.into(),
            });
            self.last = start;
        }
    }
}
