//! Grammars among hostile names.

pub mod nested;

wgram::wgrammar! {
    /// Entries, parameters and notions that are named like Rust's own.
    pub mod keywords {
        SELF :: type; self; crate; gen; 1st.
        TYPE :: a '-' b; a '_' b; ab; 'S' elf.
        N :: EMPTY; N i.
        pub fn type(SELF, TYPE) -> String: SELF, TYPE.
        pub fn r#gen(fn, n, N) -> (N1, N): N1 match <- fn, N match <- n.
        pub fn generated(drop, found) -> (N1, N2): N1 match <- drop, N2 match <- found.
        pub fn drop(): .
        pub fn found(): .
        pub fn Some(): .
        type: "0". self: "1". crate: "2". gen: "3". 1st: "4".
        a '-' b: "5". a '_' b: "6". ab: "7". 'S' elf: "8".
        match: . N i match: N match, "*".
    }
}

/// Shadows what generated code might name.
#[allow(unused_macros, missing_docs, missing_debug_implementations, non_upper_case_globals)]
pub mod shadowed {
    macro_rules! shadow {
        ($($name:ident)*) => { $(macro_rules! $name { () => {}; })* };
    }
    shadow!(vec matches unreachable assert debug_assert format include_bytes compile_error);

    pub struct Result;
    pub struct Option;
    pub struct Ok;
    pub struct Some;
    pub struct Vec;
    pub struct Box;
    pub struct String;
    pub const text: u8 = 0;
    pub mod core {}
    pub mod std {}
    pub mod wgram {}

    ::wgram::wgrammar! {
        pub mod one = "nested/stars.wg";
        pub mod two { pub fn write() -> String: "two". }
    }
}
