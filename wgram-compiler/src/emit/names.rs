//! Identifiers that say where they came from.

use proc_macro2::{Ident, Span, TokenStream};
use quote::format_ident;

use crate::hash::{Map, Set};
use crate::index::Id;
use crate::ir::Program;
use crate::ir::ops::{Kind, Local};
use crate::ir::procedure::ProcId;

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else enum extern \
    false final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static \
    struct super trait true try type typeof unsafe unsized use virtual where while yield";
/// The names that generated code uses for itself.
const RESERVED: [&str; 15] = [
    "m", "rt", "run", "asker", "label", "from", "found", "more", "next", "key", "heap", "first", "last",
    "search", "ends",
];

pub fn is_keyword(name: &str) -> bool {
    KEYWORDS.split(' ').any(|keyword| keyword == name)
}

/// The names of one procedure's locals and block labels.
#[derive(Default)]
pub struct Names {
    locals: Map<Local, Ident>,
    taken: Set<String>,
    scopes: usize,
}

impl Names {
    pub fn local(&mut self, local: Local, program: &Program) -> Ident {
        let name = self.locals.entry(local).or_insert_with(|| {
            let info = &program.locals[local];
            let stem = match info.kind {
                _ if !info.name.is_empty() => &info.name,
                Kind::Value(form) => &program.forms[form].name,
                Kind::Place => "place",
                Kind::Position | Kind::Barrier | Kind::Cursor => "at",
            };
            let stem = snake_case(stem, 1);
            let is_register = stem.strip_prefix('r').is_some_and(|rest| rest.parse::<usize>().is_ok());
            let bare =
                (!is_register && !is_keyword(&stem) && !RESERVED.contains(&&*stem)).then(|| stem.clone());
            let mut names = bare.into_iter().chain((2..).map(|count| format!("{stem}_{count}")));
            format_ident!("{}", names.find(|name| self.taken.insert(name.clone())).unwrap_or_default())
        });
        name.clone()
    }

    /// A new label for a block or a loop.
    pub fn scope(&mut self, stem: &str) -> TokenStream {
        use proc_macro2::{Punct, Spacing, TokenTree};
        self.scopes += 1;
        let name = Ident::new(&format!("{stem}_{}", self.scopes), Span::call_site());
        [TokenTree::from(Punct::new('\'', Spacing::Joint)), name.into()].into_iter().collect()
    }
}

/// The last `words` words of a text as an identifier.
fn snake_case(text: &str, words: usize) -> String {
    let all: Vec<&str> =
        text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|it| !it.is_empty()).collect();
    let name = all[all.len().saturating_sub(words)..].join("_").to_lowercase();
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) { name } else { format!("notion{name}") }
}

/// A procedure's first words, and its number.
fn stem(id: ProcId, program: &Program) -> String {
    let words: Vec<&str> = program.procedures[id].title.split(' ').take(4).collect();
    let name: String = snake_case(&words.join(" "), 6).chars().take(40).collect();
    format!("{}_p{}", name.trim_end_matches('_'), id.index())
}

pub fn function(id: ProcId, program: &Program) -> Ident {
    format_ident!("{}", stem(id, program))
}

/// The function that says whether a later clause applies.
pub fn rivals(id: ProcId, program: &Program) -> Ident {
    format_ident!("{}_has_more", stem(id, program))
}

pub fn label(id: ProcId, program: &Program) -> Ident {
    format_ident!("{}", stem(id, program).to_uppercase())
}

pub fn register(index: usize) -> Ident {
    format_ident!("r{index}")
}
