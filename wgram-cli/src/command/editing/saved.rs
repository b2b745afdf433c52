//! A grammar file as its author saved it, and how to rewrite it so that a failure loses nothing.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Write};
use std::path::Path;

use wgram_compiler::source::decode;

/// Twice the most that the compiler reads, so that no accepted file is too large, even once it is formatted.
const MOST_BYTES: u64 = 8 << 20;

pub struct Saved {
    /// With its own line ends, and no byte-order mark.
    pub text: String,
    encoding: Encoding,
    has_mark: bool,
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16(fn(u16) -> [u8; 2]),
    Utf32(fn(u32) -> [u8; 4]),
}

const ENCODINGS: [Encoding; 5] = [
    Encoding::Utf8,
    Encoding::Utf16(u16::to_le_bytes),
    Encoding::Utf16(u16::to_be_bytes),
    Encoding::Utf32(u32::to_le_bytes),
    Encoding::Utf32(u32::to_be_bytes),
];

impl Saved {
    pub fn read(input: impl Read) -> io::Result<Self> {
        let mut bytes = Vec::new();
        input.take(MOST_BYTES + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > MOST_BYTES {
            return Err(io::Error::other("it is too large to be a grammar"));
        }
        let text = decode(&bytes).map_err(io::Error::other)?;
        // Its encoding is the one that gives the same bytes back.
        let mut saved = Self { text, encoding: Encoding::Utf8, has_mark: false };
        for encoding in ENCODINGS {
            for has_mark in [false, true] {
                saved = Self { encoding, has_mark, ..saved };
                if saved.encode(&saved.text) == bytes {
                    return Ok(saved);
                }
            }
        }
        Err(io::Error::other("its encoding cannot be written back; save the file as UTF-8"))
    }

    /// Another text, in this file's encoding.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let text = if self.has_mark { format!("\u{feff}{text}") } else { text.to_owned() };
        match self.encoding {
            Encoding::Utf8 => text.into_bytes(),
            Encoding::Utf16(bytes) => text.encode_utf16().flat_map(bytes).collect(),
            Encoding::Utf32(bytes) => text.chars().map(u32::from).flat_map(bytes).collect(),
        }
    }

    /// Writes a whole new file beside the old one, and only then gives it the old one's name.
    pub fn replace(&self, path: &Path, text: &str) -> io::Result<()> {
        // A link stays a link.
        let path = path.canonicalize()?;
        let old = fs::metadata(&path)?;
        if !old.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        if old.permissions().readonly() {
            return Err(io::Error::other("it is read-only"));
        }
        let draft = path.with_file_name(format!(".wgram-{}.tmp", std::process::id()));
        let file = File::create_new(&draft)?;
        let replaced = fill(file, &old, &self.encode(text)).and_then(|()| fs::rename(&draft, &path));
        replaced.inspect_err(|_| _ = fs::remove_file(&draft))
    }
}

fn fill(mut file: File, old: &Metadata, bytes: &[u8]) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only the superuser can give a file away, and for anyone else it is most often their own already.
        _ = fchown(&file, Some(old.uid()), Some(old.gid()));
    }
    file.set_permissions(old.permissions())?;
    file.write_all(bytes)?;
    file.sync_all()
}
