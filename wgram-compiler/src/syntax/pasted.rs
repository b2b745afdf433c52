//! Characters that come with text pasted from a paper or a word processor.

/// The ASCII that a character plainly stands for, outside quotes.
pub fn plain(character: char) -> Option<&'static str> {
    const DIGITS: &str = "0123456789";
    Some(match character {
        'ﬀ' => "ff",
        'ﬁ' => "fi",
        'ﬂ' => "fl",
        'ﬃ' => "ffi",
        'ﬄ' => "ffl",
        'ﬅ' | 'ﬆ' => "st",
        '₀'..='₉' => {
            let digit = character as usize - '₀' as usize;
            &DIGITS[digit..=digit]
        }
        _ if is_invisible(character) => "",
        _ => return None,
    })
}

/// Soft hyphens, joiners and direction marks: no editor shows them, so they do not even end a word.
pub fn is_invisible(character: char) -> bool {
    matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

pub fn is_long_dash(character: char) -> bool {
    matches!(character, '\u{2010}'..='\u{2015}')
}

/// A character by its code point, and by name if it is a common stray.
pub fn describe(character: char) -> String {
    let code = format!("U+{:04X}", character as u32);
    match stray(character) {
        Some((name, _)) => format!("`{character}` ({code}, {name})"),
        None if character.is_ascii_graphic() => format!("`{character}`"),
        None if character.escape_debug().len() > 1 => code,
        None => format!("`{character}` ({code})"),
    }
}

/// What to write in its place, if it looks like something that the notation has.
pub fn lookalike(character: char) -> Option<String> {
    match character {
        '！'..='～' => char::from_u32(character as u32 - '！' as u32 + '!' as u32).map(String::from),
        _ => stray(character).map(|(_, ascii)| ascii.to_owned()).filter(|ascii| !ascii.is_empty()),
    }
}

fn stray(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '−' => ("minus sign", "'-'"),
        '\u{2010}' | '\u{2011}' => ("hyphen", "'-'"),
        '\u{2012}'..='\u{2015}' => ("dash", "'-'"),
        '×' => ("multiplication sign", "*"),
        '∗' => ("asterisk operator", "*"),
        '÷' => ("division sign", "/"),
        '≤' => ("less-than or equal to", "<="),
        '≥' => ("greater-than or equal to", ">="),
        '≠' => ("not equal to", "<>"),
        '⟨' | '〈' | '‹' => ("left angle bracket", "<"),
        '⟩' | '〉' | '›' => ("right angle bracket", ">"),
        '«' | '»' => ("guillemet", "\""),
        '″' => ("double prime", "\""),
        '′' => ("prime", "1"),
        '´' => ("acute accent", "'"),
        '¹' => ("superscript one", "1"),
        '²' => ("superscript two", "2"),
        '³' => ("superscript three", "3"),
        '\u{37e}' => ("Greek question mark", ";"),
        '∶' => ("ratio", ":"),
        'ε' | 'ϵ' => ("epsilon", "EMPTY"),
        'λ' | 'Λ' => ("lambda", "EMPTY"),
        '`' => ("backtick", "\""),
        '·' | '•' => ("bullet", ""),
        '\u{fffd}' => ("replacement character, left by a wrong encoding", ""),
        _ => return None,
    })
}
