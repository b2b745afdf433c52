//! What a page has, that its links lead somewhere, and that a grammar's text stays text.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use wgram_compiler::library::MODULES;
use wgram_compiler::{Loaded, load_file, load_text};

fn page_of(loaded: &Loaded) -> String {
    let page = wgram_doc::page(loaded).unwrap_or_else(|| panic!("{}", loaded.render(false)));
    check(&page);
    page
}

fn page(grammar: &str) -> String {
    page_of(&load_text("test.wg", grammar))
}

/// What stands between each `start` and the next `end`.
fn between<'a>(html: &'a str, start: &str, end: &str) -> Vec<&'a str> {
    html.split(start).skip(1).map(|rest| rest.split_once(end).unwrap().0).collect()
}

/// The body has only harmless tags, each closed in turn, and each link leads to the web or to just one place.
fn check(page: &str) {
    const TAGS: &str = "header nav main h1 h2 h3 h4 h5 h6 div span a b q p ul ol li pre code em strong del blockquote \
                        table thead tbody tr th td details summary";
    const ATTRIBUTES: [&str; 7] = ["id", "class", "href", "title", "aria-label", "style", "start"];
    let mut open = Vec::new();
    for tag in between(between(page, "<body>", "</body>")[0], "<", ">") {
        let (name, attributes) = tag.split_once(' ').unwrap_or((tag, ""));
        match name.strip_prefix('/') {
            Some(name) => assert_eq!(open.pop(), Some(name)),
            None if ["br", "hr"].contains(&name) => continue,
            None if TAGS.split(' ').any(|known| known == name) => open.push(name),
            None => panic!("<{tag}>"),
        }
        for attribute in attributes.split('"').step_by(2).filter(|name| !name.is_empty()) {
            assert!(ATTRIBUTES.contains(&attribute.trim().trim_end_matches('=')), "<{tag}>");
        }
    }
    assert!(open.is_empty());

    let ids = between(page, " id=\"", "\"");
    let distinct: BTreeSet<&str> = ids.iter().copied().collect();
    assert_eq!(distinct.len(), ids.len(), "an id is given twice");
    for address in between(page, " href=\"", "\"") {
        let leaves = ["http://", "https://", "mailto:"].iter().any(|scheme| address.starts_with(scheme));
        assert!(
            leaves || address.strip_prefix('#').is_some_and(|id| distinct.contains(id)),
            "`{address}` is dead"
        );
    }
}

/// As a reader sees it.
fn text(html: &str) -> String {
    let html = html.replace("</div><div class=\"line", "\n<").replace("</div><div class=\"note", "\n<");
    let plain: String =
        format!(">{html}<").split('<').filter_map(|part| Some(part.split_once('>')?.1)).collect();
    let entities = [("&nbsp;", " "), ("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&amp;", "&")];
    entities.iter().fold(plain, |plain, (entity, character)| plain.replace(entity, character))
}

fn rule<'a>(page: &'a str, id: &str) -> &'a str {
    between(page, &format!(" id=\"{id}\">"), "</div></div>\n")[0]
}

fn targets(html: &str) -> Vec<&str> {
    between(html, "href=\"#", "\"")
}

const STARS: &str = r#"//! # Stars
//!
//! See [the rules](#writing-them), [`N`] and [run].

//! ## Numbers
/// A *tally*.
N :: EMPTY; N i.
SIDE :: left; right.

//! ## Writing them
// A `remark`.
stars: .
#[commit]
N i stars: "*", N stars.

//! ### More
SIDE twice: ii stars; sun.
sun: "o".
pub fn run(N) -> String: N stars.
#[test] fn two_stars() -> "**": ii stars.
"#;

#[test]
fn doc_comments_are_prose_with_headings_and_contents() {
    let page = page(STARS);
    assert_eq!(between(&page, "<title>", "<"), ["Stars"]);
    assert_eq!(text(between(&page, "<ul>", "</ul>")[0]), "\n1 Numbers\n2 Writing them\n2.1 More\n Index\n");
    assert_eq!(targets(between(&page, "<p>See", "</p>")[0]), ["2", "1A", "fn-run"]);
    assert!(page.contains("<p>A <em>tally</em>.</p>"));
    assert!(page.contains("<p class=\"remark\">A <code>remark</code>.</p>"));
}

#[test]
fn rules_are_numbered_and_refer_to_each_other() {
    let page = page(STARS);
    assert_eq!(
        text(rule(&page, "2b")),
        "b)#[commit] N i stars: \"*\", N stars {a, b}.\nAsked for by b, 2.1a, run, two_stars."
    );
    assert_eq!(text(rule(&page, "2.1a")), "a)SIDE twice: ii stars {2b}; sun {b}.\nNo member asks for it.");
    assert_eq!(targets(rule(&page, "2.1a")), ["2.1a", "1B", "2b", "2.1b"]);
    assert_eq!(text(rule(&page, "fn-two_stars")), "Example: two stars\nii stars {2b}.\nwrites\n**");
    let index = text(page.split_once("id=\"index\"").unwrap().1);
    assert!(
        index.contains("\nSIDE 1B\n") && index.contains("\nstars 2a, b\n") && index.contains("\nrun\n"),
        "{index}"
    );
}

#[test]
fn a_metarule_shows_some_values() {
    let page = page(&format!(
        "{STARS} TREE :: leaf N; (TREE SIDE). C :: chars [\"(?s:.)\"]. R :: rust [a::B]. LONG :: i^99."
    ));
    let values = |id| text(rule(&page, id)).lines().nth(1).unwrap().to_owned();
    assert_eq!(values("1A"), "Some values: EMPTY, i, ii, iii, iiii.");
    assert_eq!(values("1B"), "Values: left, right.");
    assert_eq!(values("2.1A"), "Some values: leaf, (leaf left), leaf i, ((leaf left) right), leaf ii.");
    assert_eq!(values("2.1B"), "Some values: a, b, c, d, e.");
    assert_eq!(values("2.1C"), "Some values: ⟨a::B⟩.");
    assert_eq!(values("2.1D"), format!("Values: {}….", "i".repeat(48)));
}

#[test]
fn a_long_run_of_heads_is_folded_and_still_links_to_each() {
    let heads: String = (0..28).map(|count| format!("x {count}: .\n")).collect();
    let page = page(&format!("D :: 0; ...; 9; D D.\n{heads}D y: x D."));
    assert_eq!(between(rule(&page, "1ac"), "<summary>", "<"), ["a–ab"]);
    assert_eq!(targets(between(rule(&page, "1ac"), "</summary>", "</details>")[0]).len(), 28);
}

#[test]
fn the_library_is_on_the_page() {
    let uses: String = MODULES.iter().map(|(name, _)| format!("use std::{name}.\n")).collect();
    let page = page(&format!("{uses} KEY :: a; b. ITEM :: c; d. pub fn f() -> MAP: empty MAP."));
    let head = targets(rule(&page, "fn-f")).pop().unwrap();
    assert!(text(rule(&page, head)).contains("empty MAP: rust [map::empty() -> MAP]."));
}

#[test]
fn no_example_has_a_dead_link() {
    let mut count = 0;
    for example in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples")).unwrap() {
        let folder = example.unwrap().path();
        let name = folder.file_name().unwrap().to_str().unwrap();
        let file = folder.join(name).with_extension("wg");
        if file.exists() {
            page_of(&load_file(&file).unwrap());
        } else if let Ok(rust) = fs::read_to_string(folder.join("main.rs")) {
            let inline = between(&rust, "wgrammar! {", "\n    }\n}")[0].split_once('{').unwrap().1;
            page_of(&load_text(file.to_str().unwrap(), inline));
        } else {
            continue;
        }
        count += 1;
    }
    assert!(count >= 8);
}

#[test]
fn hostile_text_stays_text() {
    const HOSTILE: &str =
        "</style></title><script>alert(1)</script><img src=x onerror=alert(1)> &amp; \" onload=\"x";
    let quoted = HOSTILE.replace('"', "\\\"");
    let grammar = format!(
        "//! # Title {HOSTILE}\n//! ## Section {HOSTILE}\n//! {HOSTILE}\n//!\n//! <div onclick=x>\n//!\n\
         //! ```\"><script>\n//! {HOSTILE}\n//! ```\n\
         // {HOSTILE}\n/** {HOSTILE} */ M :: '\"'; '<'; '&'; <b>.\n\
         <script> M {{{HOSTILE}}}: \"{quoted}\", rust [f::<T>(M)], \"\u{202e}\u{1b}\0\". // {HOSTILE}\n\
         #[test] fn t() -> \"{quoted}\": <script> '<'."
    );
    let page = page_of(&load_text("<script>.wg", &grammar));
    assert!(!page.contains("<script") && !page.contains("<img"));
    assert_eq!(text(between(&page, "<title>", "</title>")[0]).split_once(' ').unwrap().0, "Title");
    assert!(text(rule(&page, "fn-t")).ends_with(HOSTILE));
    assert!(text(rule(&page, "1a")).contains(&format!("{{{HOSTILE}}}:\n\"{quoted}\"")));
    assert!(page.contains(r"\u{202e}\u{1b}\u{0}"));
    assert!(page_of(&load_text("<b>.wg", "")).contains("<h1>&lt;b&gt;.wg</h1>"));
}

#[test]
fn only_links_that_are_safe_and_lead_somewhere_are_kept() {
    let addresses = [
        "javascript:alert(1)",
        "JaVaScRiPt:alert(1)",
        "java&#9;script:x",
        "data:text/html,x",
        "file:///etc",
        "//example.org",
        "other.html",
        "#nowhere",
        "NOTHING",
        "",
    ];
    for address in addresses {
        let page = page(&format!("//! [a]({address}) ![b]({address}) [c]\n//!\n//! [c]: <{address}>"));
        assert!(page.contains("<p>a b c</p>"), "{address}");
    }
    let page = page(
        "//! <javascript:x> [![a](https://example.org/a.png)](<https://example.org/\"x>) <me@example.org>",
    );
    let links = between(between(&page, "<p>", "</p>")[0], "href=\"", "\"");
    assert_eq!(links, ["https://example.org/&quot;x", "mailto:me@example.org"]);
}
