// Faults in the call itself, and in finding files.

wgram::wgrammar! { greeting: "hello". }
wgram::wgrammar! { pub mod unquoted = grammar.wg; }
wgram::wgrammar! { pub mod absent = "faults/absent.wg"; }
wgram::wgrammar! { pub mod legacy = "faults/legacy.wg"; }
wgram::wgrammar! { pub mod empty = "faults/empty.wg"; }
wgram::wgrammar! {
    pub mod including {
        use "faults/library.wg".
        pub fn write() -> String: word.
    }
}

fn main() {}
