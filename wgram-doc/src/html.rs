//! Keeps text from being taken for anything else.

/// Safe between tags, and in an attribute in double quotes.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// `inner` is HTML already.
pub fn link(id: &str, inner: &str) -> String {
    format!("<a href=\"#{}\">{inner}</a>", escape(id))
}

/// Spells out the characters that a page would hide, or that would reorder the text around them.
pub fn show_controls(page: &str) -> String {
    let mut shown = String::with_capacity(page.len());
    for character in page.chars() {
        let sets_direction = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if sets_direction || character.is_control() && !matches!(character, '\n' | '\t') {
            shown.extend(character.escape_unicode());
        } else {
            shown.push(character);
        }
    }
    shown
}
