//! The public functions of a grammar.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::{names, number};
use crate::forms::Shape;
use crate::grammar::{Entry, Grammar, Outcome, Parameter};
use crate::index::Id;
use crate::ir::{EntryPoint, Program};

/// The functions, and the descriptions that they give to the runtime.
pub fn entries(grammar: &Grammar, program: &Program, runtime: &TokenStream) -> (TokenStream, TokenStream) {
    let entries =
        grammar.entries.iter().zip(&program.entries).enumerate().map(|(index, (entry, planned))| {
            let name = format_ident!("ENTRY_{index}");
            (
                function(grammar, program, (entry, planned), &name, runtime),
                description(grammar, program, (entry, planned), &name),
            )
        });
    entries.unzip()
}

fn parameter_name<'g>(grammar: &'g Grammar, parameter: &'g Parameter) -> &'g str {
    match parameter {
        Parameter::Notion(var) => &grammar.variables[*var].name,
        Parameter::Text(name) => name,
    }
}

fn function(
    grammar: &Grammar,
    program: &Program,
    (entry, planned): (&Entry, &EntryPoint),
    description: &Ident,
    rt: &TokenStream,
) -> TokenStream {
    let mut taken = Vec::new();
    let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
    for (parameter, form) in entry.parameters.iter().zip(&planned.parameters) {
        let mut name = parameter_name(grammar, parameter).to_lowercase();
        while taken.contains(&name) || names::is_keyword(&name) {
            name.push('_');
        }
        let ident = Ident::new(&name, Span::call_site());
        taken.push(name);
        if let Some(form) = *form {
            let is_tally = matches!(program.forms[form].shape, Shape::Tally(_));
            parameters.push(quote!(#ident: impl #rt::Marks<'a, #is_tally>));
            arguments.push(quote!(#rt::Marks::argument(#ident)));
        } else {
            parameters.push(quote!(#ident: &'a ::core::primitive::str));
            arguments.push(quote!(#rt::Argument::Written(#ident)));
        }
    }
    let (result, convert) = match &entry.result {
        Outcome::Text => (quote!(::std::string::String), quote!(#rt::Found::text)),
        Outcome::Notions(results) if results.is_empty() => (quote!(()), quote!(::core::mem::drop)),
        Outcome::Notions(results) if results.len() == 1 => (quote!(#rt::Notion), quote!(#rt::Found::notion)),
        Outcome::Notions(results) => {
            let (types, names) = (
                results.iter().map(|_| quote!(#rt::Notion)),
                (0..results.len()).map(|it| format_ident!("notion_{it}")),
            );
            let names: Vec<Ident> = names.collect();
            (quote!((#(#types),*)), quote!(|found| { let [#(#names),*] = found.notions(); (#(#names),*) }))
        }
    };
    let name = if names::is_keyword(&entry.name) { Ident::new_raw } else { Ident::new }(
        &entry.name,
        Span::call_site(),
    );
    let visibility: TokenStream = entry.visibility.parse().unwrap_or_default();
    let fallback = [format!(" The grammar's entry `{}`.", entry.name)];
    let docs = if entry.docs.is_empty() { &fallback[..] } else { &entry.docs };
    quote! {
        #(#[doc = #docs])*
        #[allow(dead_code, unreachable_pub, clippy::all, clippy::pedantic, clippy::nursery)]
        #visibility fn #name<'a>(#(#parameters),*) -> #rt::Run<'a, #result> {
            #rt::Run::new(&generated::#description, &generated::run, &[#(#arguments),*], #convert)
        }
    }
}

fn description(
    grammar: &Grammar,
    program: &Program,
    (entry, planned): (&Entry, &EntryPoint),
    name: &Ident,
) -> TokenStream {
    let parameters = entry.parameters.iter().zip(&planned.parameters).map(|(parameter, form)| {
        let (name, form) = (parameter_name(grammar, parameter), form.map(|form| number(form.index())));
        form.map_or(quote!((#name, None)), |form| quote!((#name, Some(#form))))
    });
    let results = program.procedures[planned.procedure].results.iter().map(|form| number(form.index()));
    let (label, writes) = (names::label(planned.procedure, program), matches!(entry.result, Outcome::Text));
    quote! {
        pub(super) static #name: rt::Entry = rt::Entry {
            definition: &DEFINITION,
            label: #label,
            parameters: &[#(#parameters),*],
            results: &[#(#results),*],
            writes: #writes,
        };
    }
}
