//! Identifiers that say where they came from.

use proc_macro2::Ident;
use quote::format_ident;

use crate::blocks::{BlockId, Blocks, FunctionId, Role};
use crate::hash::{Map, Set};
use crate::ir::Program;
use crate::ir::ops::{Kind, Local, ProcId};

const KEYWORDS: [&str; 51] = [
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "crate", "do", "dyn",
    "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let", "loop",
    "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return", "self", "static",
    "struct", "super", "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use", "virtual",
    "where", "while", "yield",
];
/// The names that generated code uses for itself.
const RESERVED: [&str; 17] = [
    "m", "rt", "run", "asker", "label", "found", "more", "next", "key", "heap", "first", "last", "search",
    "ends", "stop", "turn", "batch",
];
/// The machine's own labels come first. Generated code asserts that this is the runtime's number.
pub const FIRST_LABEL: u32 = 16;

pub fn is_keyword(name: &str) -> bool {
    KEYWORDS.binary_search(&name).is_ok()
}

/// The names of one Rust function's locals.
#[derive(Default)]
pub struct Names {
    locals: Map<Local, String>,
    taken: Set<String>,
    /// How many locals have each stem.
    counts: Map<String, usize>,
}

impl Names {
    pub fn local(&mut self, local: Local, blocks: &Blocks, program: &Program) -> &str {
        self.locals.entry(local).or_insert_with(|| {
            let info = &blocks.locals[local];
            let stem = match info.kind {
                _ if !info.name.is_empty() => &info.name,
                Kind::Value(form) => &program.forms[form].name,
                Kind::Place => "place",
                Kind::Position | Kind::Barrier | Kind::Cursor => "at",
            };
            let stem = snake_case(stem, 1);
            let is_register = stem.strip_prefix('r').is_some_and(|rest| rest.parse::<usize>().is_ok());
            let is_free = !is_register && !is_keyword(&stem) && !RESERVED.contains(&&*stem);
            let count = self.counts.entry(stem.clone()).or_default();
            *count += 1;
            let name = if *count == 1 && is_free { stem } else { format!("{stem}_{count}") };
            assert!(self.taken.insert(name.clone()), "a stem has no underscore, so names are distinct");
            name
        })
    }
}

/// The last `words` words of a text as an identifier.
fn snake_case(text: &str, words: usize) -> String {
    let all: Vec<&str> =
        text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|it| !it.is_empty()).collect();
    let name = all[all.len().saturating_sub(words)..].join("_").to_ascii_lowercase();
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) { name } else { format!("notion{name}") }
}

/// A procedure's first words, and its number.
pub fn procedure(id: ProcId, program: &Program) -> String {
    let words: Vec<&str> = program.procedures[id].title.split(' ').take(4).collect();
    let mut name = snake_case(&words.join(" "), 6);
    name.truncate(40);
    format!("{}_p{}", name.trim_end_matches('_'), id.0)
}

pub fn function(id: FunctionId, blocks: &Blocks, program: &Program) -> String {
    let function = &blocks.functions[id];
    let role = if function.looks_ahead { "_has_more" } else { "" };
    procedure(function.procedure, program) + role
}

pub fn block(id: BlockId, blocks: &Blocks, program: &Program) -> String {
    let block = &blocks.blocks[id];
    let stem = procedure(block.procedure, program);
    let role = match block.role {
        Role::Start => return stem,
        Role::Search => "search",
        Role::Rest => "rest",
        Role::AfterCall => "then",
        Role::AfterChoice => "or_else",
    };
    format!("{stem}_{role}_{}", number(id))
}

/// A block's label.
pub fn number(id: BlockId) -> u32 {
    FIRST_LABEL + id.0
}

/// The constant that has the label of an entry's procedure.
pub fn label(id: ProcId, program: &Program) -> Ident {
    format_ident!("{}", procedure(id, program).to_uppercase())
}
