//! The library's modules, which `use std::..` includes.

/// The name and the source of each.
pub const MODULES: &[(&str, &str)] = &[];
