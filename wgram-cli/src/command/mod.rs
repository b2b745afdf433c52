//! One module for each subcommand, and what they share.

pub mod check;
pub mod console;
mod entry;
pub mod expand;
pub mod explain;
pub mod generate;
pub mod options;
pub mod report;
pub mod run;
pub mod trace;
pub mod tree;
