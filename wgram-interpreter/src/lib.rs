//! Runs a grammar's intermediate form on the runtime's own heap, choices and tables.
//!
//! None of this is a stable interface.

#[doc(hidden)]
pub mod forms;
mod lasting;
