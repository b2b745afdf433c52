//! The static data that the runtime needs: how values are spelt, automata, and the words of messages.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::quote;

use super::forms::{automaton, automaton_name, form};
use super::number;
use crate::analysis::LanguageId;
use crate::grammar::{Grammar, Skip};
use crate::index::Id;
use crate::ir::Program;

use crate::ir::messages::{Alley, Asker, Blank};

pub fn definition(
    grammar: &Grammar,
    program: &Program,
    registers: usize,
    mut automata: BTreeSet<LanguageId>,
) -> TokenStream {
    let forms: Vec<TokenStream> = program.forms.ids().map(|id| form(program, id, &mut automata)).collect();
    let automata = automata.into_iter().map(|language| {
        let (name, states) = (automaton_name(language), automaton(&program.automata[language]));
        quote!(static #name: rt::Automaton = #states;)
    });
    let (registers, skip) = (number(registers), grammar.skip.as_ref().map_or(quote!(None), skip));
    let alleys = program.messages.alleys.all.values().map(alley);
    let askers = program.messages.askers.all.values().map(|Asker { rule, place }| {
        let (file, line, column) = (&place.file, number(place.line), number(place.column));
        quote!(rt::Asker { rule: #rule, file: #file, line: #line, column: #column })
    });
    let expectations = program.messages.expectations.all.values().map(|items| quote!(&[#(#items),*]));
    quote! {
        static DEFINITION: rt::Definition = rt::Definition {
            registers: #registers,
            forms: &[#(#forms),*],
            skip: #skip,
            alleys: &[#(#alleys),*],
            askers: &[#(#askers),*],
            expectations: &[#(#expectations),*],
        };
        #(#automata)*
    }
}

fn alley(Alley { blanks, misfit }: &Alley) -> TokenStream {
    let blanks = blanks.iter().map(|blank| match blank {
        Blank::Words(words) => quote!(rt::Blank::Words(#words)),
        Blank::Value(index, form) => {
            let (index, form) = (number(*index), number(form.index()));
            quote!(rt::Blank::Value(#index, #form))
        }
    });
    quote!(rt::Alley { notion: &[#(#blanks),*], misfit: #misfit })
}

fn skip(skip: &Skip) -> TokenStream {
    let numbers = |numbers: &Vec<u16>| {
        let numbers = numbers.iter().copied().map(number);
        quote!(&[#(#numbers),*])
    };
    let (classes, starts) = (numbers(&skip.classes), numbers(&skip.starts));
    let (next, matching) = (skip.next.iter().map(numbers), &skip.matching);
    quote!(Some(&rt::Skip { classes: #classes, starts: #starts, next: &[#(#next),*], matching: &[#(#matching),*] }))
}
