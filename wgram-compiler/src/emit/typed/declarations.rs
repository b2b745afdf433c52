//! The enums and structs that are made from metarules.

use std::collections::BTreeSet;
use std::ops::Range;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::names::{Wording, identifier, type_name, variant_names};
use super::types::{Look, Types, parts};
use crate::emit::number;
use crate::forms::{
    Finite, FormId, Included, Shape, Symbol, field_forms, is_wrapper, only_field, show_variant,
};
use crate::index::Id;

/// One way of making a type's values: a variant of an enum, or a whole struct.
struct Constructor {
    name: Ident,
    /// Its path in an `impl` of the type.
    path: TokenStream,
    /// The alternative as the grammar has it.
    written: String,
    /// The type and the conversion of each.
    fields: Vec<(TokenStream, TokenStream)>,
    /// The runtime's `Head` for it.
    head: TokenStream,
    /// The numbers of the stored variants, or of the finite value, that it stands for.
    stored: Range<usize>,
    /// If its one field is the very same value, in this form.
    same_as: Option<FormId>,
}

/// A type for each form that the values of `roots` can contain, if it needs one.
pub fn declarations(types: &Types, mut roots: Vec<FormId>) -> TokenStream {
    let mut reached = BTreeSet::new();
    while let Some(form) = roots.pop() {
        if reached.insert(form) && matches!(types.look(form), Look::List(_) | Look::Inner(_) | Look::Declared)
        {
            roots.extend(parts(&types.program.forms[form]));
        }
    }
    reached.retain(|&form| types.look(form) == Look::Declared);
    let aliases = types.program.metanotions.iter().filter_map(|(meta, &form)| {
        let is_second_name = reached.contains(&form) && types.metanotion(form) != Some(meta);
        is_second_name.then(|| alias(&types.grammar.metanotions[meta].name, &types.name(form)))
    });
    reached.iter().map(|&form| declaration(types, form)).chain(aliases).collect()
}

fn alias(metanotion: &str, meant: &Ident) -> TokenStream {
    let name = identifier(&type_name(metanotion));
    let doc = format!(" A value of `{metanotion}`.");
    quote! {
        #[doc = #doc]
        #[allow(dead_code, unreachable_pub, non_camel_case_types, clippy::all, clippy::pedantic, clippy::nursery)]
        pub type #name = #meant;
    }
}

fn declaration(types: &Types, form: FormId) -> TokenStream {
    let rt = types.rt;
    let name = types.name(form);
    let constructors = match types.shape(form) {
        Shape::Finite(values) => finite_constructors(types, values),
        _ => tree_constructors(types, form),
    };
    let docs = match types.metanotion(form).map(|meta| &types.grammar.metanotions[meta]) {
        Some(metanotion) if !metanotion.docs.is_empty() => metanotion.docs.clone(),
        Some(metanotion) => vec![format!(" A value of `{}`.", metanotion.name)],
        None => vec![format!(" An element of `{}`.", types.list_of(form))],
    };
    let has_fields = constructors.iter().any(|constructor| !constructor.fields.is_empty());
    let derives = if has_fields { quote!(Clone) } else { quote!(Clone, ::core::marker::Copy) };
    let item = item(&name, &constructors, is_struct(types.shape(form)));
    let open = constructors.iter().map(|constructor| opening(constructor, rt));
    let read = reading(types, form, &constructors);
    let lints = quote! {
        #[allow(unused, unreachable_pub, non_camel_case_types, private_interfaces, missing_copy_implementations)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
    };
    quote! {
        #(#[doc = #docs])*
        #[derive(::core::clone::#derives)]
        #lints
        #item

        #lints
        const _: () = {
            use #rt::typed::{Conversion as __Conversion, View as __View};

            impl #rt::typed::Node for #name {
                fn open<'a>(&'a self, fields: &mut ::std::vec::Vec<__View<'a>>) -> #rt::typed::Head {
                    match *self { #(#open)* }
                }
            }
            impl __Conversion for #name {
                type Rust = Self;
                fn view(typed: &Self) -> __View<'_> {
                    __View::node(typed)
                }
                fn read(
                    reader: &mut #rt::typed::Reader<'_>,
                    form: #rt::FormId,
                    value: #rt::Value,
                ) -> ::core::result::Result<Self, #rt::Stop> {
                    #read
                }
            }
            impl ::core::cmp::PartialEq for #name {
                fn eq(&self, other: &Self) -> ::core::primitive::bool {
                    #rt::typed::equal(__View::node(self), __View::node(other))
                }
            }
            impl ::core::cmp::Eq for #name {}
            impl ::core::hash::Hash for #name {
                fn hash<__H: ::core::hash::Hasher>(&self, state: &mut __H) {
                    #rt::typed::hash(__View::node(self), state)
                }
            }
            impl ::core::fmt::Debug for #name {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    #rt::typed::debug(__View::node(self), f)
                }
            }
        };
    }
}

fn is_struct(shape: &Shape) -> bool {
    shape.variants().len() == 1
}

fn finite_constructors(types: &Types, values: &[Finite]) -> Vec<Constructor> {
    let rt = types.rt;
    let wordings = values.iter().map(|value| Wording { words: value.words.clone(), fields: Vec::new() });
    let constructor = |(name, value): (Ident, &Finite)| {
        let (shown, number) = (name.to_string(), number(value.number));
        let symbols: Vec<Symbol> = value.words.iter().cloned().map(Symbol::Word).collect();
        Constructor {
            path: quote!(Self::#name),
            name,
            written: show_variant(&symbols, &types.program.forms),
            fields: Vec::new(),
            head: quote!(#rt::typed::Head::Finite(#shown, #number)),
            stored: value.number as usize..value.number as usize + 1,
            same_as: None,
        }
    };
    variant_names(&Vec::from_iter(wordings)).into_iter().zip(values).map(constructor).collect()
}

/// An alternative of a tree as its metarule has it.
struct Alternative {
    symbols: Vec<Symbol>,
    stored: Range<usize>,
    same_as: Option<FormId>,
}

fn alternatives(types: &Types, id: FormId) -> Vec<Alternative> {
    let forms = &types.program.forms;
    let variants = forms[id].shape.variants();
    let mut alternatives = Vec::new();
    let mut next = 0;
    while let Some(symbols) = variants.get(next) {
        let included = forms[id].included.iter().find(|included| {
            included.variants.start == next
                && forms[id].tags[included.variants.clone()] == forms[included.form].tags
        });
        alternatives.push(match included {
            Some(&Included { form, ref variants }) => Alternative {
                symbols: vec![Symbol::Field(form)],
                stored: variants.clone(),
                same_as: Some(form),
            },
            None => {
                let same_as = only_field(symbols).filter(|_| is_wrapper(variants));
                Alternative { symbols: symbols.clone(), stored: next..next + 1, same_as }
            }
        });
        next = alternatives[alternatives.len() - 1].stored.end;
    }
    alternatives
}

fn tree_constructors(types: &Types, form: FormId) -> Vec<Constructor> {
    let rt = types.rt;
    let alternatives = alternatives(types, form);
    let is_struct = is_struct(types.shape(form));
    let names = match is_struct {
        true => vec![types.name(form)],
        false => variant_names(&Vec::from_iter(alternatives.iter().map(|it| wording(types, &it.symbols)))),
    };
    let field = |field: FormId| {
        let (rust, conversion) = (types.rust(field), types.conversion(field));
        match types.is_cycle(form, field) {
            true => (quote!(#rt::Child<#rust>), quote!(#rt::typed::AsChild<#conversion>)),
            false => (rust, conversion),
        }
    };
    let constructor = |(name, Alternative { symbols, stored, same_as }): (Ident, Alternative)| {
        let shown = name.to_string();
        let (kind, number) = match same_as {
            Some(form) => (quote!(SameAs), number(form.index())),
            None => (quote!(Variant), number(stored.start)),
        };
        Constructor {
            path: if is_struct { quote!(Self) } else { quote!(Self::#name) },
            name,
            written: show_variant(&symbols, &types.program.forms),
            fields: field_forms(&symbols).map(field).collect(),
            head: quote!(#rt::typed::Head::#kind(#shown, #number)),
            stored,
            same_as,
        }
    };
    names.into_iter().zip(alternatives).map(constructor).collect()
}

fn wording(types: &Types, symbols: &[Symbol]) -> Wording {
    let words =
        symbols.iter().filter_map(|it| if let Symbol::Word(word) = it { Some(word.clone()) } else { None });
    let metanotions = field_forms(symbols).filter_map(|field| types.metanotion(field));
    let fields = metanotions.map(|meta| types.grammar.metanotions[meta].name.clone());
    Wording { words: words.collect(), fields: fields.collect() }
}

fn item(name: &Ident, constructors: &[Constructor], is_struct: bool) -> TokenStream {
    if is_struct {
        let fields = in_brackets(constructors[0].fields.iter().map(|(rust, _)| quote!(pub #rust)));
        return quote!(pub struct #name #fields;);
    }
    let variants = constructors.iter().map(|Constructor { name, written, fields, .. }| {
        let doc = format!(" `` {written} ``");
        let fields = in_brackets(fields.iter().map(|(rust, _)| rust.clone()));
        quote!(#[doc = #doc] #name #fields)
    });
    quote!(pub enum #name { #(#variants),* })
}

/// The arm of `Node::open` for a constructor.
fn opening(Constructor { path, fields, head, .. }: &Constructor, rt: &TokenStream) -> TokenStream {
    let names: Vec<Ident> = (0..fields.len()).map(|index| format_ident!("field_{index}")).collect();
    let pattern = in_brackets(names.iter().map(|name| quote!(ref #name)));
    let conversions = fields.iter().map(|(_, conversion)| conversion);
    quote!(#path #pattern => { #(fields.push(<#conversions as #rt::typed::Conversion>::view(#names));)* #head })
}

/// The body of `Conversion::read`.
fn reading(types: &Types, form: FormId, constructors: &[Constructor]) -> TokenStream {
    let arms = constructors.iter().map(|Constructor { path, fields, stored, same_as, .. }| {
        let [first, last] = [stored.start, stored.end - 1].map(number);
        let fields =
            in_brackets(fields.iter().map(
                |(_, conversion)| match same_as.map(|form| number(form.index())) {
                    Some(form) => quote!(<#conversion as __Conversion>::read(reader, #form, value)?),
                    None => quote!(reader.next_field::<#conversion>(&mut fields)?),
                },
            ));
        quote!(#first..=#last => ::core::result::Result::Ok(#path #fields),)
    });
    let open = match types.shape(form) {
        Shape::Finite(_) => quote!(let stored = value.number();),
        shape if is_wrapper(shape.variants()) => quote!(let stored = 0;),
        _ => quote!(let (stored, mut fields) = reader.open(form, value)?;),
    };
    quote!(#open match stored { #(#arms)* _ => ::core::unreachable!() })
}

/// The items as a tuple's fields, or nothing if there are none.
fn in_brackets(items: impl Iterator<Item = TokenStream>) -> Option<TokenStream> {
    let items: Vec<TokenStream> = items.collect();
    (!items.is_empty()).then(|| quote!((#(#items),*)))
}
