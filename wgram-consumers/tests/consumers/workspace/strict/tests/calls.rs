//! Calls the grammars.

use strict::{keywords, nested, shadowed};

#[test]
fn files_are_found() {
    wgram::wgrammar! { mod local = r"../code/nested/stars.wg"; }
    assert_eq!(local::draw(2).first().unwrap(), "**");
    assert_eq!(nested::stars::count("***").first().unwrap().count(), Some(3));
}

#[test]
fn shadowing_is_harmless() {
    assert_eq!(shadowed::one::draw(1).first().unwrap(), "*");
    assert_eq!(shadowed::two::write().first().unwrap(), "two");
}

#[test]
fn keywords_are_harmless() {
    assert_eq!(keywords::r#type("self", "a '_' b").first().unwrap(), "16");
    assert_eq!(keywords::r#type("1st", "a '-' b").first().unwrap(), "45");
    assert_eq!(keywords::r#gen("*", "**", 2).first().unwrap().0.count(), Some(1));
    assert_eq!(keywords::generated("", "*").first().unwrap().1.count(), Some(1));
}

#[test]
fn rust_tokens_are_read_as_marks() {
    wgram::wgrammar! {
        mod tokens {
            EMPTY::.
            ONES :: ONES 1; 1.
            SIGN::+;*;/;<=;<>.
            pub fn write(ONES, SIGN) -> String: ONES-th {a "}" comment}, (SIGN), 0.
            /// No documentation, but no fault.
            ONES 11th: "many". 1th: "one".
            (SIGN): SIGN symbol.
            0: r#""."#.
        }
    }
    assert_eq!(tokens::write(3, "<=").first().unwrap(), "many<=\".");
}

#[test]
fn fragments_of_other_macros_are_read() {
    macro_rules! grammar {
        ($(#[$doc:meta])* $v:vis $name:ident $entry:ident $word:literal $text:expr) => {
            wgram::wgrammar! { $(#[$doc])* $v mod $name { $(#[$doc])* pub fn $entry() -> String: $word, $text. } }
        };
    }
    grammar!(/** Documented. */ private write "a" "b");
    assert_eq!(private::write().first().unwrap(), "ab");
}
