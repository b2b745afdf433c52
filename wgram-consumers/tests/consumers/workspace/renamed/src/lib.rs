pub use grammars::wgrammar;

#[macro_export]
macro_rules! from_file {
    ($visibility:vis $name:ident $path:literal) => { $crate::wgrammar! { $visibility mod $name = $path; } };
}

#[macro_export]
macro_rules! from_rules {
    ($name:ident $($rules:tt)*) => { $crate::wgrammar! { mod $name { $($rules)* } } };
}

grammars::wgrammar! { pub mod own { pub fn write() -> String: "wrapped". } }
