//! Random sentences of a wgram grammar, for property tests.
//!
//! They meet the grammar's context conditions, and the grammar reads them back. Add this crate as a
//! dev-dependency: it reads the grammar when the test runs.
//!
//! ```
//! use wgram_testing::Generator;
//!
//! let grammar = r#"
//!     sum: term; sum, "+", term.
//!     term: "1"; "2"; "(", sum, ")".
//! "#;
//! let sums = Generator::from_text(grammar, "sum")?.seed(7).size(20);
//! for sum in sums.sentences(50)? {
//!     assert_eq!(sum.matches('(').count(), sum.matches(')').count());
//! }
//!
//! // A sentence that lacks a property is shrunk.
//! let nested = sums.counterexample(50, |sum| !sum.contains("(2"))?;
//! assert_eq!(nested.as_deref(), Some("(2)"));
//! # Ok::<(), wgram_testing::Error>(())
//! ```

#![warn(missing_docs)]

#[doc(hidden)]
pub mod compare;
#[doc(hidden)]
pub mod coverage;
#[doc(hidden)]
pub mod generate;
mod generator;
mod notion;
#[doc(hidden)]
pub mod process;
#[doc(hidden)]
pub mod random;
#[doc(hidden)]
pub mod runner;
#[doc(hidden)]
pub mod subject;

pub use generator::{Error, Generator, is_excused};

#[cfg(doctest)]
#[doc = include_str!("../../docs/testing.md")]
struct Manual;
