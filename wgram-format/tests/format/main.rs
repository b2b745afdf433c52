//! The formatter: its style, and what it keeps of random grammars.

mod random;
mod style;
