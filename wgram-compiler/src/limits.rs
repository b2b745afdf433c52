//! How large a grammar may be. `docs/limits.md` lists these.

/// Bytes in one file.
pub const FILE_BYTES: usize = 4 << 20;
/// Files in one grammar.
pub const FILES: usize = 200;
/// Hyperrules and entries in one grammar.
pub const RULES: usize = 5_000;
/// Metarules in one grammar.
pub const METARULES: usize = 1_000;
/// Members in one grammar.
pub const MEMBERS: usize = 20_000;
/// Members in one alternative or entry, those in brackets included.
pub const ALTERNATIVE_MEMBERS: usize = 250;
/// Marks and metanotions in one hypernotion, once metanotions with one value are replaced.
pub const NOTION_ITEMS: usize = 10_000;
/// Marks and metanotions in all the metarules, once ranges are spelt out.
pub const METARULE_ITEMS: usize = 50_000;
/// Marks in a range that is spelt out as alternatives. A wider one is always a class.
pub const RANGE_MARKS: usize = 2_048;
/// Depth of `not [..]` and `error [..]`.
pub const NESTING: usize = 32;
/// Bytes in the automaton of `#![skip]`.
pub const SKIP_BYTES: usize = 1 << 20;
/// Syntax errors after which a file is given up, as it is hardly a grammar.
pub const SYNTAX_ERRORS: usize = 50;
/// Parameters of one entry.
pub const PARAMETERS: usize = 32;
/// Results of one entry. Rust's tuples lose their traits past this.
pub const RESULTS: usize = 12;
/// Metarules in a chain, each of which names the next.
pub const METARULE_DEPTH: usize = 200;
/// Reports of one check at one level.
pub const REPORTS: usize = 100;
