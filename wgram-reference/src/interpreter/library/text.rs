//! `std::text`.

use super::{BLIND_ALLEY, gives, holds, tally, unknown};
use crate::interpreter::rust_marks::displayed;
use crate::interpreter::{Answer, Limit, Primitive, Stop};

const MOST_BYTES: usize = 256 << 20;

pub fn call(name: &str, call: &Primitive) -> Answer {
    let x = || call.payload(0);
    let y = || call.payload(1);
    let marks = &*call.arguments[0];
    let text = match name {
        "from_marks" => marks.to_owned(),
        "to_marks" => return gives(x().to_owned()),
        "from_tally" => tally::argument(call, 0).to_string(),
        "display" => displayed(marks).into_owned(),
        "join" => [x(), y()].concat(),
        "size" => return tally::result(x().chars().count()),
        "character" => return character(x().chars().nth(tally::argument(call, 1))),
        "slice" => {
            let characters: Vec<char> = x().chars().collect();
            match characters.get(tally::argument(call, 1)..tally::argument(call, 2)) {
                Some(slice) => slice.iter().collect(),
                None => return BLIND_ALLEY,
            }
        }
        "position" => {
            return x()
                .split_once(y())
                .map_or(BLIND_ALLEY, |(before, _)| tally::result(before.chars().count()));
        }
        "lower_case" => x().to_lowercase(),
        "upper_case" => x().to_uppercase(),
        "quote" => format!("\"{}\"", x().chars().map(escape).collect::<String>()),
        "code" => return tally::result(marks.chars().next().map_or(0, u32::from)),
        "from_code" => return character(char::from_u32(tally::argument(call, 0) as u32)),
        "from_hex" => return character(u32::from_str_radix(marks, 16).ok().and_then(char::from_u32)),
        "less" => return holds(x().chars().lt(y().chars())),
        "at_most" => return holds(x().chars().le(y().chars())),
        "unequal" => return holds(x() != y()),
        _ => unknown(name),
    };
    result(call, &text)
}

pub fn result(call: &Primitive, text: &str) -> Answer {
    if text.len() > MOST_BYTES { Err(Stop::Limit(Limit::Memory)) } else { gives(call.mark(0, text)) }
}

fn character(found: Option<char>) -> Answer {
    found.map_or(BLIND_ALLEY, |character| gives(character.to_string()))
}

fn escape(character: char) -> String {
    match character {
        '"' => "\\\"".to_owned(),
        '\\' => "\\\\".to_owned(),
        '\n' => "\\n".to_owned(),
        '\r' => "\\r".to_owned(),
        '\t' => "\\t".to_owned(),
        _ if character.is_control() => format!("\\u{{{:x}}}", u32::from(character)),
        _ => character.to_string(),
    }
}
