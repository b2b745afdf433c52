//! From a program to Rust. Everything has been decided, so nothing here can fail.

mod blocks;
mod clauses;
mod data;
mod entries;
mod forms;
mod layout;
mod names;
mod ops;
mod search;
mod steps;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::grammar::Grammar;
use crate::plan::Plan;

/// The items of a grammar's module. `runtime` is the path of the runtime crate's root.
pub fn emit(grammar: &Grammar, plan: &Plan, runtime: &TokenStream) -> TokenStream {
    let program = &plan.program;
    if program.entries.is_empty() {
        return TokenStream::new();
    }
    let mut emitter = blocks::Emitter::new(grammar, program);
    let procedures = emitter.procedures();
    let (entries, descriptions) = entries::entries(grammar, program, runtime);
    let definition = data::definition(grammar, program, emitter.registers, emitter.automata);
    quote! {
        #entries

        #[allow(unused, unreachable_pub, irrefutable_let_patterns, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        mod generated {
            use ::core::prelude::rust_2021::*;
            use #runtime as rt;
            use self::rt::{Label, Machine, Stop, Value};

            #procedures
            #descriptions
            #definition
        }
    }
}

/// A number without a suffix.
fn number(number: impl TryInto<u128>) -> Literal {
    Literal::u128_unsuffixed(number.try_into().unwrap_or_default())
}
