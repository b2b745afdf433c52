//! `std::place`.

use super::{BLIND_ALLEY, gives, tally, unknown};
use crate::interpreter::{Answer, Primitive};

pub fn call(name: &str, call: &Primitive) -> Answer {
    match (name, call.place) {
        ("here", Some((parameter, text, offset))) => {
            let before = text[..offset].strip_prefix('\u{feff}').unwrap_or(&text[..offset]);
            let before = before.replace("\r\n", "\n").replace('\r', "\n");
            let line = before.split('\n').count();
            let column = before.chars().rev().take_while(|&character| character != '\n').count() + 1;
            gives(call.mark(0, &format!("{parameter}:{offset}:{line}:{column}")))
        }
        ("here", None) => BLIND_ALLEY,
        ("line", _) => tally::result(numbers(call.payload(0))[2]),
        ("column", _) => tally::result(numbers(call.payload(0))[3]),
        _ => unknown(name),
    }
}

pub fn numbers(payload: &str) -> Vec<usize> {
    payload.split(':').map(|number| number.parse().expect("a place's payload is numbers")).collect()
}
