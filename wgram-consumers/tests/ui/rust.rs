struct Point;

fn double(number: u32) -> u32 {
    2 * number
}

fn name(_: u64) -> &'static str {
    "one"
}

wgram::wgrammar! {
    mod wrong {
        #![allow(unused_metanotions)]
        N :: EMPTY; N i.
        POINT :: rust [crate::Point].

        pub fn path(N) -> N1: rust [crate::tripple(N) -> N1].
        pub fn argument(N): rust [crate::double(N)].
        pub fn result(N) -> N1: rust [crate::name(N) -> N1].
        pub fn context(N): effect [crate::name(N)].
    }
}

fn main() {}
