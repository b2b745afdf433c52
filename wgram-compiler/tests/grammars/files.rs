//! Files as people save them, and `use`.

use std::fs;
use std::path::{Path, PathBuf};

use wgram_compiler::grammar::Commit;
use wgram_compiler::load::load_with;
use wgram_compiler::{Loaded, library, load_file};

use crate::{assert_marked, assert_one, checked, rules};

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

/// Loads the first of some files that are not on the disk.
fn load_among(files: &[(&str, &str)]) -> Loaded {
    let read = |path: &Path| files.iter().find(|(name, _)| Path::new(name) == path).map(|it| it.1.to_owned());
    load_with(Path::new(files[0].0), &read).unwrap()
}

/// The metanotions of each head's variables.
fn metanotions(loaded: &Loaded) -> Vec<String> {
    let grammar = loaded.grammar.as_ref().unwrap_or_else(|| panic!("{}", loaded.render(false)));
    let heads = grammar.rules.values().map(|rule| {
        let names = rule.head.variables().map(|var| grammar.metanotions[grammar.meta_of(var)].name.as_str());
        Vec::from_iter(names).join(" ")
    });
    heads.collect()
}

const STACK: (&str, &str) =
    ("lib/stack.wg", "STACK :: ; STACK on ITEM. SIZE :: ; SIZE i. STACK ITEM1 SIZE: .");

#[test]
fn a_module_has_an_instance_for_each_binding_of_its_parameters() {
    let main = r#"A :: a; aa. B :: b; bb. SIZE :: big; small.
        use "lib/stack.wg" [STACK = AS, ITEM = A].
        use "lib/stack.wg" [ITEM = B, STACK = BS].
        use "./lib/../lib/stack.wg" [ITEM = A, STACK = MORE].
        AS BS MORE SIZE: ."#;
    let loaded = load_among(&[("main.wg", main), STACK]);
    assert_eq!(metanotions(&loaded), ["AS A SIZE2", "BS B SIZE3", "AS BS AS SIZE"]);
}

#[test]
fn a_module_passes_names_on_in_both_directions() {
    let outer = ("lib/outer.wg", "use \"stack.wg\" [ITEM = THING]. #[private] OWN :: x; y. OWN STACK: .");
    let main = ("main.wg", "use \"lib/outer.wg\" [THING = A, STACK = AS]. A :: a; aa. AS SIZE: .");
    assert_eq!(metanotions(&load_among(&[main, outer, STACK])), ["AS A SIZE", "OWN AS", "AS SIZE"]);
    let main = ("main.wg", "use \"lib/outer.wg\" [THING = A]. A :: a; aa. OWN: .");
    assert_eq!(load_among(&[main, outer, STACK]).diagnostics[0].message, "`OWN` has no metarule");
}

#[test]
fn modules_that_use_each_other_end() {
    let a = ("a.wg", "use \"b.wg\" []. A :: a; B.");
    let b = ("b.wg", "use \"a.wg\" []. B :: b; c A.");
    assert_eq!(metanotions(&load_among(&[("main.wg", "use \"a.wg\" []. A B: ."), a, b])), ["A B"]);
    let endless = load_among(&[("main.wg", "use \"main.wg\" [X = X].")]);
    assert!(endless.diagnostics[0].message.contains("200 files"), "{}", endless.render(false));
}

#[test]
fn the_library_passes_its_checks() {
    let uses: String = library::MODULES.iter().map(|(name, _)| format!("use std::{name}. ")).collect();
    assert_marked(&format!("{uses} KEY :: a; b. ITEM :: a; b."));
}

#[test]
fn each_slip_in_a_use_has_one_message() {
    for (text, at, words) in [
        ("use std::reel.", "reel", "did you mean `real`"),
        ("use std::regex.", "regex", "its modules are"),
        ("use std::real;", ";", "full stop"),
        ("use wgram::real.", "::", "`use std::name.`"),
        ("use std::cell.", "std::cell", "needs to be told what `ITEM` is"),
        ("use std::cell [ITEM = THING].", "THING", "no metarule"),
        ("use std::real. use std::cell [ITME = REAL].", "ITME", "did you mean `ITEM`"),
        ("use std::real. use std::cell [REAL = ITEM].", "REAL", "comes first"),
        ("use std::real [REAL = A, REAL = B].", "REAL", "renamed twice"),
        ("use std::real [REAL: A].", ":", "expected `=`"),
        ("#![allow(unused_metanotions)] A :: a; b. use std::real [REAL = A].", "A", "already the name"),
        (
            "use std::real. use std::cell [ITEM = REAL]. use std::cell [ITEM = TEXT]. CELL x: .",
            "CELL",
            "two modules",
        ),
    ] {
        assert_one(text, at, words);
    }
}
