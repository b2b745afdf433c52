//! Drives the server through the protocol, as an editor would.

mod client;
mod diagnostics;
mod editing;
mod navigation;
mod renaming;
mod session;
