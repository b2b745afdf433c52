//! Pieces of the reports.

/// The most characters that are quoted of a text.
const WIDTH: usize = 100;

/// As in `1 program` and `2 programs`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A text as a string literal. A long one is cut down to the part around its `focus`th character.
pub fn quoted(text: &str, focus: usize) -> String {
    let length = text.chars().count();
    let start = focus.saturating_sub(WIDTH / 2).min(length.saturating_sub(WIDTH));
    let part: String = text.chars().skip(start).take(WIDTH).collect();
    let dots = |is_cut: bool| if is_cut { "..." } else { "" };
    format!("{}{part:?}{}", dots(start > 0), dots(start + WIDTH < length))
}

/// The line at which two texts first differ, from each.
pub fn difference(expected: &str, written: &str) -> String {
    let same = expected.chars().zip(written.chars()).take_while(|(one, other)| one == other);
    let same: String = same.map(|(mark, _)| mark).collect();
    let line = same.matches('\n').count();
    let column = same.chars().rev().take_while(|&mark| mark != '\n').count();
    let show = |text: &str| quoted(text.split_inclusive('\n').nth(line).unwrap_or_default(), column);
    format!(
        "its text differs at {}:{}\nexpected {}\n   wrote {}",
        line + 1,
        column + 1,
        show(expected),
        show(written)
    )
}
