//! The library's values through many collections, and at its limits.

wgram::wgrammar! {
    mod bulk {
        #![allow(free_metanotions)]
        #![commit]
        use std::integer.
        use std::tally.
        use std::text.
        use std::array [ITEM = TEXT].
        use std::map [KEY = TEXT, ITEM = TALLY].

        TALLY1 spelt TEXT: text of TALLY1 is TEXT1, text of (number) is TEXT2, TEXT2 plus TEXT1 makes TEXT.

        index EMPTY into MAP gives MAP: .
        index TALLY i into MAP1 gives MAP:
            TALLY spelt TEXT, MAP1 with TEXT as TALLY makes MAP2, index TALLY into MAP2 gives MAP.
        sum MAP from TALLY onto TALLY1 gives TALLY2:
            pair TALLY of MAP maps TEXT to TALLY3, !, TALLY3 spelt TEXT,
                sum MAP from TALLY i onto TALLY1 TALLY3 gives TALLY2;
            TALLY1 is TALLY2.
        TALLY is TALLY: .
        pub fn sum(TALLY) -> TALLY1:
            empty MAP1, index TALLY into MAP1 gives MAP, sum MAP from EMPTY onto EMPTY gives TALLY1.

        stir ARRAY EMPTY: .
        stir ARRAY TALLY i: TALLY spelt TEXT, set ARRAY at EMPTY to TEXT, ARRAY gains TEXT, stir ARRAY TALLY.
        stir ARRAY TALLY in vain: stir ARRAY TALLY, ARRAY loses TEXT, size of TEXT is EMPTY, !; .
        pub fn undo(TALLY) -> String:
            iiiii spelt TEXT, new ARRAY of i holding TEXT, stir ARRAY TALLY in vain,
            ARRAY at EMPTY holds TEXT1, size of ARRAY is TALLY1, TEXT1 symbol, " ", TALLY1 numeral.

        double TEXT1: TEXT1 plus TEXT1 makes TEXT, double TEXT.
        pub fn endless_text(): i spelt TEXT, double TEXT.
        pub fn array(TALLY): i spelt TEXT, new ARRAY of TALLY holding TEXT.
        pub fn power(TALLY) -> INTEGER: integer of iii is INTEGER1, INTEGER1 to the power TALLY makes INTEGER.
        pub fn shift(TALLY) -> INTEGER: integer of i is INTEGER1, INTEGER1 shifted left TALLY makes INTEGER.
        pub fn square(TALLY) -> TALLY1: TALLY times TALLY makes TALLY1.
    }
}

#[test]
fn a_large_map_is_listed_whole() {
    assert_eq!(bulk::sum(20_000).first().unwrap().count(), Some(19_999 * 20_000 / 2));
}

#[test]
fn a_blind_alley_undoes_changes_from_before_collections() {
    assert_eq!(bulk::undo(30_000).first().unwrap(), "number5 1");
}

#[test]
fn what_is_too_large_is_a_limit() {
    assert!(bulk::endless_text().max_steps(10_000).first().unwrap_err().is_limit());
    assert!(bulk::array(u64::MAX).first().unwrap_err().is_limit());
    assert!(bulk::power(u64::MAX).first().unwrap_err().is_limit());
    assert!(bulk::shift(u64::MAX).first().unwrap_err().is_limit());
    assert!(bulk::square(1 << 32).first().unwrap_err().is_limit());
    assert_eq!(bulk::square((1 << 32) - 1).first().unwrap().count(), Some(u64::MAX - (1 << 33) + 2));
}
