//! The library's modules, which `use std::..` includes.
//!
//! Their primitives are in `wgram_runtime::library`, under the same paths.

/// The name and the source of each.
pub const MODULES: &[(&str, &str)] = &[
    ("array", include_str!("../library/array.wg")),
    ("cell", include_str!("../library/cell.wg")),
    ("integer", include_str!("../library/integer.wg")),
    ("io", include_str!("../library/io.wg")),
    ("map", include_str!("../library/map.wg")),
    ("notions", include_str!("../library/notions.wg")),
    ("place", include_str!("../library/place.wg")),
    ("real", include_str!("../library/real.wg")),
    ("relations", include_str!("../library/relations.wg")),
    ("tally", include_str!("../library/tally.wg")),
    ("text", include_str!("../library/text.wg")),
];

/// Whether a primitive takes one more argument than its member gives: the form of its first result.
pub fn needs_form(primitive: &str) -> bool {
    // It orders keys by their marks, which only their form can spell.
    primitive == "map::pair"
}
