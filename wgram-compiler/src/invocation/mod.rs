//! `wgrammar!`: from the tokens of a call to those of a module, with every fault on its own tokens.

mod header;
mod inline;
mod report;

use std::path::{Path, PathBuf};

use proc_macro2::{Span, TokenStream};
use quote::quote;

use crate::emit::emit_located;
use crate::load::{Loaded, load, load_file_as};
use crate::plan::Options;
use header::{Body, Invocation, Module};
use report::{Origin, compile_error};

/// Expands `RUNTIME; vis mod name { .. }` or `RUNTIME; vis mod name = "file";`, with any number of modules.
/// A `!` before all that leaves out what only `#[test]` entries need.
pub fn expand(input: TokenStream) -> TokenStream {
    match header::parse(input) {
        Ok(Invocation { tests, runtime, modules }) => {
            let options = Options { tests, ..Options::default() };
            modules.iter().map(|module| expand_module(module, &options, &runtime)).collect()
        }
        Err((span, message)) => compile_error([span; 2], &message),
    }
}

fn expand_module(module: &Module, options: &Options, runtime: &TokenStream) -> TokenStream {
    let Module { attributes, visibility, name, body } = module;
    let contents = match load_body(body) {
        Ok((mut loaded, origin)) => {
            let items = match loaded.plan(options).zip(loaded.accepted()) {
                Some((plan, grammar)) => {
                    emit_located(grammar, &plan, runtime, &|span| origin.spans(&loaded.sources, span)[0])
                }
                None => loaded.tree.entries.iter().filter_map(|entry| report::stub(entry, runtime)).collect(),
            };
            let (docs, files) = (docs(&loaded), dependencies(&loaded));
            let faults = report::diagnostics(&loaded, &origin);
            quote! { #docs #files #faults #items }
        }
        Err((span, message)) => compile_error([span; 2], &message),
    };
    quote! { #attributes #visibility mod #name { #contents } }
}

fn load_body(body: &Body) -> Result<(Loaded, Origin), (Span, String)> {
    match body {
        Body::Inline(group) => {
            let inline::Spelt { source, spans, home } = inline::spell(group);
            Ok((load(source, &folders(home)), Origin { whole: group.span_open(), tokens: spans }))
        }
        Body::File(name, span) => {
            let paths: Vec<PathBuf> = folders(*span).iter().map(|folder| folder.join(name)).collect();
            let found = paths.iter().find(|path| path.exists());
            let loaded = load_file_as(name, found.unwrap_or(&paths[0])).map_err(|unreadable| {
                let others = paths[1..].iter().filter(|_| found.is_none());
                let notes: String =
                    others.map(|path| format!("\nnote: also tried `{}`", path.display())).collect();
                let help = "\nhelp: the path is relative to this Rust file, as in `include_str!`";
                (*span, format!("{unreadable}{notes}{}", if found.is_none() { help } else { "" }))
            })?;
            Ok((loaded, Origin { whole: *span, tokens: Vec::new() }))
        }
    }
}

/// Where a relative path may start. Some editors do not say which file a token is in, and then it is a guess.
fn folders(span: Span) -> Vec<PathBuf> {
    if let Some(folder) = span.local_file().as_deref().and_then(Path::parent) {
        return vec![folder.to_owned()];
    }
    let package = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let usual = ["src", "src/bin", "tests", "examples", "benches"].map(|folder| package.join(folder));
    usual.into_iter().chain([package]).collect()
}

/// The module always has a doc comment, for the sake of crates that deny `missing_docs`.
fn docs(loaded: &Loaded) -> TokenStream {
    let docs = &loaded.tree.docs;
    if docs.is_empty() {
        quote! { #![doc = " "] }
    } else {
        quote! { #(#![doc = #docs])* }
    }
}

/// Makes cargo build again when a grammar file changes. The bytes never reach the binary.
fn dependencies(loaded: &Loaded) -> TokenStream {
    let paths = loaded.sources.iter().filter_map(|source| std::path::absolute(source.path.as_ref()?).ok());
    let paths = paths.filter_map(|path| path.into_os_string().into_string().ok());
    quote! { #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#paths);)* }
}
