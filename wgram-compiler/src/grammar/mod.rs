//! A grammar with its names resolved.

mod census;
mod model;
mod names;
mod resolve;
mod settle;
mod size;
mod skip;

pub use model::*;
pub(crate) use resolve::{Remarks, resolve};
