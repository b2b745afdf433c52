//! The Rust type of each form, and the runtime's conversion to it.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::names::{identifier, type_name};
use crate::forms::{Finite, Form, FormId, Shape, field_forms, is_any_string, only_field, unwrapped};
use crate::grammar::{Grammar, MarkClass, MetaId, RustType};
use crate::graph::Components;
use crate::hash::Map;
use crate::index::Id;
use crate::ir::Program;
use crate::source;

/// Finds the user's token that a place in the grammar came from, so that rustc's errors can point at it.
pub type Locate<'a> = &'a dyn Fn(source::Span) -> Span;

/// How a form looks in Rust.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Look {
    Tally,
    Char,
    String,
    Real,
    Integer,
    Notion,
    /// With the index of its type.
    User(usize),
    List(FormId),
    /// An element of a list that is only words round one metanotion, and so has that one's type.
    Inner(FormId),
    /// An enum or a struct of its own.
    Declared,
}

pub struct Types<'a> {
    pub grammar: &'a Grammar,
    pub program: &'a Program,
    /// The path of the runtime.
    pub rt: &'a TokenStream,
    pub locate: Locate<'a>,
    /// The metanotion that each form is named after, if any has it.
    metanotions: Map<FormId, MetaId>,
    /// Which forms contain each other.
    cycles: Components,
}

impl<'a> Types<'a> {
    pub fn new(grammar: &'a Grammar, program: &'a Program, rt: &'a TokenStream, locate: Locate<'a>) -> Self {
        let mut metanotions = Map::default();
        for (meta, &form) in program.metanotions.iter() {
            if grammar.metanotions[meta].name == program.forms[form].name || !metanotions.contains_key(&form)
            {
                metanotions.insert(form, meta);
            }
        }
        let contained = program.forms.values().map(|form| parts(form).into_iter().map(Id::index).collect());
        let cycles = Components::new(&contained.collect::<Vec<_>>());
        Types { grammar, program, rt, locate, metanotions, cycles }
    }

    pub fn look(&self, form: FormId) -> Look {
        match &self.program.forms[form].shape {
            Shape::Tally(_) => Look::Tally,
            _ if self.is_character(form) => Look::Char,
            Shape::Rust(rust_type, index) => look_of_mark(rust_type, *index),
            &Shape::List { element, .. } if self.is_character(element) => Look::String,
            &Shape::List { element, .. } => Look::List(element),
            &Shape::Text { language, .. } if is_any_string(&self.program.automata[language]) => {
                let automaton = &self.program.automata[language];
                let has_rust_marks =
                    automaton.transitions(0).iter().any(|step| step.last.as_char().is_none());
                if has_rust_marks || !self.program.forms[form].regular { Look::Notion } else { Look::String }
            }
            Shape::Text { .. } => Look::Notion,
            Shape::Tree(variants) if !self.metanotions.contains_key(&form) => {
                // A list that is its own element, in brackets, needs a type to end the recursion.
                let is_nested_list =
                    |field| self.is_cycle(form, field) && matches!(self.shape(field), Shape::List { .. });
                let inner = if let [only] = &variants[..] { only_field(only) } else { None };
                inner.filter(|&field| !is_nested_list(field)).map_or(Look::Declared, Look::Inner)
            }
            Shape::Tree(_) | Shape::Finite(_) | Shape::Chars(_) => Look::Declared,
        }
    }

    /// The type of a form's values.
    pub fn rust(&self, form: FormId) -> TokenStream {
        let rt = self.rt;
        match self.look(form) {
            Look::Tally => quote!(::core::primitive::u64),
            Look::Char => quote!(::core::primitive::char),
            Look::String => quote!(::std::string::String),
            Look::Real => quote!(::core::primitive::f64),
            Look::Integer => quote!(::core::primitive::i128),
            Look::Notion => quote!(#rt::Notion),
            Look::User(_) => self.user_path(form),
            Look::List(element) => {
                let element = self.rust(element);
                quote!(::std::vec::Vec<#element>)
            }
            Look::Inner(inner) => self.rust(inner),
            Look::Declared => {
                let name = self.name(form);
                quote!(#name)
            }
        }
    }

    /// The runtime's `Conversion` for a form.
    pub fn conversion(&self, form: FormId) -> TokenStream {
        let rt = self.rt;
        match self.look(form) {
            Look::Tally => quote!(#rt::typed::AsTally),
            Look::Char => quote!(#rt::typed::AsChar),
            Look::String => quote!(#rt::typed::AsString),
            Look::Real => quote!(#rt::typed::AsReal),
            Look::Integer => quote!(#rt::typed::AsInteger),
            Look::Notion => quote!(#rt::typed::AsNotion),
            Look::User(_) => {
                let path = self.user_path(form);
                quote!(#rt::typed::AsUser<#path>)
            }
            Look::List(element) => {
                let element = self.conversion(element);
                quote!(#rt::typed::AsList<#element>)
            }
            Look::Inner(inner) => self.conversion(inner),
            Look::Declared => self.rust(form),
        }
    }

    /// The name of a form that is [`Look::Declared`].
    pub fn name(&self, form: FormId) -> Ident {
        match self.metanotion(form) {
            Some(meta) => identifier(&type_name(&self.grammar.metanotions[meta].name)),
            None => format_ident!("{}Item", type_name(self.list_of(form))),
        }
    }

    /// The name of the first list whose elements have this form.
    pub fn list_of(&self, element: FormId) -> &str {
        let has_it = |&(_, &list): &(MetaId, &FormId)| matches!(*self.shape(list), Shape::List { element: own, .. } if own == element);
        let list = self.program.metanotions.iter().find(has_it).expect("only an element has no metanotion");
        &self.grammar.metanotions[list.0].name
    }

    pub fn metanotion(&self, form: FormId) -> Option<MetaId> {
        self.metanotions.get(&form).copied()
    }

    pub fn shape(&self, form: FormId) -> &'a Shape {
        &self.program.forms[form].shape
    }

    /// Whether a field of `owner` can contain its owner again.
    pub fn is_cycle(&self, owner: FormId, field: FormId) -> bool {
        self.cycles.group_of[owner.index()] == self.cycles.group_of[field.index()]
    }

    /// The path of a user's type, on the tokens of its metarule.
    pub fn user_path(&self, form: FormId) -> TokenStream {
        let Shape::Rust(rust_type, _) = self.shape(form) else { unreachable!("it is no Rust mark") };
        let class = Some(MarkClass::Rust(rust_type.clone()));
        let metanotion = self.grammar.metanotions.values().find(|metanotion| metanotion.class == class);
        located(&rust_type.path, (self.locate)(metanotion.expect("a type has a metarule").span))
    }

    fn is_character(&self, form: FormId) -> bool {
        match self.shape(unwrapped(&self.program.forms, form)) {
            Shape::Chars(_) => true,
            Shape::Finite(values) => differ_in_one_character(values),
            _ => false,
        }
    }
}

/// The function that gives the `TypeId` of the user's type with this index.
pub fn user_type(index: usize) -> Ident {
    format_ident!("__mark_type_{index}")
}

/// The forms that a form's values are made of.
pub fn parts(form: &Form) -> Vec<FormId> {
    match &form.shape {
        &Shape::List { element, .. } => vec![element],
        shape => {
            let fields = shape.variants().iter().flat_map(|symbols| field_forms(symbols));
            fields.chain(form.included.iter().map(|included| included.form)).collect()
        }
    }
}

/// The tokens of a path or a type, all at one place.
pub fn located(path: &str, span: Span) -> TokenStream {
    fn place(tokens: TokenStream, span: Span) -> TokenStream {
        let placed = tokens.into_iter().map(|mut token| {
            if let TokenTree::Group(group) = &token {
                token = Group::new(group.delimiter(), place(group.stream(), span)).into();
            }
            token.set_span(span);
            token
        });
        placed.collect()
    }
    let message = format!("`{path}` is not a path in Rust");
    place(path.parse().unwrap_or_else(|_| quote!(::core::compile_error!(#message))), span)
}

fn look_of_mark(rust_type: &RustType, index: usize) -> Look {
    match rust_type.path.as_str() {
        _ if !rust_type.in_library => Look::User(index),
        "real" => Look::Real,
        "integer" => Look::Integer,
        "text" => Look::String,
        _ => Look::Notion,
    }
}

/// Whether the values are the same words, but for one word of one character, as with `letter ALPHA`.
fn differ_in_one_character(values: &[Finite]) -> bool {
    let [first, second, ..] = values else { return false };
    let Some(place) = first.words.iter().zip(&second.words).position(|(one, other)| one != other) else {
        return false;
    };
    values.iter().all(|Finite { words, .. }| {
        words.len() == first.words.len()
            && words[place].chars().count() == 1
            && words[..place] == first.words[..place]
            && words[place + 1..] == first.words[place + 1..]
    })
}
