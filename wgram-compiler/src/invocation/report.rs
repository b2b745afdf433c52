//! Hands diagnostics to rustc, with only what a macro has on stable Rust.

use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use crate::diagnostic::Diagnostic;
use crate::load::Loaded;
use crate::source::{self, Sources};

/// The tokens that a grammar came from.
pub struct Origin {
    /// The path of its file, or its opening brace.
    pub whole: Span,
    /// Those of an inline grammar.
    pub tokens: Vec<Span>,
}

/// The diagnostics and, after an error, a stub for each entry.
pub fn report(loaded: &Loaded, origin: &Origin) -> TokenStream {
    let mut output = TokenStream::new();
    let mut has_stubs = false;
    for found in &loaded.diagnostics {
        let (spans, message) = (origin.spans(&loaded.sources, found.span), message(&loaded.sources, found));
        output.extend(match found.is_error() {
            true if !std::mem::replace(&mut has_stubs, true) => {
                stubs(loaded, &compile_error(spans, &message))
            }
            true => compile_error(spans, &message),
            false => warning(spans[0], found.check.name(), &message),
        });
    }
    output
}

impl Origin {
    /// The first and last tokens of a span or, if it is in a file, those that brought the file in.
    fn spans(&self, sources: &Sources, mut span: source::Span) -> [Span; 2] {
        while let Some(inclusion) = sources[span.file].included_at {
            span = inclusion;
        }
        let token = |offset| self.tokens.get(sources[span.file].anchor_at(offset)).copied();
        [span.start, span.end.saturating_sub(1).max(span.start)]
            .map(|offset| token(offset).unwrap_or(self.whole))
    }
}

/// What follows rustc's own `error:`.
fn message(sources: &Sources, found: &Diagnostic) -> String {
    let rendered = found.render(sources, false);
    let details = rendered.lines().skip(1);
    let title = if found.is_error() {
        format!("[{}] {}", found.check.name(), found.message)
    } else {
        found.message.clone()
    };
    if !sources[found.span.file].inline {
        return details.fold(title, |text, line| text + "\n" + line);
    }
    // rustc shows the excerpt itself, but cannot label it.
    let label = Some(&found.label).filter(|label| !label.is_empty()).map(|label| format!("\nnote: {label}"));
    let related =
        found.related.iter().map(|(span, label)| format!("\nnote: {label}: {}", sources.place(*span)));
    let notes = found.notes.iter().map(|note| format!("\nnote: {note}"));
    let helps = found.helps.iter().map(|help| format!("\nhelp: {help}"));
    [title].into_iter().chain(label).chain(related).chain(notes).chain(helps).collect()
}

/// rustc underlines from the macro's path to its braces.
pub fn compile_error([first, last]: [Span; 2], message: &str) -> TokenStream {
    let mut braces = Group::new(Delimiter::Brace, TokenTree::from(Literal::string(message)).into());
    braces.set_span(last);
    // The path keeps this crate's edition, where `::core` always means the same.
    let first = Span::call_site().located_at(first);
    quote_spanned!(first=> ::core::compile_error! #braces)
}

/// The use of a deprecated item is the one warning that a macro can cause.
fn warning(span: Span, check: &str, message: &str) -> TokenStream {
    let (defined, used) = (Ident::new(check, Span::call_site()), Ident::new(check, span));
    quote! {
        const _: () = {
            #[deprecated(note = #message)]
            const fn #defined() {}
            #used();
        };
    }
}

/// Each entry becomes a constant whose type is the error. rustc reports nothing about an expression with such
/// a type, so the caller's code adds no errors, even if the entry's own signature did not parse.
fn stubs(loaded: &Loaded, error: &TokenStream) -> TokenStream {
    let names = loaded.tree.entries.iter().map(|entry| Ident::new_raw(&entry.name.text, Span::call_site()));
    quote! {
        type Refused = #error;
        #(#[doc(hidden)] pub const #names: Refused = loop {};)*
    }
}
