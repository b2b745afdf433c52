//! From blocks to Rust. Everything has been decided, so nothing here can fail.

mod commands;
mod data;
mod entries;
mod forms;
mod items;
mod loops;
mod names;
mod ops;
mod statements;
mod writer;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::grammar::Grammar;
use crate::plan::Plan;
use writer::Writer;

/// The items of a grammar's module. `runtime` is the path of the runtime crate's root.
pub fn emit(grammar: &Grammar, plan: &Plan, runtime: &TokenStream) -> TokenStream {
    module(grammar, plan, runtime, false)
}

/// The same for people to read, with the rule that each piece came from. Those lines would make rustc start afresh
/// whenever a rule moved.
pub fn emit_commented(grammar: &Grammar, plan: &Plan, runtime: &TokenStream) -> TokenStream {
    module(grammar, plan, runtime, true)
}

fn module(grammar: &Grammar, plan: &Plan, runtime: &TokenStream, commented: bool) -> TokenStream {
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
    };
    writer.items();
    writer.data();
    let rules: TokenStream = writer.text.parse().expect("the writer closes what it opens");
    let (entries, descriptions) = entries::entries(grammar, program, runtime);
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

/// A number without a suffix.
fn number(number: impl TryInto<u128>) -> Literal {
    Literal::u128_unsuffixed(number.try_into().unwrap_or_default())
}
