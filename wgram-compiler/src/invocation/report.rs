//! Hands diagnostics to rustc, with only what a macro has on stable Rust.

use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use crate::diagnostic::Diagnostic;
use crate::load::Loaded;
use crate::source::{self, Sources};
use crate::syntax::tree::{Entry, Outcome, Parameter, Signature};

/// The tokens that a grammar came from.
pub struct Origin {
    /// The path of its file, or its opening brace.
    pub whole: Span,
    /// Those of an inline grammar.
    pub tokens: Vec<Span>,
}

pub fn diagnostics(loaded: &Loaded, origin: &Origin) -> TokenStream {
    let report = |found: &Diagnostic| {
        let (spans, message) = (origin.spans(&loaded.sources, found.span), message(&loaded.sources, found));
        if found.is_error() {
            compile_error(spans, &message)
        } else {
            warning(spans[0], found.check.name(), &message)
        }
    };
    loaded.diagnostics.iter().map(report).collect()
}

impl Origin {
    /// The first and last tokens of a span or, if it is in a file, those that brought the file in.
    pub fn spans(&self, sources: &Sources, mut span: source::Span) -> [Span; 2] {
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
    // These tokens have the user's edition, and in 2015 `::core` is not the crate.
    quote_spanned!(first=> core::compile_error! #braces)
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

/// An entry of a refused grammar, so that the code that calls it adds no errors.
pub fn stub(entry: &Entry, runtime: &TokenStream) -> Option<TokenStream> {
    let Signature { parameters, result } = entry.signature.as_ref()?;
    let name = Ident::new_raw(&entry.name.text, Span::call_site());
    let parameters = parameters.iter().map(|parameter| match parameter {
        Parameter::Notion(_) => quote! { impl #runtime::Marks<'a, true> },
        Parameter::Text(_) => quote! { &'a str },
    });
    let result = match result {
        Outcome::Text => quote! { ::std::string::String },
        Outcome::Notions(names) => {
            let notions = names.iter().map(|_| quote! { #runtime::Notion });
            quote! { (#(#notions),*) }
        }
    };
    Some(quote! {
        #[doc(hidden)]
        pub fn #name<'a>(#(_: #parameters),*) -> #runtime::Run<'a, #result> { ::core::unreachable!() }
    })
}
