//! The library's primitives, written plainly on strings of marks.

use crate::interpreter::{Answer, Primitive, Stop};

/// The cells and arrays of one branch of the search.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Store {}

/// What `std::io` reaches.
pub trait Io {
    fn read_line(&mut self) -> std::io::Result<Option<String>>;
    fn write_error(&mut self, text: &str) -> std::io::Result<()>;
    fn clock(&mut self) -> f64;
}

pub fn call(path: &str, _call: &mut Primitive) -> Answer {
    Err(Stop::Reported(format!("the reference interpreter has no primitive `{path}`")))
}

/// How a mark is written. `kind` is the library's name for its type, or nothing.
pub fn show(_kind: &str, payload: &str) -> String {
    payload.to_owned()
}
