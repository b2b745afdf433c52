//! The library as compiled code has it. `tests/cases` has what each rule gives.

mod collection;
mod io;
