//! The notation: from text to a tree. An inline grammar is first spelt out as text, so there is one parser.

mod attribute;
mod cursor;
mod lexer;
mod literal;
mod parser;
mod pasted;
mod rules;
mod signature;
mod split;
mod token;
pub mod tree;

pub use literal::string_value;
pub use parser::parse;
pub use token::stem;
