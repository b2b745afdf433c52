//! Which ranges are spelt out, and what the other alternatives that are not notions stand for.

use std::ops::RangeInclusive;

use super::{MarkClass, RustType};
use crate::limits;
use crate::source::{FileId, Sources};
use crate::syntax::tree::{MetaAlternative, Tree};

/// The most marks in a range that is spelt out as alternatives. A wider one becomes a class.
pub fn widest_spelt(tree: &Tree) -> usize {
    /// No wider than an alphabet, which is what the forms of names are made for.
    const NARROW: usize = 26;
    let alternatives = tree.metarules.iter().flat_map(|metarule| metarule.alternatives.iter().flatten());
    let items = alternatives.map(|alternative| match alternative {
        MetaAlternative::Range(marks, _) if width(marks) <= limits::RANGE_MARKS => width(marks),
        MetaAlternative::Notion(notion) => notion.pieces.len(),
        _ => 1,
    });
    if items.sum::<usize>() <= limits::METARULE_ITEMS { limits::RANGE_MARKS } else { NARROW }
}

pub fn width(marks: &RangeInclusive<char>) -> usize {
    marks.clone().count()
}

/// The type that `rust [path]` names in a file. `has_parameters` is whether a `use` gave that file any.
pub fn rust_class(path: &str, file: FileId, has_parameters: bool, sources: &Sources) -> MarkClass {
    let module = sources[file].library;
    // These are the library's own marks, so that its rules and the user's functions take each other's values.
    let library_type = match path {
        _ if module.is_some() => Some(path),
        "f64" => Some("real"),
        "String" => Some("text"),
        _ => None,
    };
    MarkClass::Rust(RustType {
        path: library_type.unwrap_or(path).to_owned(),
        in_library: library_type.is_some(),
        instance: (has_parameters && module == Some(path)).then_some(file),
    })
}
