//! The `wgram` command.

fn main() {}
