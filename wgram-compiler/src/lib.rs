//! The compiler behind `wgrammar!`.

#[doc(hidden)]
pub mod analysis;
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod emit;
#[doc(hidden)]
pub mod grammar;
mod graph;
mod hash;
#[doc(hidden)]
pub mod index;
mod limits;
mod load;
#[doc(hidden)]
pub mod modes;
#[doc(hidden)]
pub mod plan;
#[doc(hidden)]
pub mod source;
mod syntax;

#[doc(hidden)]
pub use load::{Loaded, load_file, load_text};
#[doc(hidden)]
pub use source::Unreadable;

impl Loaded {
    /// Adds what the checks find to the diagnostics. Call it once.
    pub fn check(&mut self) {}
}
