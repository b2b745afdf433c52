//! Parses the Rust around a grammar.

use std::iter::Peekable;

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

use crate::syntax::string_value;

pub struct Invocation {
    /// Whether `#[test]` entries are wanted.
    pub tests: bool,
    /// The path of the runtime.
    pub runtime: TokenStream,
    pub modules: Vec<Module>,
}

pub struct Module {
    pub attributes: TokenStream,
    pub visibility: TokenStream,
    pub name: Ident,
    pub body: Body,
}

pub enum Body {
    Inline(Group),
    File(String, Span),
}

type Tokens = Peekable<std::vec::IntoIter<TokenTree>>;
type Parsed<T> = Result<T, (Span, String)>;

pub fn parse(input: TokenStream) -> Parsed<Invocation> {
    let mut tokens: Tokens = flatten(input).into_iter().peekable();
    let tests = tokens.next_if(|token| is_punct(token, '!')).is_none();
    let runtime = tokens.by_ref().take_while(|token| !is_punct(token, ';')).collect();
    let mut modules = vec![module(&mut tokens)?];
    while tokens.peek().is_some() {
        modules.push(module(&mut tokens)?);
    }
    Ok(Invocation { tests, runtime, modules })
}

/// Opens the invisible groups that `macro_rules!` puts around its fragments.
fn flatten(tokens: TokenStream) -> Vec<TokenTree> {
    let open = |token| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => flatten(group.stream()),
        token => vec![token],
    };
    tokens.into_iter().flat_map(open).collect()
}

fn module(tokens: &mut Tokens) -> Parsed<Module> {
    let mut attributes = TokenStream::new();
    while let Some(hash) = tokens.next_if(|token| is_punct(token, '#')) {
        let brackets = tokens.next_if(|token| is_group(token, Delimiter::Bracket));
        attributes.extend([hash, brackets.ok_or_else(|| expected(tokens.next(), "`[`"))?]);
    }
    let mut visibility = TokenStream::new();
    if let Some(public) = tokens.next_if(|token| is_word(token, "pub")) {
        visibility
            .extend([public].into_iter().chain(tokens.next_if(|it| is_group(it, Delimiter::Parenthesis))));
    }
    tokens.next_if(|token| is_word(token, "mod")).ok_or_else(|| expected(tokens.next(), "`mod`"))?;
    let name = match tokens.next() {
        Some(TokenTree::Ident(name)) => name,
        other => return Err(expected(other, "the module's name")),
    };
    let body = match tokens.next() {
        Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace => Body::Inline(group),
        Some(equals) if is_punct(&equals, '=') => {
            let literal = tokens.next();
            let path =
                literal.as_ref().and_then(|it| Some(Body::File(string_value(&it.to_string())?, it.span())));
            path.ok_or_else(|| expected(literal, "the path of a grammar file, as a string literal"))?
        }
        other => return Err(expected(other, "`{` or `=`")),
    };
    tokens.next_if(|token| is_punct(token, ';'));
    Ok(Module { attributes, visibility, name, body })
}

fn expected(found: Option<TokenTree>, what: &str) -> (Span, String) {
    let help = "help: write `pub mod name { rules }` or `pub mod name = \"file.wg\";`";
    (found.map_or_else(Span::call_site, |token| token.span()), format!("expected {what}\n{help}"))
}

fn is_punct(token: &TokenTree, sign: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == sign)
}

fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == word)
}

fn is_group(token: &TokenTree, delimiter: Delimiter) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == delimiter)
}
