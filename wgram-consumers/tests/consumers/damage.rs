//! Damaged example grammars get a diagnostic or compile. `WGRAM_DAMAGE=100` tries a hundred times as many.

use std::fmt::Write;
use std::fs;
use std::ops::Range;
use std::path::Path;

use fastrand::Rng;
use wgram_compiler::load_text;

use crate::{ROOT, workspace};

/// Each grammar, and how many times to damage it.
const GRAMMARS: [(&str, u64); 4] =
    [("goto/goto.wg", 30), ("turingol/turingol.wg", 8), ("wren/wren.wg", 4), ("abc/abc.wg", 4)];
/// How many of each one's expansions go to rustc.
const COMPILED: u64 = 2;

/// The words, strings and signs outside comments.
fn tokens(text: &str) -> Vec<Range<usize>> {
    let (mut tokens, mut start) = (Vec::new(), 0);
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let is_comment = rest.starts_with("//");
        let length = match first {
            _ if is_comment => rest.find('\n'),
            '"' => rest[1..].find('"').map(|end| end + 2),
            _ if first.is_ascii_alphanumeric() => rest.find(|next: char| !next.is_ascii_alphanumeric()),
            _ => Some(first.len_utf8()),
        };
        let end = start + length.unwrap_or(rest.len());
        tokens.extend((!is_comment && !first.is_whitespace()).then_some(start..end));
        start = end;
    }
    tokens
}

fn damage(text: &str, random: &mut Rng) -> String {
    let tokens = tokens(text);
    let at = random.usize(..tokens.len() - 1);
    let (this, next) = (tokens[at].clone(), tokens[at + 1].clone());
    let token = &text[this.clone()];
    let (range, replacement) = match random.u8(..5) {
        0 => (this, String::new()),
        1 => (this.start..next.end, format!("{} {token}", &text[next])),
        2 => (this, format!("{token} {token}")),
        3 => (this, text[random.choice(tokens).unwrap()].to_owned()),
        _ => {
            let mut letters: Vec<char> = token.chars().collect();
            let place = random.usize(..letters.len());
            letters[place] = random.alphanumeric();
            (this, letters.into_iter().collect())
        }
    };
    [&text[..range.start], &replacement, &text[range.end..]].concat()
}

#[test]
fn a_damaged_grammar_gets_a_diagnostic_or_compiles() {
    let scale: u64 = std::env::var("WGRAM_DAMAGE").map_or(1, |scale| scale.parse().unwrap());
    let (mut modules, mut refused) = (Vec::new(), 0);
    for (name, rounds) in GRAMMARS {
        let path = Path::new(ROOT).join("examples").join(name);
        let sound = fs::read_to_string(&path).unwrap();
        let mut expansions = Vec::new();
        for seed in 0..rounds * scale {
            println!("{name}, seed {seed}");
            // With these allowed, more of the damage gets as far as the planner.
            let allow = if seed % 2 == 0 { "#![allow(free_metanotions, blind_alleys)]" } else { "" };
            let text = format!("{}\n{allow}", damage(&sound, &mut Rng::with_seed(seed)));
            let mut loaded = load_text(&path.to_string_lossy(), &text);
            match loaded.expand(&Default::default()) {
                Some(code) => expansions.push(format!("// {name}, seed {seed}\n{code}")),
                None => {
                    assert!(loaded.render(false).contains("error["));
                    refused += 1;
                }
            }
        }
        modules.extend(expansions.into_iter().take((COMPILED * scale) as usize));
    }
    assert!(refused > 0 && !modules.is_empty());

    let mut library = String::new();
    for (index, code) in modules.iter().enumerate() {
        writeln!(library, "pub mod damaged_{index} {{\n{code}}}").unwrap();
    }
    let workspace = workspace();
    let file = workspace.0.join("damaged/src/lib.rs");
    fs::write(&file, library).unwrap();
    let output = workspace.cargo("", "check --workspace");
    fs::rename(&file, file.with_file_name("last.rs")).and_then(|()| fs::write(&file, "")).unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
