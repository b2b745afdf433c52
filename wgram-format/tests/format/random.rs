//! Formatting keeps the parsed grammar and the comments of a random text, and settles in one run.

use fastrand::Rng;
use wgram_compiler::source::FileId;
use wgram_compiler::syntax::{lex, parse_alone};
use wgram_format::{Refusal, concrete, format};

const WORDS: [&str; 22] = [
    "a",
    "not",
    "error",
    "at",
    "use",
    "rust",
    "N",
    "N1",
    "TAGi",
    "(",
    ")",
    "/",
    "*",
    "<",
    ">",
    "=",
    "-",
    "'.'",
    "'語'",
    "i^3",
    "ﬁn",
    "quite-a-long-word-that-fills-a-line",
];
const COMMENTS: [&str; 7] =
    ["// line \n", "/// doc\n", "//! inner\n", "{a, b.}", "/* two\n  lines */", "{ {é} }", "#[doc = \"d\"]"];
const BLANKS: [&str; 12] = [" ", " ", " ", " ", " ", "  ", "   ", "\t", "\n", "\n  ", "\n\n\n", "\u{a0}"];

struct Writer {
    rng: Rng,
    text: String,
    /// One gap in so many is more than a blank or none.
    calm: u32,
}

impl Writer {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    /// Each word of `tokens`, after a random gap.
    fn put(&mut self, tokens: &str) {
        for token in tokens.split(' ') {
            let is_word = |character: char| character.is_alphanumeric();
            let needs_gap = self.text.ends_with(is_word) && token.starts_with(is_word);
            if self.rng.u32(..self.calm) == 0 {
                let comment = if self.rng.u32(..3) == 0 { self.pick(&COMMENTS) } else { "" };
                let gap = [self.pick(&BLANKS), comment, self.pick(&BLANKS)];
                self.text.extend(gap);
            } else if needs_gap || self.rng.bool() {
                self.text.push(' ');
            }
            self.text.push_str(token);
        }
    }

    fn put_one(&mut self, choices: &[&'static str]) {
        let tokens = self.pick(choices);
        self.put(tokens);
    }

    fn list(&mut self, separator: &str, most: usize, mut item: impl FnMut(&mut Self)) {
        for at in 0..self.rng.usize(1..=most) {
            if at > 0 {
                self.put(separator);
            }
            item(self);
        }
    }

    fn notion(&mut self) {
        for _ in 0..self.rng.usize(..5) {
            self.put_one(&WORDS);
        }
    }

    fn members(&mut self, depth: usize) {
        self.list(",", 4, |writer| match writer.rng.u32(..12) {
            0 | 1 => writer.put_one(&["\"x\"", "r#\"{.\"#", "\"two\nlines\"", "“語”"]),
            2 if depth < 2 => {
                writer.put_one(&["not [", "error [", "error at PLACE ["]);
                writer.members(depth + 1);
                writer.put("]");
            }
            3 if depth == 0 => writer.put_one(&["rust [ a::b ( N , N1 ) -> N2 ]", "effect [ f ( ) ]"]),
            _ => writer.notion(),
        });
    }

    fn item(&mut self, number: usize) {
        let start = self.pick(&["\n", "\n", "\n", "\n\n", "", "\nG) ", "\n(h1)"]);
        self.text.push_str(start);
        match self.rng.u32(..10) {
            0 => self.put_one(&[
                "# ! [ allow ( unused_rules , blind_alleys ) ]",
                "use \"a.wg\" .",
                "use std :: map [ KEY = N , ITEM = N ] .",
                "C :: chars [ \"x\" ] .",
                "R :: rust [ f64 ] .",
                "a : b , ! , c .",
            ]),
            1..=3 => {
                self.put_one(&["N ::", "LONGER ::", "M1 : :"]);
                self.list(";", 8, |writer| match writer.rng.u32(..6) {
                    0 => writer.put("a ; ... ; f"),
                    _ => writer.notion(),
                });
                self.put(".");
            }
            4 => {
                self.put(&format!("pub fn f{number} ( N , text ) -> String : a <- text ,"));
                self.members(0);
                self.put(".");
            }
            _ => {
                self.put_one(&["a", "long", "N", "#[ commit ] a"]);
                self.notion();
                self.put(":");
                self.list(";", 2, |writer| writer.members(0));
                self.put(".");
            }
        }
    }
}

fn grammar(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let calm = [2, 6, 40][rng.usize(..3)];
    let mut writer = Writer { rng, text: String::new(), calm };
    for number in 0..writer.rng.usize(1..6) {
        writer.item(number);
    }
    let line_end = writer.pick(&["\n", "\n", "\r\n", "\r"]);
    writer.text.replace('\n', line_end)
}

/// The compiler's tree without its positions, and the comments.
fn meaning(text: &str) -> (String, Vec<String>) {
    let (sources, mut tree, _) = parse_alone("", text);
    // These only word the messages about other faults.
    tree.gaps = Default::default();
    let tree = format!("{tree:?}");
    let parts = tree.split("Span {").enumerate();
    let tree = parts.map(|(at, part)| if at == 0 { part } else { part.split_once('}').unwrap().1 }).collect();
    let comments = lex(FileId::FIRST, &sources[FileId::FIRST].text).comments;
    (tree, comments.into_iter().map(|span| sources.text(span).to_owned()).collect())
}

/// Whether it parsed.
fn check(text: &str) -> bool {
    let once = match format("", text) {
        Ok(once) => once,
        Err(Refusal::Syntax(..)) => return false,
        Err(refusal) => panic!("{refusal:?}: {text:?}"),
    };
    assert_eq!(meaning(&once), meaning(text), "{text:?}");
    assert_eq!(format("", &once).unwrap(), once, "{text:?}");
    if text.contains("\r\n") {
        assert_eq!(once.matches("\r\n").count(), once.matches('\n').count(), "{text:?}");
    }
    true
}

/// `WGRAM_FORMAT_TRIALS` asks for more.
fn trials() -> u64 {
    std::env::var("WGRAM_FORMAT_TRIALS").map_or(1000, |count| count.parse().unwrap())
}

#[test]
fn formatting_keeps_the_grammar_and_settles() {
    let parsed = (0..trials()).filter(|&seed| check(&grammar(seed))).count() as u64;
    assert!(parsed * 2 > trials(), "only {parsed} random texts parsed");
}

#[test]
fn a_damaged_text_loses_no_character_and_is_formatted_or_refused() {
    for seed in 0..trials() {
        let mut rng = Rng::with_seed(seed);
        let mut characters: Vec<char> = grammar(seed).replace('\r', "").chars().collect();
        for _ in 0..rng.usize(1..4) {
            let (from, to) = (rng.usize(..characters.len()), rng.usize(..characters.len()));
            characters.swap(from, to);
        }
        let text = String::from_iter(characters);
        let items = concrete::items(&text);
        let atoms: String = items.iter().flat_map(|item| &item.atoms).map(|atom| atom.text(&text)).collect();
        assert_eq!(atoms.replace(char::is_whitespace, ""), text.replace(char::is_whitespace, ""), "{text:?}");
        check(&text);
    }
}
