//! Turns a file, however it was saved or pasted together, into the text that its author meant.

/// Decodes UTF-8 or UTF-16. A legacy code page cannot be told from the bytes, so it is refused.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Err("this is UTF-32; save it as UTF-8".to_owned()),
        // With no byte-order mark, the zero half of the first character gives UTF-16 away.
        [0xFF, 0xFE, ..] | [1..=0xFF, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0xFF, ..] => utf16(bytes, u16::from_be_bytes),
        _ => str::from_utf8(bytes).map(str::to_owned).map_err(|error| {
            let (sound, rest) = bytes.split_at(error.valid_up_to());
            let line = 1 + sound.iter().filter(|&&byte| byte == b'\n').count();
            format!("line {line}: byte 0x{:02X} is not UTF-8; save the file as UTF-8", rest[0])
        }),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, odd) = bytes.as_chunks();
    let text = char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<String, _>>();
    text.ok().filter(|_| odd.is_empty()).ok_or_else(|| "this is damaged UTF-16; save it as UTF-8".to_owned())
}

/// Makes every line end `\n`, and replaces typography by the ASCII that it stands for.
pub fn plain(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    for character in text.replace("\r\n", "\n").chars() {
        result += match character {
            // Byte-order marks, zero-width spaces, soft hyphens, and the end-of-file mark of DOS.
            '\u{FEFF}' | '\u{200B}' | '\u{2060}' | '\u{AD}' | '\u{1A}' => "",
            '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => "\n",
            '\u{A0}' | '\u{2000}'..='\u{200A}' | '\u{202F}' | '\u{3000}' => " ",
            '“' | '”' | '„' => "\"",
            '‘' | '’' => "'",
            '‐'..='—' | '−' => "-",
            '×' | '∗' => "*",
            '÷' => "/",
            '≤' => "<=",
            '≥' => ">=",
            '≠' => "<>",
            '≔' => ":=",
            'ﬀ' => "ff",
            'ﬁ' => "fi",
            'ﬂ' => "fl",
            'ﬃ' => "ffi",
            'ﬄ' => "ffl",
            '₀'..='₉' => {
                let digit = character as usize - '₀' as usize;
                &"0123456789"[digit..=digit]
            }
            other => {
                result.push(other);
                continue;
            }
        };
    }
    result
}
