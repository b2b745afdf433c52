//! What a rule's function is given, and what it may return.

use std::error::Error as _;
use std::num::ParseIntError;

use wgram::ErrorKind;

use rules::Shape;

wgram::wgrammar! {
    mod rules {
        #![allow(free_metanotions)]
        N      :: EMPTY; N i.
        DIE    :: i; ii; iii; iiii; iiiii; iiiiii.
        REAL   :: rust [f64].
        TEXT   :: rust [String].
        CHAR   :: chars ["[^()]"].
        NAME   :: CHAR; NAME CHAR.
        SHAPE  :: dot; square N; pair SHAPE SHAPE.
        SHAPES :: SHAPE; SHAPES SHAPE.

        pub fn even(N): rust [super::is_even(N)].
        pub fn halve(N) -> N1: rust [super::halve(N) -> N1].
        pub fn is_half(N, N1): rust [super::halve(N) -> N1].
        pub fn divide(N, N1) -> (N2, N3): rust [super::divide(N, N1) -> (N2, N3)].
        pub fn next_face(DIE) -> DIE1: rust [super::successor(DIE) -> DIE1].
        pub fn number(NAME) -> N: rust [super::number(NAME) -> N].
        pub fn root(N) -> String: rust [super::real(N) -> REAL], rust [f64::sqrt(REAL) -> REAL1], REAL1 symbol.
        pub fn shout(NAME) -> String: rust [super::shout(NAME) -> TEXT], TEXT symbol.
        pub fn squares(SHAPE) -> SHAPES: rust [super::squares(SHAPE) -> SHAPES].

        pub fn log_faces() -> String: DIE logged.
        DIE logged: effect [super::log(DIE)], rust [super::is_even(DIE)], "even".
        pub fn nothing(): effect [super::need_nothing()].

        pub fn read(source) -> N: N numeral <- source.
        N numeral: NAME spelt, rust [super::number(NAME) -> N].
        CHAR spelt: CHAR symbol.
        NAME CHAR spelt: NAME spelt, CHAR symbol.

        #[test]
        fn a_test_entry_may_call_rust() -> "even": rust [super::is_even(EMPTY2)], "even".
        EMPTY2 :: ii.
    }
}

fn is_even(number: u64) -> bool {
    number.is_multiple_of(2)
}

fn halve(number: u64) -> Option<u64> {
    is_even(number).then_some(number / 2)
}

fn divide(dividend: u64, divisor: u64) -> Result<(u64, u64), &'static str> {
    Ok((dividend.checked_div(divisor).ok_or("division by zero")?, dividend % divisor))
}

fn successor(number: u64) -> u64 {
    number + 1
}

fn number(digits: String) -> Result<u64, ParseIntError> {
    digits.parse()
}

fn real(number: u64) -> f64 {
    number as f64
}

fn shout(name: String) -> String {
    name.to_uppercase()
}

fn squares(shape: Shape) -> Vec<Shape> {
    match shape {
        Shape::Dot => Vec::new(),
        Shape::Square(_) => vec![shape],
        Shape::Pair(one, other) => [squares(one.into_inner()), squares(other.into_inner())].concat(),
    }
}

fn log(seen: &mut Vec<u64>, face: u64) {
    seen.push(face);
}

fn need_nothing(_: &mut ()) {}

fn is_blind<T>(run: wgram::Run<'_, T>) -> bool {
    run.first().is_err_and(|error| error.kind() == ErrorKind::BlindAlley)
}

#[test]
fn false_and_none_are_blind_alleys() {
    assert!(rules::even(4).first().is_ok() && is_blind(rules::even(5)));
    assert_eq!(rules::halve(u64::MAX - 1).first().unwrap().count(), Some(u64::MAX / 2));
    assert!(is_blind(rules::halve(7)));
}

#[test]
fn a_result_that_is_known_is_compared() {
    assert!(rules::is_half(8, 4).first().is_ok() && is_blind(rules::is_half(8, 3)));
}

#[test]
fn a_result_that_is_no_value_of_its_metanotion_is_a_blind_alley() {
    assert_eq!(rules::next_face(5).first().unwrap().count(), Some(6));
    assert!(is_blind(rules::next_face(6)));
    assert!(is_blind(rules::squares("pair dot dot")));
}

#[test]
fn notions_pass_as_typed_values() {
    let (quotient, remainder) = rules::divide(17, 5).first().unwrap();
    assert_eq!((quotient.count(), remainder.count()), (Some(3), Some(2)));
    assert_eq!(rules::root(49).first().unwrap(), "7");
    assert_eq!(rules::shout("straße").first().unwrap(), "STRASSE");
    let squares = rules::squares("pair pair square ii dot square").first().unwrap();
    assert_eq!(squares.to_string(), "square ii square");
}

#[test]
fn an_err_ends_the_run_and_is_its_source() {
    let error = rules::number("4x").first().unwrap_err();
    assert_eq!((error.kind(), error.message()), (ErrorKind::Reported, "invalid digit found in string"));
    assert!(error.source().is_some_and(|source| source.is::<ParseIntError>()));
    assert_eq!(rules::divide(1, 0).first().unwrap_err().message(), "division by zero");
}

#[test]
fn while_reading_an_err_is_only_a_blind_alley() {
    assert_eq!(rules::read("42").first().unwrap().count(), Some(42));
    assert_eq!(rules::read("4x").first().unwrap_err().kind(), ErrorKind::Syntax);
}

#[test]
fn an_effect_is_called_each_time_that_the_search_reaches_it() {
    let mut seen: Vec<u64> = Vec::new();
    assert_eq!(rules::log_faces().context(&mut seen).first().unwrap(), "even");
    assert_eq!(seen, [1, 2]);
    seen.clear();
    assert_eq!(rules::log_faces().context(&mut seen).all().count(), 3);
    assert_eq!(seen, [1, 2, 3, 4, 5, 6]);
}

#[test]
fn an_effect_needs_the_context_that_it_takes() {
    assert_eq!(rules::log_faces().first().unwrap_err().kind(), ErrorKind::Argument);
    assert_eq!(rules::log_faces().context(&mut 0u8).first().unwrap_err().kind(), ErrorKind::Argument);
    assert!(rules::nothing().first().is_ok());
}
