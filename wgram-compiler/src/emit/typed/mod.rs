//! Notions as Rust types: for `#[typed]` entries, and for the calls of a user's functions.

mod calls;
mod declarations;
mod names;
mod types;

pub use calls::calls;
pub use declarations::declarations;
pub use types::{Locate, Look, Types, user_type};
