//! Moves the blanks in a grammar's notions. They mean nothing to matching, but the compiler goes by words.

use fastrand::Rng;

use super::metarules::{chance, pick};

/// Words of the notation, and one that it gives a meaning.
const RESERVED: [&str; 9] = ["not", "error", "at", "pub", "fn", "text", "use", "chars", "symbol"];

pub fn move_blanks(rng: &mut Rng, grammar: &str) -> String {
    let percent = *pick(rng, &[3, 15, 50]);
    let is_word = |token: &str| {
        !token.is_empty() && token.bytes().all(|it| it.is_ascii_lowercase()) && !RESERVED.contains(&token)
    };
    let mut moved = String::new();
    for line in grammar.lines() {
        let mut follows_word = false;
        for token in line.split(' ') {
            if follows_word && is_word(token) && chance(rng, percent) {
                moved.pop();
            }
            follows_word = is_word(token);
            if follows_word && token.len() > 1 && chance(rng, percent) {
                let (start, end) = token.split_at(rng.usize(1..token.len()));
                moved.extend([start, *pick(rng, &[" ", " ", "-"]), end]);
            } else {
                moved += token;
            }
            moved.push(' ');
        }
        moved.pop();
        moved.push('\n');
    }
    moved
}
