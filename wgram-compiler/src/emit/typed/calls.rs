//! The functions through which rules call a user's Rust.
//!
//! They stand in the grammar's own module, so that the user's paths start there, and each has the signature of
//! one of the library's primitives.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::types::{Look, Types, located, user_type};
use crate::emit::number;
use crate::forms::FormId;
use crate::grammar::{Reach, RustCall, VarId};
use crate::index::Id;

pub struct Calls {
    /// For the grammar's module.
    pub items: TokenStream,
    /// For the module of its rules, which know the function for the call `N` as `rust_N`.
    pub imports: TokenStream,
    /// The forms of their arguments and results.
    pub forms: Vec<FormId>,
}

pub fn calls(types: &Types) -> Calls {
    let mut calls = Calls { items: TokenStream::new(), imports: TokenStream::new(), forms: Vec::new() };
    for (id, call) in types.grammar.rust_calls.iter().filter(|(_, call)| !call.in_library) {
        let name = format_ident!("__rust_{}", id.index());
        let known_as = format_ident!("rust_{}", id.index());
        calls.items.extend(function(types, &name, call));
        calls.imports.extend(quote!(use super::#name as #known_as;));
        calls.forms.extend(call.arguments.iter().chain(&call.results).map(|&var| form_of(types, var)));
    }
    for form in types.program.forms.ids() {
        if let Look::User(index) = types.look(form) {
            let name = user_type(index);
            calls.items.extend(type_id(types, form, &name));
            calls.imports.extend(quote!(use super::#name;));
        }
    }
    calls
}

fn form_of(types: &Types, var: VarId) -> FormId {
    types.program.metanotions[types.grammar.meta_of(var)]
}

/// This is also where rustc finds out that a type is missing, or is no `Mark`.
fn type_id(types: &Types, form: FormId, name: &Ident) -> TokenStream {
    let rt = types.rt;
    let path = types.user_path(form);
    quote! {
        #[allow(dead_code, unused_qualifications)]
        fn #name() -> ::core::any::TypeId {
            #rt::typed::mark_type::<#path>()
        }
    }
}

fn function(types: &Types, name: &Ident, call: &RustCall) -> TokenStream {
    let rt = types.rt;
    let span = (types.locate)(call.span);
    // With the user's span, an argument of the wrong type is an error on the member.
    let named = |stem: &str, count: usize| -> Vec<Ident> {
        (0..count).map(|index| format_ident!("__{stem}_{index}", span = span)).collect()
    };
    let arguments = named("argument", call.arguments.len());
    let results = named("result", call.results.len());
    let reads = call.arguments.iter().zip(&arguments).map(|(&var, name)| {
        let form = form_of(types, var);
        let (conversion, form) = (types.conversion(form), number(form.index()));
        quote!(let #name = #rt::typed::read::<#conversion>(__machine, #form, #name)?;)
    });
    let stores = call.results.iter().zip(&results).map(|(&var, name)| {
        let form = form_of(types, var);
        if let Look::User(_) = types.look(form) {
            // Storing through a view would clone it.
            return quote!(let #name = __machine.heap.mark(#name)?;);
        }
        let (conversion, form) = (types.conversion(form), number(form.index()));
        let view = quote!(<#conversion as #rt::typed::Conversion>::view(&#name));
        quote!(let Some(#name) = #rt::typed::store(__machine, #form, #view)? else { return Ok(None) };)
    });
    let result_types = call.results.iter().map(|&var| types.rust(form_of(types, var)));
    let context = (call.reach == Reach::Effect).then(|| format_ident!("__context", span = span));
    let context: Vec<Ident> = context.into_iter().collect();
    let path = located(&call.path, span);
    let answer = format_ident!("__answer", span = span);
    let asked = quote_spanned!(span=> let #answer = #path(#(#context,)* #(#arguments),*););
    let (given, found) = (number(arguments.len()), number(results.len()));
    quote! {
        #[inline]
        #[allow(unused, unused_qualifications, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        fn #name(
            __machine: &mut #rt::Machine<'_>,
            [#(#arguments),*]: [#rt::Value; #given],
        ) -> ::core::result::Result<::core::option::Option<[#rt::Value; #found]>, #rt::Stop> {
            #(#reads)*
            #(let #context = __machine.context()?;)*
            #asked
            let #answer = #rt::typed::answer::<(#(#result_types),*), _>(__machine, #answer)?;
            {
                use ::core::option::Option::{None, Some};
                use ::core::result::Result::Ok;
                let Some((#(#results),*)) = #answer else { return Ok(None) };
                #(#stores)*
                Ok(Some([#(#results),*]))
            }
        }
    }
}
