//! The `wgrammar!` macro.
