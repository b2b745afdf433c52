// Each check, inline.

wgram::wgrammar! {
    mod syntax {
        greeting: "hello ", name
        name: "world" "!".
    }
}

wgram::wgrammar! {
    mod too_large {
        a^100000: .
    }
}

wgram::wgrammar! {
    mod metarules {
        COLOUR :: red; green.
        COLOUR :: blue.
        LIST :: item LIST.
        SUM :: one; SUM plus SUM.
        SPARE :: round; square.
        paint LIST SUM COLOUR: .
        mix COLOR: .
    }
}

wgram::wgrammar! {
    mod values {
        N :: EMPTY; N i.
        pub fn double() -> N1: N twice is N1.
        pub fn quadruple(N) -> N2: N fourfold is N2.
        N fourfold is N2: N twice is N1, N1 twice is N2.
        N twice is N N: .
    }
}

wgram::wgrammar! {
    mod hyperrules {
        N :: EMPTY; N i.
        pub fn draw(N) -> String: N stars, spin.
        stars: .
        N i stars: N stras, "*".
        spin: spin, "o".
        spare: "unused".
    }
}

wgram::wgrammar! {
    mod terminals {
        #![deny(dropped_output)]
        pub fn check(text): line <- text, "done".
        line: "1", plsu symbol, "2", "\n".
        plus symbol: "+".
    }
}

fn main() {}
