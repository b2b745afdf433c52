//! Rules that are written in Rust, Rust values as marks, and typed entries.

mod calls;
mod marks;
mod typed;
