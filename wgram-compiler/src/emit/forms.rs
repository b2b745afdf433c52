//! What the runtime is told about forms and automata.

use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::number;
use super::typed::user_type;
use crate::analysis::{Automaton, LanguageId};
use crate::forms::{FormId, Landmark, Room, Shape, Symbol, code, is_packed, is_wrapper, rust_code};
use crate::index::Id;
use crate::ir::Program;

pub fn automaton_name(language: LanguageId) -> Ident {
    format_ident!("AUTOMATON_{}", language.index())
}

/// What can come next in a text.
pub fn room(room: &Room) -> TokenStream {
    let landmark = room.landmark.map_or(quote!(None), |Landmark { mark, count, runs_before }| {
        let [count, runs_before] = [count, runs_before].map(number);
        quote!(Some(rt::Landmark { mark: #mark, count: #count, runs_before: #runs_before }))
    });
    let ranges = room.ranges().into_iter().map(|(first, last, run)| {
        let [first, last] = [first, last].map(number);
        let run = if run == u64::MAX { quote!(u64::MAX) } else { number(run).into_token_stream() };
        quote!((#first, #last, rt::Ahead { run: #run, landmark: #landmark }))
    });
    quote!(&[#(#ranges),*])
}

pub fn automaton(automaton: &Automaton) -> TokenStream {
    let states = automaton.states().map(|state| {
        let edges = automaton.transitions(state).iter().map(|step| {
            let [first, last, to] = [code(step.first), code(step.last), step.to].map(number);
            quote!((#first, #last, #to))
        });
        let accepts = automaton.accepts(state);
        quote!((#accepts, &[#(#edges),*]))
    });
    quote!(&[#(#states),*])
}

pub fn form(program: &Program, id: FormId, automata: &mut BTreeSet<LanguageId>) -> TokenStream {
    let form = &program.forms[id];
    let room = room(&program.rooms[id]);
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
            let mark = tally.mark;
            let automaton = automaton();
            quote!(rt::Form::Tally { mark: #mark, automaton: #automaton, room: #room })
        }
        Shape::Finite(values) => {
            let mut values: Vec<_> = values.iter().collect();
            values.sort_by_key(|value| value.number);
            let values = values.into_iter().map(|value| {
                let number = number(value.number);
                let words = &value.words;
                quote!((#number, &[#(#words),*]))
            });
            quote!(rt::Form::Finite(&[#(#values),*]))
        }
        Shape::Chars(_) => {
            let automaton = automaton();
            quote!(rt::Form::Chars(#automaton))
        }
        Shape::Rust(rust_type, index) => {
            let code = number(rust_code(*index));
            let kind = format_ident!("{}", rust_type.kind());
            let type_id = user_type(*index);
            let user_type = if rust_type.in_library { quote!(None) } else { quote!(Some(#type_id)) };
            quote!(rt::Form::Rust { code: #code, kind: rt::MarkKind::#kind, user_type: #user_type })
        }
        Shape::List { element, nullable } => {
            let packed = is_packed(&program.forms, id);
            let element = number(element.index());
            quote!(rt::Form::List { element: #element, nullable: #nullable, packed: #packed })
        }
        Shape::Tree(variants) if is_wrapper(variants) => {
            let symbols = symbols(&variants[0]);
            quote!(rt::Form::Wrapper(#symbols))
        }
        Shape::Tree(variants) => {
            let variants = form.tags.iter().zip(variants.iter().map(symbols)).map(|(&tag, symbols)| {
                let tag = number(tag);
                quote!(rt::Variant { tag: #tag, symbols: #symbols })
            });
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
