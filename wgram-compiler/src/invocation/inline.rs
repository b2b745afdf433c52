//! Spells an inline grammar's tokens out as text, for the lexer that files have.
//!
//! That undoes what Rust's lexer did, such as taking `1.` for a number. Positions only lay the text out, for
//! the sake of messages: it means the same when an editor gives none.

use proc_macro2::{Delimiter, Group, LineColumn, Spacing, Span, TokenTree};

use crate::source::{Anchor, Source};

pub struct Spelt {
    pub source: Source,
    /// One for each of the source's anchors.
    pub spans: Vec<Span>,
    /// A token in the file that the grammar is in. Its braces may come from a macro in another.
    pub home: Span,
}

pub fn spell(grammar: &Group) -> Spelt {
    let mut speller = Speller { text: String::new(), anchors: Vec::new(), spans: Vec::new(), joint: false };
    let mut included = None;
    let mut open = vec![(grammar.stream().into_iter(), None)];
    while let Some((tokens, close)) = open.last_mut() {
        match tokens.next() {
            Some(TokenTree::Group(group)) => {
                let signs = match group.delimiter() {
                    Delimiter::Brace => continue,
                    Delimiter::None => None,
                    Delimiter::Parenthesis => Some(("(", ")")),
                    Delimiter::Bracket => Some(("[", "]")),
                };
                signs.inspect(|(sign, _)| speller.push(sign, group.span_open()));
                open.push((group.stream().into_iter(), signs.map(|(_, sign)| (sign, group.span_close()))));
            }
            Some(TokenTree::Punct(punct)) => {
                speller.push(&punct.to_string(), punct.span());
                // No two tokens may join to start a comment.
                speller.joint = punct.spacing() == Spacing::Joint && punct.as_char() != '/';
            }
            Some(token) => {
                let is_path = matches!(token, TokenTree::Literal(_)) && speller.text.ends_with("use");
                included = included.or(is_path.then(|| token.span()));
                speller.push(&token.to_string(), token.span());
            }
            None => {
                close.inspect(|&(sign, span)| speller.push(sign, span));
                open.pop();
            }
        }
    }
    let home = included.or(speller.spans.first().copied()).unwrap_or(grammar.span());
    // Only the file's own name, as the rest of its path differs from one checkout to the next.
    let path = home.file();
    let name = path.rsplit(['/', '\\']).next().unwrap_or_default().to_owned();
    Spelt { source: Source::from_tokens(name, speller.text, speller.anchors), spans: speller.spans, home }
}

struct Speller {
    text: String,
    anchors: Vec<Anchor>,
    spans: Vec<Span>,
    /// Whether the last token is part of an operator that goes on.
    joint: bool,
}

impl Speller {
    fn push(&mut self, token: &str, span: Span) {
        let LineColumn { line, column } = span.start();
        if std::mem::take(&mut self.joint) {
        } else if self.anchors.last().is_some_and(|last| last.line == line as u32) {
            self.text.push(' ');
        } else {
            self.text.push('\n');
            self.text.extend(std::iter::repeat_n(' ', column));
        }
        self.anchors.push(Anchor {
            offset: self.text.len() as u32,
            line: line as u32,
            column: column as u32 + 1,
        });
        self.spans.push(span);
        self.text.push_str(token);
    }
}
