//! A path is relative to the file that has it.

wgram::wgrammar! { pub mod stars = "stars.wg"; }
