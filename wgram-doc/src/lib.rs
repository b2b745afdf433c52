//! The typesetter behind `wgram doc`. None of this is a stable interface.
//!
//! `blocks` cuts each file into prose and rules, `outline` numbers them, `references` finds what refers to what,
//! and the rest write HTML. All text from the grammar goes through `html::escape` or through `prose`.

mod blocks;
mod html;
mod index;
mod links;
mod outline;
mod page;
mod prose;
mod references;
mod rules;
mod values;

use wgram_compiler::Loaded;

use outline::Outline;
use references::References;

/// One HTML page that needs no other file. None if the grammar's syntax or names have a fault.
pub fn page(loaded: &Loaded) -> Option<String> {
    let grammar = loaded.grammar.as_ref()?;
    let outline = Outline::new(loaded);
    let references = References::new(loaded, grammar, &outline);
    Some(html::show_controls(&page::write(&references)))
}
