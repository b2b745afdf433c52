//! A grammar with its names resolved.

mod census;
mod classes;
mod model;
mod names;
mod resolve;
mod scopes;
mod settle;
mod size;
mod skip;

pub use model::*;
pub(crate) use resolve::{Remarks, resolve};
