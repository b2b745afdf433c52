//! `wgram generate`.

use std::io::Write;
use std::path::PathBuf;

use serde_json::json;
use wgram_compiler::analysis::{Analysis, SYMBOL};
use wgram_compiler::diagnostic::Check::{FreeMetanotions, UndeterminedMetanotions};
use wgram_compiler::grammar::{
    Call, Entry, Grammar, Hypernotion, Item, Member, Outcome, Owner, VarId, Variable,
};
use wgram_compiler::source::{FileId, Place, Span};
use wgram_reference::interpreter::Interpreter;
use wgram_reference::words::{Typed, Words, lex};
use wgram_testing::generate::Sentences;

use crate::command::check::accept_despite;
use crate::command::console::Console;
use crate::command::options::{Format, LimitOptions};
use crate::command::report::{Failure, Reporter, Status};

#[derive(clap::Args)]
pub struct Arguments {
    /// The grammar
    pub file: PathBuf,
    /// A notion. Each metanotion in it takes all its values
    pub notion: String,
    /// Stop after so many sentences
    #[arg(long, value_name = "N")]
    pub count: Option<usize>,
    /// How to print each sentence
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
    #[command(flatten)]
    pub limits: LimitOptions,
}

/// The analysis takes a notion mark by mark, and is made for those that people write.
const LONGEST_RUN: usize = 10_000;

pub fn generate(options: &Arguments, console: &mut Console) -> Result<(), Failure> {
    let mut grammar = accept_despite(&options.file, |found| {
        matches!(found.check, FreeMetanotions | UndeterminedMetanotions)
    })?;
    let notion = hypernotion(&mut grammar, &options.notion)?;
    let entry = add_entry(&mut grammar, notion);
    let analysis = Analysis::new(&grammar);
    let (interpreter, words) = (&Interpreter::new(&analysis), &Words::new(&grammar));
    let mut sentences = Sentences::new(interpreter, entry, (&options.limits).into(), console);
    for index in 0..options.count.unwrap_or(usize::MAX) {
        let sentence = match sentences.next() {
            Some(found) => found.map_err(|stop| Reporter { interpreter, words, entry }.failure(stop))?,
            None if index > 0 => break,
            None => {
                return Err(Failure::new(Status::Failed, format!("`{}` has no sentences", options.notion)));
            }
        };
        match options.format {
            Format::Text => {
                writeln!(sentences.observer, "{}", sentence.replace('\n', "\\n").replace('\r', "\\r"))?
            }
            Format::Json => writeln!(sentences.observer, "{}", json!({ "result": [&*sentence] }))?,
        }
    }
    Ok(())
}

fn nowhere() -> Span {
    Span::new(FileId::FIRST, 0..0)
}

fn hypernotion(grammar: &mut Grammar, text: &str) -> Result<Hypernotion, Failure> {
    let mut items = Vec::new();
    let mut starts_word = Vec::new();
    let (mut pieces, mut after_blank) = (lex(text).into_iter().peekable(), true);
    while let Some(piece) = pieces.next() {
        let item = match piece {
            Typed::Blank => None,
            Typed::Times(times) => {
                let (Some(Item::Mark(mark)), ..=LONGEST_RUN) = (items.pop(), times) else {
                    let message =
                        format!("`^` must follow a mark, and repeat it at most {LONGEST_RUN} times");
                    return Err(Failure::new(Status::Failed, message));
                };
                items.extend(std::iter::repeat_n(Item::Mark(mark), times));
                starts_word.resize(items.len(), false);
                None
            }
            Typed::Bare(capital) if capital.is_ascii_uppercase() => {
                let mut name = capital.to_string();
                for is_part in [char::is_ascii_uppercase, char::is_ascii_digit] {
                    while let Some(Typed::Bare(more)) =
                        pieces.next_if(|it| matches!(it, Typed::Bare(it) if is_part(it)))
                    {
                        name.push(more);
                    }
                }
                if name == "EMPTY" { None } else { Some(Item::Var(variable(grammar, name)?)) }
            }
            Typed::Bare(mark) | Typed::Quoted(mark) => Some(Item::Mark(mark)),
        };
        items.extend(item);
        starts_word.extend(item.map(|_| after_blank));
        after_blank = !matches!(item, Some(Item::Mark(_)));
    }
    Ok(Hypernotion { items, starts_word, span: nowhere() })
}

fn variable(grammar: &mut Grammar, name: String) -> Result<VarId, Failure> {
    if let Some((var, _)) = grammar.variables.iter().find(|(_, variable)| variable.name == name) {
        return Ok(var);
    }
    let named =
        |name: &str| grammar.metanotions.iter().find(|(_, meta)| meta.name == name).map(|(meta, _)| meta);
    match named(&name).or_else(|| named(name.trim_end_matches(|last: char| last.is_ascii_digit()))) {
        Some(meta) => Ok(grammar.variables.push(Variable { name, meta })),
        None => Err(Failure::new(Status::Failed, format!("the grammar has no metanotion `{name}`"))),
    }
}

/// Makes the notion the one member of a new entry, so that it is analysed like any other.
fn add_entry(grammar: &mut Grammar, notion: Hypernotion) -> usize {
    let entry = grammar.entries.len();
    let symbol: Vec<Item> = SYMBOL.chars().map(Item::Mark).collect();
    let before_symbol = notion.items.strip_suffix(&symbol[..]);
    let only_variables = |items: &[Item]| items.iter().all(|item| matches!(item, Item::Var(_)));
    let symbolic = only_variables(before_symbol.unwrap_or(&notion.items))
        || before_symbol.is_some() && notion.variables().next().is_none();
    let is_member = !notion.items.is_empty();
    let call = Call::new(notion, symbolic, Owner::Entry(entry), Place::default());
    let members = Vec::from_iter(is_member.then(|| Member::Call(grammar.calls.push(call))));
    grammar.entries.push(Entry { result: Outcome::Text, ..Entry::new("", nowhere(), members) });
    entry
}
