//! The tests that every example runs, on the cases in its own `samples/expected.txt`.
//!
//! There a case starts with `$` and its arguments, where `-e` takes the rest of the line. Then come
//! lines of standard input after `<`, the exact output, and after `!` any pieces of the error message.
//! A line that starts with `#` is a comment.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use fastrand::Rng;

use crate::EXAMPLE;

#[derive(Debug, PartialEq)]
struct Outcome {
    status: u8,
    output: String,
    errors: String,
}

/// Runs the example's command line in this process.
fn command(arguments: &[&str], mut input: &[u8]) -> Outcome {
    let (mut output, mut errors) = (Vec::new(), Vec::new());
    let status = EXAMPLE.command(arguments.iter().map(OsString::from), &mut input, &mut output, &mut errors);
    Outcome { status, output: String::from_utf8(output).unwrap(), errors: String::from_utf8(errors).unwrap() }
}

#[derive(Debug, Default)]
struct Case {
    options: Vec<String>,
    program: String,
    input: String,
    output: String,
    errors: Vec<String>,
}

impl Case {
    fn new(command: &str) -> Case {
        let (words, inline) = command.split_once("-e ").map_or((command, None), |(a, b)| (a, Some(b)));
        let mut options: Vec<String> = words.split_whitespace().map(str::to_owned).collect();
        let program = match inline {
            Some(text) => text.to_owned(),
            None => read(&options.pop().unwrap()),
        };
        Case { options, program, ..Case::default() }
    }

    fn run(&self, program: &[&str], input: &[u8]) -> Outcome {
        let options = self.options.iter().map(String::as_str);
        command(&options.chain(program.iter().copied()).collect::<Vec<_>>(), input)
    }
}

fn read(sample: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(EXAMPLE.name).join("samples");
    std::fs::read_to_string(folder.join(sample)).unwrap().replace("\r\n", "\n")
}

fn cases() -> Vec<Case> {
    let mut cases = Vec::new();
    for line in read("expected.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        match (line.split_once(' '), cases.last_mut()) {
            (Some(("$", command)), _) => cases.push(Case::new(command)),
            (Some(("<", input)), Some(case)) => case.input += &format!("{input}\n"),
            (Some(("!", piece)), Some(case)) => case.errors.push(piece.to_owned()),
            (_, Some(case)) => case.output += &format!("{line}\n"),
            (_, None) => panic!("`{line}` comes before any case"),
        }
    }
    assert!(!cases.is_empty());
    cases
}

/// A file that is removed when its test ends.
struct Scratch(PathBuf);

impl Scratch {
    fn new(test: &str) -> Scratch {
        Scratch(std::env::temp_dir().join(format!("wgram-{}-{test}-{}", EXAMPLE.name, std::process::id())))
    }

    fn holding(&self, bytes: &[u8]) -> &str {
        std::fs::write(&self.0, bytes).unwrap();
        self.0.to_str().unwrap()
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(&self.0);
    }
}

#[test]
fn samples_give_what_is_expected() {
    let mut wrong = Vec::new();
    for case in cases() {
        let outcome = case.run(&["-e", &case.program], case.input.as_bytes());
        let right = outcome.output == case.output
            && outcome.status == u8::from(!case.errors.is_empty())
            && outcome.errors.is_empty() == case.errors.is_empty()
            && case.errors.iter().all(|piece| outcome.errors.contains(piece));
        if !right {
            wrong.push(format!("{case:?}\ngave {outcome:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn with_no_argument_the_bundled_sample_runs() {
    let sample = &EXAMPLE.sample;
    let outcome = command(&[], b"not read");
    assert_eq!(outcome.status, 0, "{outcome:?}");
    assert_eq!(outcome.output, command(&["-e", sample.program], sample.data.as_bytes()).output);
    assert!(outcome.errors.contains(sample.about));
}

#[test]
fn wrong_usage_and_missing_files_are_explained() {
    for arguments in [&["--nonsense"][..], &["-e"], &["--max-steps", "many"], &["one", "two"]] {
        let outcome = command(arguments, b"");
        assert!(outcome.status == 2 && outcome.errors.contains("Usage:"), "{outcome:?}");
    }
    let outcome = command(&["no-such-file"], b"");
    assert!(outcome.status == 1 && outcome.errors.starts_with("error: no-such-file: "), "{outcome:?}");
}

#[test]
fn files_give_the_same_however_they_were_saved() {
    fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    }
    let ways: [fn(&str) -> Vec<u8>; 9] = [
        |text| format!("\u{FEFF}{text}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| text.trim_end().into(),
        |text| text.replace(' ', "\u{A0}").into(),
        |text| text.replace('-', "–").replace("<=", "≤").replace("fi", "ﬁ").replace('"', "”").into(),
        |text| utf16(&format!("\u{FEFF}{}", text.replace('\n', "\r\n")), u16::to_le_bytes),
        |text| utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes),
        |text| utf16(text, u16::to_le_bytes),
    ];
    let file = Scratch::new("saved");
    for case in cases().iter().filter(|case| case.errors.is_empty()).take(3) {
        for (way, save) in ways.iter().enumerate() {
            let outcome = case.run(&[file.holding(&save(&case.program))], &save(&case.input));
            assert_eq!((outcome.status, &outcome.output), (0, &case.output), "way {way}: {outcome:?}");
        }
    }
}

#[test]
fn unreadable_characters_are_named() {
    let file = Scratch::new("unreadable");
    let legacy = command(&[file.holding(b"\ncaf\xE9")], b"");
    assert!(legacy.status == 1 && legacy.errors.contains("line 2: byte 0xE9 is not UTF-8"), "{legacy:?}");
    let strange = command(&["-e", &format!("…{}", EXAMPLE.sample.program)], b"");
    assert!(strange.status == 1 && strange.errors.contains("U+2026"), "{strange:?}");
}

/// Cuts a text into words, numbers and single other characters, each with the white space after it.
fn tokens(text: &str) -> Vec<String> {
    let mut tokens: Vec<String> = Vec::new();
    for character in text.chars() {
        let joins = |token: &String| {
            character.is_whitespace() || character.is_alphanumeric() && token.ends_with(char::is_alphanumeric)
        };
        match tokens.last_mut() {
            Some(token) if joins(token) => token.push(character),
            _ => tokens.push(character.into()),
        }
    }
    tokens
}

/// Drops, swaps, repeats or misspells a token.
fn damage(text: &str, rng: &mut Rng) -> String {
    let mut tokens = tokens(text);
    if tokens.is_empty() {
        return rng.alphanumeric().into();
    }
    let (one, other) = (rng.usize(..tokens.len()), rng.usize(..tokens.len()));
    match rng.u8(..4) {
        0 => tokens[one].clear(),
        1 => tokens.swap(one, other),
        2 => tokens[one] = tokens[one].repeat(2),
        _ => {
            let mut letters: Vec<char> = tokens[one].chars().collect();
            let at = rng.usize(..letters.len());
            letters[at] = rng.char(' '..='~');
            tokens[one] = letters.into_iter().collect();
        }
    }
    tokens.concat()
}

#[test]
fn damaged_programs_and_data_run_or_are_explained() {
    let cases = cases();
    let mut rng = Rng::with_seed(5);
    let mut refused = 0;
    for _ in 0..400 {
        let case = &cases[rng.usize(..cases.len())];
        let (program, input) = match rng.u8(..4) {
            0 => (case.program.clone(), damage(&case.input, &mut rng)),
            _ => (damage(&case.program, &mut rng), case.input.clone()),
        };
        let outcome = case.run(&["--max-steps", "20000", "-e", &program], input.as_bytes());
        // A blind alley would mean a fault that the grammar has no words for.
        let is_blind_alley =
            ["no rule derives", "does not fit", "no derivation"].iter().any(|it| outcome.errors.contains(it));
        let explained = outcome.errors.starts_with("error: ") && !is_blind_alley;
        assert!(outcome.status == 0 || outcome.status == 1 && explained, "{program}\n{input}\n{outcome:?}");
        refused += usize::from(outcome.status);
    }
    assert!((1..400).contains(&refused));
}
