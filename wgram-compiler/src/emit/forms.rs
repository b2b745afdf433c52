//! What the runtime is told about forms and automata.

use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::number;
use crate::analysis::{Automaton, LanguageId};
use crate::forms::{FormId, Shape, Symbol, is_wrapper};
use crate::index::Id;
use crate::ir::Program;

pub fn automaton_name(language: LanguageId) -> Ident {
    format_ident!("AUTOMATON_{}", language.index())
}

/// The longest run of each mark that can come next. Others can have `otherwise`.
pub fn room(runs: &[(char, u64)], otherwise: u64) -> TokenStream {
    let ranges = runs.chunk_by(|one, next| one.0 as u32 + 1 == next.0 as u32 && one.1 == next.1);
    let ranges = ranges.map(|range| (range[0].0, range[range.len() - 1].0, range[0].1));
    let ranges =
        ranges.chain((otherwise > 0).then_some(('\0', char::MAX, otherwise))).map(|(first, last, run)| {
            let run = if run == u64::MAX { quote!(u64::MAX) } else { number(run).into_token_stream() };
            quote!((#first, #last, #run))
        });
    quote!(&[#(#ranges),*])
}

pub fn automaton(automaton: &Automaton) -> TokenStream {
    let states = automaton.states().map(|state| {
        let edges = automaton.edges(state).iter().map(|edge| {
            let (first, last, to) = (edge.first, edge.last, number(edge.to));
            quote!((#first, #last, #to))
        });
        let accepts = automaton.accepts(state);
        quote!((#accepts, &[#(#edges),*]))
    });
    quote!(&[#(#states),*])
}

pub fn form(program: &Program, id: FormId, automata: &mut BTreeSet<LanguageId>) -> TokenStream {
    let (form, room) = (&program.forms[id], room(&program.rooms[id], u64::MAX));
    let mut automaton = || {
        automata.insert(form.language);
        automaton_name(form.language)
    };
    let symbols = |symbols: &Vec<Symbol>| {
        let symbols = symbols.iter().map(|symbol| match symbol {
            Symbol::Word(word) => quote!(rt::Symbol::Word(#word)),
            Symbol::Field(form) => {
                let form = number(form.index());
                quote!(rt::Symbol::Field(#form))
            }
        });
        quote!(&[#(#symbols),*])
    };
    match &form.shape {
        Shape::Tally(tally) => {
            let (mark, automaton) = (tally.mark, automaton());
            quote!(rt::Form::Tally { mark: #mark, automaton: #automaton, room: #room })
        }
        Shape::Finite(values) => {
            let mut values: Vec<_> = values.iter().collect();
            values.sort_by_key(|value| value.number);
            let values = values.into_iter().map(|value| {
                let (number, words) = (number(value.number), &value.words);
                quote!((#number, &[#(#words),*]))
            });
            quote!(rt::Form::Finite(&[#(#values),*]))
        }
        Shape::List { element, nullable } => {
            let (packed, element) =
                (matches!(program.forms[*element].shape, Shape::Finite(_)), number(element.index()));
            quote!(rt::Form::List { element: #element, nullable: #nullable, packed: #packed })
        }
        Shape::Tree(variants) if is_wrapper(variants) => {
            let symbols = symbols(&variants[0]);
            quote!(rt::Form::Wrapper(#symbols))
        }
        Shape::Tree(variants) => {
            let variants = variants.iter().map(symbols);
            quote!(rt::Form::Tree(&[#(#variants),*]))
        }
        // It is never parsed: its usual form is.
        Shape::Text { spelt: true, .. } => quote!(rt::Form::Text { automaton: &[], syntax: None, room: &[] }),
        Shape::Text { syntax, .. } => {
            let syntax =
                syntax.map(|form| number(form.index())).map_or(quote!(None), |form| quote!(Some(#form)));
            let automaton = automaton();
            quote!(rt::Form::Text { automaton: #automaton, syntax: #syntax, room: #room })
        }
    }
}
