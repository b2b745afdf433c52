//! The macro behind `wgram::wgrammar!`. Depend on `wgram` instead.

use proc_macro::TokenStream;

/// Takes the path of the runtime, a semicolon, and then what `wgrammar!` was given.
#[doc(hidden)]
#[proc_macro]
pub fn compile(input: TokenStream) -> TokenStream {
    wgram_compiler::invocation::expand(input.into()).into()
}
