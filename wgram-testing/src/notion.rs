//! A notion that someone has typed, as a member of the grammar.

use wgram_compiler::analysis::SYMBOL;
use wgram_compiler::grammar::{
    Call, Entry, Grammar, Hypernotion, Item, Member, Outcome, Owner, VarId, Variable,
};
use wgram_compiler::source::{FileId, Place, Span};
use wgram_reference::words::{Typed, lex};

/// The analysis takes a notion mark by mark, and is made for those that people write.
const LONGEST_RUN: usize = 10_000;

/// Makes the notion the one member of a new entry, so that it is analysed like any other. Returns the entry's
/// index, or what is wrong with the notion.
pub fn add_entry(grammar: &mut Grammar, text: &str) -> Result<usize, String> {
    let notion = hypernotion(grammar, text)?;
    let entry = grammar.entries.len();
    let member = if notion.items.is_empty() {
        Member::Terminal(String::new(), nowhere())
    } else {
        let symbolic = is_symbolic(&notion.items);
        let call = Call::new(notion, symbolic, Owner::Entry(entry), Place::default());
        Member::Call(grammar.calls.push(call))
    };
    grammar.entries.push(Entry { result: Outcome::Text, ..Entry::new("", nowhere(), vec![member]) });
    Ok(entry)
}

fn nowhere() -> Span {
    Span::new(FileId::FIRST, 0..0)
}

fn is_symbolic(items: &[Item]) -> bool {
    let symbol: Vec<Item> = SYMBOL.chars().map(Item::Mark).collect();
    let before_symbol = items.strip_suffix(&symbol[..]);
    let is_variable = |item: &Item| matches!(item, Item::Var(_));
    let is_plain_symbol = before_symbol.is_some() && !items.iter().any(is_variable);
    is_plain_symbol || before_symbol.unwrap_or(items).iter().all(is_variable)
}

fn hypernotion(grammar: &mut Grammar, text: &str) -> Result<Hypernotion, String> {
    let mut items = Vec::new();
    let mut starts_word = Vec::new();
    let mut pieces = lex(text).into_iter().peekable();
    let mut after_blank = true;
    while let Some(piece) = pieces.next() {
        let item = match piece {
            Typed::Blank => None,
            Typed::Times(times) => {
                let (Some(Item::Mark(mark)), ..=LONGEST_RUN) = (items.pop(), times) else {
                    return Err(format!("`^` must follow a mark, and repeat it at most {LONGEST_RUN} times"));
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

fn variable(grammar: &mut Grammar, name: String) -> Result<VarId, String> {
    let named = |name: &str| grammar.metanotions.iter().find(|(_, it)| it.name == name).map(|(meta, _)| meta);
    let Some(meta) =
        named(&name).or_else(|| named(name.trim_end_matches(|last: char| last.is_ascii_digit())))
    else {
        return Err(format!("the grammar has no metanotion `{name}`"));
    };
    let existing = grammar.variables.iter().find(|(_, it)| it.name == name && it.meta == meta);
    Ok(existing.map(|(var, _)| var).unwrap_or_else(|| grammar.variables.push(Variable { name, meta })))
}
