//! The letters that classes of marks stand for.

use super::letter::Letter;
use crate::grammar::{Grammar, MarkClass, RustType};

/// The distinct types of the grammar's Rust marks, in written order.
pub fn rust_types(grammar: &Grammar) -> Vec<RustType> {
    let mut types = Vec::new();
    for metanotion in grammar.metanotions.values() {
        if let Some(MarkClass::Rust(rust_type)) = &metanotion.class
            && !types.contains(rust_type)
        {
            types.push(rust_type.clone());
        }
    }
    types
}

/// The ranges of letters that a class has.
pub fn letters(class: &MarkClass, rust_types: &[RustType]) -> Vec<(Letter, Letter)> {
    match class {
        MarkClass::Chars(ranges) => {
            ranges.iter().map(|range| (Letter::of(*range.start()), Letter::of(*range.end()))).collect()
        }
        MarkClass::Rust(rust_type) => {
            let letter = rust_types.iter().position(|it| it == rust_type).map(Letter::rust);
            letter.map(|letter| (letter, letter)).into_iter().collect()
        }
    }
}
