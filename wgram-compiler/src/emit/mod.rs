//! From blocks to Rust. Everything has been decided, so nothing here can fail.

mod batches;
mod cases;
mod commands;
mod data;
mod entries;
mod forms;
mod glances;
mod groups;
mod items;
mod loops;
mod names;
mod ops;
mod pops;
mod statements;
mod sums;
mod typed;
mod writer;

use proc_macro2::{Literal, Span, TokenStream};
use quote::quote;

use crate::grammar::Grammar;
use crate::plan::Plan;
pub use typed::Locate;
use writer::Writer;

/// The items of a grammar's module. `runtime` is the path of the runtime crate's root.
pub fn emit(grammar: &Grammar, plan: &Plan, runtime: &TokenStream) -> TokenStream {
    emit_located(grammar, plan, runtime, &|_| Span::call_site())
}

/// The same for a macro, with the user's paths on the user's tokens.
pub fn emit_located(grammar: &Grammar, plan: &Plan, runtime: &TokenStream, locate: Locate) -> TokenStream {
    module(grammar, plan, runtime, locate, false)
}

/// The same for people to read, with the rule that each piece came from. Those lines would make rustc start afresh
/// whenever a rule moved.
pub fn emit_commented(grammar: &Grammar, plan: &Plan, runtime: &TokenStream) -> TokenStream {
    module(grammar, plan, runtime, &|_| Span::call_site(), true)
}

fn module(
    grammar: &Grammar,
    plan: &Plan,
    runtime: &TokenStream,
    locate: Locate,
    commented: bool,
) -> TokenStream {
    let Plan { program, blocks, .. } = plan;
    if program.entries.is_empty() {
        return TokenStream::new();
    }
    let mut writer = Writer {
        grammar,
        program,
        blocks,
        commented,
        text: String::new(),
        automata: Default::default(),
        names: Default::default(),
        in_function: false,
        may_give_up: false,
    };
    writer.items();
    writer.data();
    let rules = tokens(&writer.text).expect("the writer closes what it opens");
    let (entries, descriptions) = entries::entries(grammar, program, runtime, locate);
    quote! {
        #entries

        #[allow(unused, unreachable_pub, irrefutable_let_patterns, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        mod generated {
            use ::core::prelude::rust_2021::*;
            use #runtime as rt;
            use self::rt::{Flow, Label, Machine, Stop, Value};

            #rules
            #descriptions
        }
    }
}

/// In a macro only rustc lexes the text. `proc_macro2` would first check it with a lexer that is not optimised.
fn tokens(text: &str) -> Option<TokenStream> {
    extern crate proc_macro;
    if proc_macro::is_available() {
        text.parse::<proc_macro::TokenStream>().ok().map(TokenStream::from)
    } else {
        text.parse().ok()
    }
}

/// A number without a suffix.
fn number(number: impl TryInto<u128>) -> Literal {
    Literal::u128_unsuffixed(number.try_into().unwrap_or_default())
}
