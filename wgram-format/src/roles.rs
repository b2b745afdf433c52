//! What each token of an item is for. No word is reserved, so that depends on where it stands.

use wgram_compiler::syntax::{Kind, Token, split};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Comments,
    Attribute,
    Use,
    Metarule,
    Hyperrule,
    Entry,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Comment,
    /// A part of `G)` or `(h12)`.
    Label,
    /// Letters and digits in a notion: marks, metanotions or both.
    Word,
    /// Any other mark of a notion that needs no quotes, a hyphen, or the `^` of a repetition.
    Sign,
    /// A mark in single quotes.
    Quoted,
    /// A string.
    Text,
    /// Such as `pub`, `not`, `rust` and the `!` that commits.
    Keyword,
    /// The name of an attribute or of a check.
    Attribute,
    /// The `#` or `!` that opens an attribute.
    Hash,
    /// A part of `std::name`.
    Module,
    /// A Rust type or path.
    Rust,
    /// An entry's name.
    Function,
    /// The name of a text that an entry is given.
    Parameter,
    /// `->`, `<-`, `=` or `...`, outside a notion.
    Operator,
    Colon,
    DoubleColon,
    Semicolon,
    Comma,
    FullStop,
    OpenBracket,
    CloseBracket,
    /// As punctuation. In a notion it is a mark.
    OpenParenthesis,
    CloseParenthesis,
    /// What the lexer refuses.
    Stray,
}

impl Role {
    pub fn is_in_notion(self) -> bool {
        matches!(self, Self::Word | Self::Sign | Self::Quoted)
    }

    /// Whether it ends a side of a rule, an alternative or a member.
    pub fn is_separator(self) -> bool {
        matches!(self, Self::Colon | Self::DoubleColon | Self::Semicolon | Self::Comma | Self::FullStop)
    }
}

/// The kind of an item, and a role for each of its tokens, of which the first `label` are its label.
/// `is_test` says whether `#[test]` stands before it.
pub fn assign(tokens: &[Token], label: usize, is_test: bool) -> (ItemKind, Vec<Role>) {
    let mut roles = vec![Role::Label; label];
    let tokens = &tokens[label..];
    let kind = kind(tokens, is_test);
    match kind {
        ItemKind::Attribute => attribute(tokens, &mut roles),
        ItemKind::Use => inclusion(tokens, &mut roles),
        ItemKind::Entry => {
            let is_past_signature = |token: &Token| token.is(':') || token.is('.');
            let (left, right) =
                tokens.split_at(tokens.iter().position(is_past_signature).unwrap_or(tokens.len()));
            signature(left, &mut roles);
            rule(right, true, &mut roles);
        }
        _ => rule(tokens, false, &mut roles),
    }
    assert_eq!(roles.len(), label + tokens.len(), "each token has one role");
    (kind, roles)
}

fn kind(tokens: &[Token], is_test: bool) -> ItemKind {
    match tokens {
        [hash, ..] if hash.is('#') => ItemKind::Attribute,
        _ if split::starts_use(tokens) => ItemKind::Use,
        [word, ..] if is_test && word.is_word("fn") => ItemKind::Entry,
        [_, Token { kind: Kind::DoubleColon, .. }, ..] => ItemKind::Metarule,
        _ if split::starts_entry(tokens) => ItemKind::Entry,
        _ => ItemKind::Hyperrule,
    }
}

/// The role of a token in a notion, or between notions.
fn in_notation(token: &Token) -> Role {
    match token.kind {
        Kind::Word(_) | Kind::RawWord(_) => Role::Word,
        Kind::Quoted(_) => Role::Quoted,
        Kind::Text(_) => Role::Text,
        Kind::Rust(_) => Role::Rust,
        Kind::Ellipsis => Role::Operator,
        Kind::DoubleColon => Role::DoubleColon,
        Kind::Sign(':') => Role::Colon,
        Kind::Sign(';') => Role::Semicolon,
        Kind::Sign(',') => Role::Comma,
        Kind::Sign('.') => Role::FullStop,
        Kind::Sign('[') => Role::OpenBracket,
        Kind::Sign(']') => Role::CloseBracket,
        Kind::Sign('!') => Role::Keyword,
        Kind::Sign(_) | Kind::Dash(_) | Kind::LeftArrow | Kind::RightArrow => Role::Sign,
        Kind::Bad(_) | Kind::End => Role::Stray,
    }
}

/// The role of a token where the notation borrows Rust's punctuation.
fn in_rust(token: &Token) -> Role {
    match token.kind {
        Kind::Sign('(') => Role::OpenParenthesis,
        Kind::Sign(')') => Role::CloseParenthesis,
        Kind::Sign('=') | Kind::RightArrow => Role::Operator,
        _ => in_notation(token),
    }
}

fn attribute(tokens: &[Token], roles: &mut Vec<Role>) {
    let equals = tokens.iter().position(|token| token.is('=')).map_or(tokens.len(), |at| at + 1);
    let (name, value) = tokens.split_at(equals);
    roles.extend(name.iter().map(|token| match token.kind {
        Kind::Sign('#' | '!') => Role::Hash,
        Kind::Word(_) => Role::Attribute,
        _ => in_rust(token),
    }));
    roles.extend(value.iter().map(in_notation));
}

fn inclusion(tokens: &[Token], roles: &mut Vec<Role>) {
    let is_in_path = |token: &&Token| matches!(token.kind, Kind::Word(_) | Kind::DoubleColon);
    let path = tokens[1..].iter().take_while(is_in_path).count();
    roles.push(Role::Keyword);
    roles.extend(std::iter::repeat_n(Role::Module, path));
    roles.extend(tokens[1 + path..].iter().map(in_rust));
}

fn signature(tokens: &[Token], roles: &mut Vec<Role>) {
    let name = tokens.iter().position(|token| token.is_word("fn")).map_or(0, |at| at + 1);
    roles.extend(tokens.iter().enumerate().map(|(at, token)| match &token.kind {
        Kind::Word(_) if at < name => Role::Keyword,
        Kind::Word(_) | Kind::RawWord(_) if at == name => Role::Function,
        Kind::Word(word) if word == "String" => Role::Rust,
        Kind::Word(word) | Kind::RawWord(word) if !word.starts_with(char::is_uppercase) => Role::Parameter,
        _ => in_rust(token),
    }));
}

fn rule(tokens: &[Token], is_entry: bool, roles: &mut Vec<Role>) {
    let mut rest = tokens;
    while let [token, after @ ..] = rest {
        let before = roles.len();
        let starts_member =
            roles.last().is_some_and(|role| role.is_separator() || *role == Role::OpenBracket);
        let opens = after.first().is_some_and(|next| next.is('['));
        let holds_rust = after.get(1).is_some_and(|inside| matches!(inside.kind, Kind::Rust(_)));
        match token.word().filter(|_| starts_member) {
            Some(word) if opens && (word == "chars" || holds_rust) => {
                let inside = after.iter().take_while(|token| !token.is(']'));
                roles.push(Role::Keyword);
                roles.extend(inside.map(in_rust));
            }
            Some("not" | "error") if opens => roles.push(Role::Keyword),
            Some("error") if is_at_place(after) => roles.extend([Role::Keyword; 2]),
            _ if is_entry && token.kind == Kind::LeftArrow => {
                roles.push(Role::Operator);
                let is_name = |next: &&Token| matches!(next.kind, Kind::Word(_) | Kind::RawWord(_));
                roles.extend(after.first().filter(is_name).map(|_| Role::Parameter));
            }
            _ => roles.push(in_notation(token)),
        }
        rest = &rest[roles.len() - before..];
    }
}

/// Whether the tokens after `error` are `at PLACE [`.
fn is_at_place(tokens: &[Token]) -> bool {
    matches!(tokens, [at, _, open, ..] if at.is_word("at") && open.is('['))
}
