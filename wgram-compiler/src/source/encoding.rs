//! From the bytes of a file to its text.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::limits;

/// Bytes that are not Unicode text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Undecodable {
    pub line: usize,
    pub column: usize,
    problem: String,
}

/// A grammar file that has no text to parse.
#[derive(Debug)]
pub struct Unreadable {
    pub path: PathBuf,
    pub reason: String,
}

/// Reads and decodes a grammar file.
pub fn read(path: &Path) -> Result<String, Unreadable> {
    let unreadable = |reason: String| Unreadable { path: path.to_owned(), reason };
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| unreadable(error.to_string()))?;
    if bytes.len() > limits::FILE_BYTES {
        return Err(unreadable(format!("a grammar file may have at most {} MiB", limits::FILE_BYTES >> 20)));
    }
    decode(&bytes).map_err(|error| unreadable(error.to_string()))
}

/// Decodes UTF-8, UTF-16 or UTF-32, and drops a byte-order mark. A legacy code page is never guessed.
pub fn decode(bytes: &[u8]) -> Result<String, Undecodable> {
    match bytes {
        [0xef, 0xbb, 0xbf, rest @ ..] => utf8(rest),
        [0xff, 0xfe, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ if mostly_zero(bytes, 1) => utf16(bytes, u16::from_le_bytes),
        _ if mostly_zero(bytes, 0) => utf16(bytes, u16::from_be_bytes),
        _ => utf8(bytes),
    }
}

/// Whether one byte of most pairs is zero, as in UTF-16 that is mainly ASCII.
fn mostly_zero(bytes: &[u8], side: usize) -> bool {
    let sample = &bytes[..bytes.len().min(512)];
    let zeros = sample.chunks_exact(2).filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count();
    bytes.len().is_multiple_of(2) && zeros * 4 > sample.len()
}

fn utf8(bytes: &[u8]) -> Result<String, Undecodable> {
    let Some(chunk) = bytes.utf8_chunks().next() else { return Ok(String::new()) };
    match chunk.invalid().first() {
        None => Ok(chunk.valid().to_owned()),
        Some(byte) => Err(Undecodable::after(
            chunk.valid(),
            format!("byte 0x{byte:02X} is not UTF-8, so this may be a legacy encoding such as Windows-1252"),
        )),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Undecodable> {
    let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
    collect(char::decode_utf16(units).map(Result::ok), bytes.len().is_multiple_of(2), "UTF-16")
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, Undecodable> {
    let units = bytes.chunks_exact(4).map(|four| unit([four[0], four[1], four[2], four[3]]));
    collect(units.map(char::from_u32), bytes.len().is_multiple_of(4), "UTF-32")
}

fn collect(
    characters: impl Iterator<Item = Option<char>>,
    whole: bool,
    encoding: &str,
) -> Result<String, Undecodable> {
    let mut text = String::new();
    for character in characters.chain((!whole).then_some(None)) {
        match character {
            Some(character) => text.push(character),
            None => return Err(Undecodable::after(&text, format!("the {encoding} text is broken"))),
        }
    }
    Ok(text)
}

impl Undecodable {
    fn after(text: &str, problem: String) -> Self {
        let last_line = text.rsplit('\n').next().unwrap_or_default();
        Self { line: text.matches('\n').count() + 1, column: last_line.chars().count() + 1, problem }
    }
}

impl fmt::Display for Undecodable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}: {}; save the file as UTF-8", self.line, self.column, self.problem)
    }
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot read `{}`: {}", self.path.display(), self.reason)
    }
}

impl std::error::Error for Undecodable {}
impl std::error::Error for Unreadable {}
