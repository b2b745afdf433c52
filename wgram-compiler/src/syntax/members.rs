//! Parses the right sides of hyperrules and entries.

use super::cursor::{Cursor, Parsed, did_you_mean};
use super::notion::{metanotion, notion, unexpected};
use super::rust;
use super::token::Kind;
use super::tree::{Member, Name, Parameter, Reach};
use crate::diagnostic::{Diagnostic, nearest};
use crate::limits;
use crate::source::Span;

/// What a list of members stands in.
pub enum Within<'a> {
    Rule,
    Entry(&'a [Parameter]),
    /// A `#[test]`, with the texts that it has read so far.
    Test(&'a mut Vec<(String, Span)>),
}

/// The right side of a hyperrule.
pub fn alternatives(cursor: &mut Cursor, in_library: bool) -> Parsed<Vec<Vec<Member>>> {
    let mut alternatives = Vec::new();
    loop {
        alternatives.push(Members::new(cursor, Within::Rule, in_library).list(0)?);
        match cursor.peek().kind {
            Kind::Sign(';') => cursor.bump(),
            Kind::Sign('.') | Kind::End => return Ok(alternatives),
            _ => return Err(unexpected(cursor, "`,`, `;` or `.`")),
        };
    }
}

/// The right side of an entry.
pub fn of_entry(cursor: &mut Cursor, within: Within) -> Parsed<Vec<Member>> {
    let members = Members::new(cursor, within, false).list(0)?;
    match cursor.peek().kind {
        Kind::Sign('.') | Kind::End => Ok(members),
        Kind::Sign(';') => Err(cursor.expected_with("`,` or `.`", |fault| {
            fault.help("an entry has one alternative: move these into a hyperrule")
        })),
        _ => Err(unexpected(cursor, "`,` or `.`")),
    }
}

/// Parses the members of one alternative or entry.
struct Members<'a, 'tokens, 'entry> {
    cursor: &'a mut Cursor<'tokens>,
    within: Within<'entry>,
    in_library: bool,
    count: usize,
    /// The `!`, once it has been passed.
    commit: Option<Span>,
}

impl<'a, 'tokens, 'entry> Members<'a, 'tokens, 'entry> {
    fn new(cursor: &'a mut Cursor<'tokens>, within: Within<'entry>, in_library: bool) -> Self {
        Members { cursor, within, in_library, count: 0, commit: None }
    }

    fn in_entry(&self) -> bool {
        !matches!(self.within, Within::Rule)
    }

    /// `depth` is how many brackets are open.
    fn list(&mut self, depth: usize) -> Parsed<Vec<Member>> {
        let mut members = Vec::new();
        loop {
            self.count += 1;
            if self.count > limits::ALTERNATIVE_MEMBERS {
                let span = self.cursor.peek().span;
                let limit = limits::ALTERNATIVE_MEMBERS;
                return Err(Diagnostic::too_large(span, "this alternative", limit, "members").into());
            }
            let mut member = self.member(depth)?;
            if self.in_entry() && self.cursor.eat_kind(&Kind::LeftArrow) {
                member = Member::Read { member: Box::new(member), text: self.text(depth)? };
            }
            members.push(member);
            if !self.cursor.eat(',') {
                return Ok(members);
            }
        }
    }

    fn member(&mut self, depth: usize) -> Parsed<Member> {
        match self.cursor.rest() {
            [word, open, ..] if word.is_word("not") && open.is('[') => {
                let keyword = self.cursor.bump();
                let members = self.bracketed(keyword, depth)?;
                Ok(Member::Not(members, keyword.to(self.cursor.previous)))
            }
            [word, open, ..] if word.is_word("error") && open.is('[') => self.error(false, depth),
            [word, at, _, open, ..] if word.is_word("error") && at.is_word("at") && open.is('[') => {
                self.error(true, depth)
            }
            [first, ..] if first.is('!') => self.commit(depth),
            [first, ..] if matches!(first.kind, Kind::Text(_)) => {
                self.cursor.string("a terminal").map(|(text, span)| Member::Terminal(text, span))
            }
            [word, open, ..] if open.is('[') => match word.word().and_then(Reach::from_keyword) {
                Some(reach) => rust::call(self.cursor, reach, self.in_library).map(Member::Rust),
                None => self.notion(),
            },
            _ => self.notion(),
        }
    }

    fn notion(&mut self) -> Parsed<Member> {
        let in_entry = self.in_entry();
        notion(self.cursor, in_entry).map(Member::Notion)
    }

    fn error(&mut self, has_place: bool, depth: usize) -> Parsed<Member> {
        let keyword = self.cursor.bump();
        let mut at = None;
        if has_place {
            self.cursor.bump();
            at = Some(metanotion(self.cursor, "a metanotion that holds a place")?);
        }
        let members = self.bracketed(keyword, depth)?;
        Ok(Member::Error { members, at, span: keyword.to(self.cursor.previous) })
    }

    fn bracketed(&mut self, keyword: Span, depth: usize) -> Parsed<Vec<Member>> {
        let open = self.cursor.bump();
        if depth == limits::NESTING {
            let limit = limits::NESTING;
            return Err(Diagnostic::too_large(keyword, "this member", limit, "levels of brackets").into());
        }
        let members = self.list(depth + 1)?;
        match self.cursor.peek().kind {
            Kind::Sign(']') => {
                self.cursor.bump();
                Ok(members)
            }
            Kind::Sign('.' | ';') | Kind::End => Err(self.cursor.expected_with("`,` or `]`", |fault| {
                fault.related(open, "this is still open").note("brackets hold members, but no alternatives")
            })),
            _ => Err(unexpected(self.cursor, "`,` or `]`")),
        }
    }

    fn commit(&mut self, depth: usize) -> Parsed<Member> {
        let span = self.cursor.bump();
        let fault = if self.in_entry() {
            Diagnostic::syntax(span, "an entry cannot commit").help("move these members into a hyperrule")
        } else if depth > 0 {
            Diagnostic::syntax(span, "a `!` cannot stand inside brackets")
                .note("only the first derivation of the members in brackets is used anyway")
        } else if let Some(first) = self.commit.replace(span) {
            Diagnostic::syntax(span, "an alternative commits only once").related(first, "it commits here")
        } else {
            return Ok(Member::Commit(span));
        };
        Err(fault.into())
    }

    /// What stands after `<-`, as the index of a parameter.
    fn text(&mut self, depth: usize) -> Parsed<usize> {
        if depth > 0 {
            let fault = Diagnostic::syntax(self.cursor.previous, "a text cannot be read inside brackets");
            return Err(fault
                .help("put `<-` after the closing bracket, or move the brackets into a rule")
                .into());
        }
        match &mut self.within {
            Within::Rule => unreachable!("in a rule, `<-` is a mark and a hyphen"),
            Within::Entry(parameters) => named_text(self.cursor, parameters),
            Within::Test(texts) => {
                texts.push(self.cursor.string("the text to read, in a string")?);
                Ok(texts.len() - 1)
            }
        }
    }
}

fn named_text(cursor: &mut Cursor, parameters: &[Parameter]) -> Parsed<usize> {
    let word = match cursor.peek().kind.clone() {
        Kind::Word(word) | Kind::RawWord(word) => word,
        Kind::Text(_) => {
            let help = "only a `#[test]` reads a string: an entry's texts are its parameters";
            return Err(cursor.expected_with("the name of a text", |fault| fault.help(help)));
        }
        _ => return Err(cursor.expected("the name of a text")),
    };
    let span = cursor.bump();
    let texts = parameters.iter().enumerate().filter_map(|(index, parameter)| match parameter {
        Parameter::Text(Name { text, .. }) => Some((index, text.as_str())),
        Parameter::Notion(_) => None,
    });
    if let Some((index, _)) = texts.clone().find(|&(_, name)| name == word) {
        return Ok(index);
    }
    let fault = Diagnostic::syntax(span, format!("this entry has no text called `{word}`"));
    Err(Box::new(match nearest(&word, texts.map(|(_, name)| name)) {
        Some(nearest) => did_you_mean(fault, nearest),
        None => fault.help("a text is a parameter whose name is in lower case"),
    }))
}
