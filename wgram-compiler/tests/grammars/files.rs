//! Files as people save them, and `use`.

use std::fs;
use std::path::{Path, PathBuf};

use wgram_compiler::grammar::Commit;
use wgram_compiler::load_file;

use crate::{checked, rules};

fn save(name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("files").join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, bytes).unwrap();
    path
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    let text = "// é\na: \"two\nlines 😀\", // b\n  c.\n";
    let marked = format!("\u{feff}{text}");
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let variants: [Vec<u8>; 9] = [
        text.trim_end().into(),
        marked.clone().into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
    ];
    for bytes in variants {
        let loaded = load_file(&save("encoded.wg", &bytes)).unwrap();
        assert_eq!(rules(&loaded), "a: \"two\\nlines 😀\", c.", "{bytes:?}");
        let place = &loaded.grammar.as_ref().unwrap().calls.values().next().unwrap().place;
        assert_eq!((place.line, place.column), (4, 3));
    }
}

#[test]
fn a_legacy_encoding_is_named_and_not_guessed() {
    let reason = load_file(&save("legacy.wg", b"a: .\nb: \"caf\xe9\".")).unwrap_err().reason;
    assert!(reason.starts_with("line 2, column 8: byte 0xE9 is not UTF-8"), "{reason}");
    let reason = load_file(&save("cut.wg", b"\xff\xfea\0:")).unwrap_err().reason;
    assert!(reason.contains("UTF-16 text is broken"), "{reason}");
}

#[test]
fn carets_allow_for_tabs_and_wide_characters() {
    let rendered = checked("a: .\r\n\tb: \"漢字\", X.").render(false);
    assert!(
        rendered.contains("test.wg:2:11\n  |\n2 |     b: \"漢字\", X.\n  |                ^\n"),
        "{rendered}"
    );
}

#[test]
fn each_file_is_included_once_where_its_use_stands() {
    save("once/lib/b.wg", "#![commit] b: . use \"c.wg\". use \"../a.wg\".");
    save("once/lib/c.wg", "c: .");
    let loaded =
        load_file(&save("once/a.wg", "a: . use \"lib/b.wg\". z: . use \"lib/../lib/c.wg\".")).unwrap();
    assert_eq!(rules(&loaded), "a: . b: . c: . z: .");
    let rules = loaded.grammar.as_ref().unwrap().rules.values();
    assert_eq!(
        Vec::from_iter(rules.map(|rule| rule.commit)),
        [Commit::No, Commit::File, Commit::No, Commit::No]
    );
}

#[test]
fn levels_belong_to_one_file_and_libraries_may_have_spares() {
    save("levels/lib.wg", "SPARE :: a. spare: .\nb: nowhere.\n#![skip = \" \"]");
    let text = "#![allow(blind_alleys)] use \"lib.wg\". pub fn f(): b, nowhere.";
    let mut loaded = load_file(&save("levels/main.wg", text)).unwrap();
    loaded.check();
    let places = loaded.diagnostics.iter().map(|it| (loaded.sources.place(it.span), it.check.name()));
    let found: Vec<_> =
        places.map(|(place, check)| (place.file.ends_with("lib.wg"), place.line, check)).collect();
    assert_eq!(found, [(true, 2, "blind_alleys"), (true, 3, "syntax")]);
}
