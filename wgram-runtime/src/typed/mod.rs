//! Notions as values of Rust types that are made from the metarules, for `#[typed]` and for rules in Rust.
//!
//! Generated code says only how to open one node, and how to make one. Every walk is here, and none recurses on
//! the native stack, so a value may be as deep as memory allows.

mod answer;
mod child;
mod conversions;
mod debug;
mod read;
mod store;
mod view;

pub use answer::{Answer, answer};
pub use child::Child;
pub use conversions::{
    AsChar, AsChild, AsInteger, AsList, AsNotion, AsReal, AsString, AsTally, AsUser, Conversion, mark_type,
};
pub use debug::debug;
pub use read::{Fields, Reader, read};
pub use store::store;
pub use view::{Head, Node, View, equal, hash};
