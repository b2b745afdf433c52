//! The language server behind `wgram lsp`. None of this is a stable interface.
