//! What a grammar's module shows: a function or a test for each entry, and the types that those need.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::typed::{Locate, Look, Types, calls, declarations};
use super::{names, number};
use crate::forms::{FormId, Shape};
use crate::grammar::{Entry, Grammar, Outcome, Parameter, Role};
use crate::index::Id;
use crate::ir::{EntryPoint, Program};

/// An entry, and what was planned for it.
struct Planned<'a> {
    types: &'a Types<'a>,
    entry: &'a Entry,
    point: &'a EntryPoint,
    /// The name of the static that describes it to the runtime.
    description: Ident,
}

/// The items of the grammar's module, and those that the module of its rules must have for them.
pub fn entries(
    grammar: &Grammar,
    program: &Program,
    runtime: &TokenStream,
    locate: Locate,
) -> (TokenStream, TokenStream) {
    let types = &Types::new(grammar, program, runtime, locate);
    let calls = calls(types);
    let mut outer = calls.items;
    let mut inner = calls.imports;
    let mut typed_forms = calls.forms;
    for (index, (entry, point)) in grammar.entries.iter().zip(&program.entries).enumerate() {
        let planned = Planned { types, entry, point, description: format_ident!("ENTRY_{index}") };
        match &entry.role {
            Role::Function => outer.extend(planned.function()),
            Role::Test { expected } => outer.extend(planned.test(expected.as_deref())),
            Role::Skip => continue,
        }
        inner.extend(planned.describe());
        if entry.typed {
            typed_forms.extend(point.parameters.iter().flatten().chain(planned.results()));
        }
    }
    outer.extend(declarations(types, typed_forms));
    (outer, inner)
}

impl Planned<'_> {
    fn function(&self) -> TokenStream {
        let rt = self.types.rt;
        let (parameters, arguments): (Vec<_>, Vec<_>) = self
            .parameter_names()
            .into_iter()
            .zip(&self.point.parameters)
            .map(|(name, &form)| {
                let (rust, argument) = self.parameter(&name, form);
                (quote!(#name: #rust), argument)
            })
            .unzip();
        let is_typed = self.entry.typed && !self.results().is_empty();
        let (result, convert) = if is_typed { self.typed_result() } else { self.plain_result() };
        let start = if is_typed { quote!(typed) } else { quote!(new) };
        let name = self.name();
        let description = &self.description;
        let visibility: TokenStream = self.entry.visibility.parse().unwrap_or_default();
        let fallback = [format!(" The grammar's entry `{}`.", self.entry.name)];
        let docs = if self.entry.docs.is_empty() { &fallback[..] } else { &self.entry.docs };
        quote! {
            #(#[doc = #docs])*
            #[allow(dead_code, unreachable_pub, private_interfaces, clippy::all, clippy::pedantic, clippy::nursery)]
            #visibility fn #name<'a>(#(#parameters),*) -> #rt::Run<'a, #result> {
                #rt::Run::#start(&generated::#description, &generated::run, &[#(#arguments),*], #convert)
            }
        }
    }

    fn test(&self, expected: Option<&str>) -> TokenStream {
        let rt = self.types.rt;
        let name = self.name();
        let description = &self.description;
        let texts = &self.entry.arguments;
        let expected = match expected {
            Some(text) => quote!(::core::option::Option::Some(#text)),
            None => quote!(::core::option::Option::None),
        };
        quote! {
            #[cfg(test)]
            #[::core::prelude::v1::test]
            fn #name() {
                let arguments = [#(#rt::Argument::Written(#texts)),*];
                #rt::Run::new(&generated::#description, &generated::run, &arguments, #rt::Found::text).test(#expected);
            }
        }
    }

    fn describe(&self) -> TokenStream {
        let name = &self.description;
        let parameters = self.entry.parameters.iter().zip(&self.point.parameters).map(|(parameter, form)| {
            let name = self.written_name(parameter);
            form.map(|form| number(form.index()))
                .map_or(quote!((#name, None)), |form| quote!((#name, Some(#form))))
        });
        let results = self.results().iter().map(|form| number(form.index()));
        let label = names::label(self.point.procedure, self.types.program);
        let writes = matches!(self.entry.result, Outcome::Text);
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

    fn name(&self) -> Ident {
        let name = &self.entry.name;
        match names::is_keyword(name) {
            true => Ident::new_raw(name, Span::call_site()),
            false => Ident::new(name, Span::call_site()),
        }
    }

    fn results(&self) -> &[FormId] {
        &self.types.program.procedures[self.point.procedure].results
    }

    fn written_name<'p>(&'p self, parameter: &'p Parameter) -> &'p str {
        match parameter {
            Parameter::Notion(var) => &self.types.grammar.variables[*var].name,
            Parameter::Text(name) => name,
        }
    }

    fn parameter_names(&self) -> Vec<Ident> {
        let mut taken = Vec::new();
        for parameter in &self.entry.parameters {
            let mut name = self.written_name(parameter).to_lowercase();
            while taken.contains(&name) || names::is_keyword(&name) {
                name.push('_');
            }
            taken.push(name);
        }
        taken.iter().map(|name| Ident::new(name, Span::call_site())).collect()
    }

    /// The type of a parameter, and the runtime's `Argument` for it. A text has no form.
    fn parameter(&self, name: &Ident, form: Option<FormId>) -> (TokenStream, TokenStream) {
        let rt = self.types.rt;
        let Some(form) = form else {
            return (quote!(&'a ::core::primitive::str), quote!(#rt::Argument::Written(#name)));
        };
        if !self.entry.typed {
            let is_tally = matches!(self.types.shape(form), Shape::Tally(_));
            return (quote!(impl #rt::Marks<'a, #is_tally>), quote!(#rt::Marks::argument(#name)));
        }
        let rust = self.types.rust(form);
        let (rust, view) = match self.types.look(form) {
            Look::Tally => (rust, quote!(#rt::typed::View::tally)),
            Look::Char => (rust, quote!(#rt::typed::View::char)),
            Look::Real => (rust, quote!(#rt::typed::View::real)),
            Look::Integer => (rust, quote!(#rt::typed::View::integer)),
            Look::String => (quote!(&'a ::core::primitive::str), quote!(#rt::typed::View::string)),
            _ => {
                let conversion = self.types.conversion(form);
                (quote!(&'a #rust), quote!(<#conversion as #rt::typed::Conversion>::view))
            }
        };
        (rust, quote!(#rt::Argument::Typed(#view(#name))))
    }

    /// The result's type, and a function that makes it from a `Found`.
    fn plain_result(&self) -> (TokenStream, TokenStream) {
        let rt = self.types.rt;
        match (&self.entry.result, self.results().len()) {
            (Outcome::Text, _) => (quote!(::std::string::String), quote!(#rt::Found::text)),
            (_, 0) => (quote!(()), quote!(::core::mem::drop)),
            (_, 1) => (quote!(#rt::Notion), quote!(#rt::Found::notion)),
            (_, count) => {
                let types = (0..count).map(|_| quote!(#rt::Notion));
                let names: Vec<Ident> = (0..count).map(|index| format_ident!("notion_{index}")).collect();
                (
                    quote!((#(#types),*)),
                    quote!(|found| { let [#(#names),*] = found.notions(); (#(#names),*) }),
                )
            }
        }
    }

    /// The result's type, and a function that makes it from the values that were found.
    fn typed_result(&self) -> (TokenStream, TokenStream) {
        let rt = self.types.rt;
        let types = self.results().iter().map(|&form| self.types.rust(form));
        let values = self.results().iter().enumerate().map(|(index, &form)| {
            let conversion = self.types.conversion(form);
            let (form, index) = (number(form.index()), number(index));
            quote!(#rt::typed::read::<#conversion>(machine, #form, found[#index])?)
        });
        let (result, values) = match self.results() {
            [_] => (quote!(#(#types)*), quote!(#(#values)*)),
            _ => (quote!((#(#types),*)), quote!((#(#values),*))),
        };
        (result, quote!(|machine, found| ::core::result::Result::Ok(#values)))
    }
}
