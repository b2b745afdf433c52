//! The library's primitives, written plainly on strings of marks, and sharing no code with the runtime's.
//!
//! | Type | Payload of its marks |
//! |---|---|
//! | `text` | its characters |
//! | `integer` | its decimal numeral |
//! | `real` | its bits, in hexadecimal |
//! | `place` | its parameter, offset, line and column, parted by `:` |
//! | `map` | its keys and items in order, each after its length and `:` |
//! | `cell`, `array` | its index in the store |

mod integer;
mod io;
mod map;
mod place;
mod real;
mod store;
mod tally;
mod text;

pub use io::Io;
pub use store::Store;

use crate::interpreter::{Answer, Primitive};

/// Calls the primitive with a path such as `real::add`.
pub fn call(path: &str, call: &mut Primitive) -> Answer {
    match path.split_once("::") {
        Some(("array", name)) => store::array(name, call),
        Some(("cell", name)) => store::cell(name, call),
        Some(("integer", name)) => integer::call(name, call),
        Some(("io", name)) => io::call(name, call),
        Some(("map", name)) => map::call(name, call),
        Some(("place", name)) => place::call(name, call),
        Some(("real", name)) => real::call(name, call),
        Some(("tally", name)) => tally::call(name, call),
        Some(("text", name)) => text::call(name, call),
        _ => unknown(path),
    }
}

/// How a mark is written. `kind` is the library's name for its type, or nothing.
pub fn show(kind: &str, payload: &str) -> String {
    match kind {
        "real" => real::from_payload(payload).to_string(),
        "place" | "map" | "cell" | "array" => format!("<{kind}>"),
        _ => payload.to_owned(),
    }
}

fn gives(notion: String) -> Answer {
    Ok(Some(vec![notion]))
}

fn holds(condition: bool) -> Answer {
    Ok(condition.then(Vec::new))
}

const BLIND_ALLEY: Answer = Ok(None);

/// Only the library's own files can name a primitive.
fn unknown(name: &str) -> ! {
    unreachable!("the library has no primitive `{name}`")
}
