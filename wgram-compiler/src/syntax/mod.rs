//! The notation: from text to a tree. An inline grammar is first spelt out as text, so there is one parser.

mod attribute;
mod cursor;
pub(crate) mod foreign;
mod include;
mod lexer;
mod literal;
mod members;
mod metarule;
mod notion;
mod parser;
mod pasted;
mod rust;
mod signature;
pub mod split;
mod token;
pub mod tree;

pub(crate) use cursor::did_you_mean;
pub use lexer::{Lexed, lex};
pub use literal::string_value;
pub(crate) use parser::parse;
pub use parser::parse_alone;
pub use token::{Kind, Token, is_name, is_plain_mark, stem};
