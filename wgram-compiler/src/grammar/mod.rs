//! A grammar with its names resolved.

mod model;

pub use model::*;
