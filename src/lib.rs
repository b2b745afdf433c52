#![doc = include_str!("../README.md")]

#[doc(hidden)]
pub use wgram_macros::compile as __compile;
#[doc(hidden)]
pub use wgram_runtime as __private;
pub use wgram_runtime::{Child, Error, ErrorKind, Io, Mark, Notion, Run};

/// Compiles a grammar into a module, which has a function for each entry.
///
/// ```
/// wgram::wgrammar! {
///     pub mod stars {
///         N :: EMPTY; N i.
///         N i stars: N stars, "*".
///         stars: .
///
///         pub fn draw(N) -> String: N stars.
///         pub fn count(text) -> N: N stars <- text.
///     }
/// }
///
/// assert_eq!(stars::draw(3).first()?, "***");
/// assert_eq!(stars::count("* *").first()?.count(), Some(2));
/// # Ok::<(), wgram::Error>(())
/// ```
///
/// `wgrammar! { pub mod stars = "stars.wg"; }` takes the grammar from a file, which is found as
/// [`include_str!`] would find it. Editing that file, or one that it includes, rebuilds the crate.
///
/// The module may have attributes and any visibility. A fault in the grammar is a compile error. A warning
/// appears as the use of a deprecated function that is named after its check.
#[macro_export]
macro_rules! wgrammar {
    // `$crate` finds the runtime even if this crate is renamed, or reached through another.
    ($($modules:tt)*) => {
        #[cfg(test)]
        $crate::__compile! { $crate::__private; $($modules)* }
        #[cfg(not(test))]
        $crate::__compile! { ! $crate::__private; $($modules)* }
    };
}

#[cfg(doctest)]
#[doc = include_str!("../docs/tutorial.md")]
struct Tutorial;

#[cfg(doctest)]
#[doc = include_str!("../docs/reference.md")]
struct Reference;

#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct CallingRust;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Library;

#[cfg(doctest)]
#[doc = include_str!("../docs/order.md")]
struct Order;
