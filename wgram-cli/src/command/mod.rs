//! One module for each subcommand, and what they share.

pub mod check;
pub mod console;
pub mod editing;
mod entry;
pub mod expand;
pub mod explain;
pub mod line;
pub mod options;
mod planned;
pub mod profile;
pub mod report;
pub mod run;
pub mod testing;
pub mod trace;
pub mod tree;
